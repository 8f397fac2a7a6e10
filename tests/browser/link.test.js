// The page that a one-time link from a chat leads to.

import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { json } from "node:stream/consumers";
import { test } from "node:test";
import { assertAccessible, button } from "./support/browser.js";
import { useApp } from "./support/fixture.js";
import { startDesk } from "./support/programs.js";
import { listen } from "./support/server.js";

const app = useApp();
const NAME = "Lê <b>An</b>";

/** Writes "link" to a new desk in Slack, and gives the desk with the link that it sends. */
async function askForLink(t) {
  let posted;
  const post = new Promise((resolve) => (posted = resolve));
  const slack = await listen(t, async ({ pathname }, request) => {
    if (pathname === "/chat.postMessage") posted(JSON.stringify(await json(request)));
    const user = { team_id: "T1", profile: { real_name: NAME, email: "an@example.com" } };
    return [200, {}, JSON.stringify({ ok: true, team_id: "T1", ts: "2.0", user })];
  });
  const variables = { SLACK_SIGNING_SECRET: "s", SLACK_BOT_TOKEN: "t", SLACK_API_URL: slack };
  const desk = await startDesk({ variables });
  t.after(() => desk.stop());
  const event = { type: "message", channel_type: "im", channel: "D1", user: "U1", text: "link" };
  const body = { type: "event_callback", event_id: "E1", team_id: "T1", event };
  const now = String(Math.floor(Date.now() / 1000));
  const signature = createHmac("sha256", "s").update(`v0:${now}:${JSON.stringify(body)}`);
  await desk.json("POST", "/channels/slack", body, "local", {
    "X-Slack-Request-Timestamp": now,
    "X-Slack-Signature": `v0=${signature.digest("hex")}`,
  });
  return { desk, url: /<(http[^|]+)/.exec(await post)[1] };
}

test("a link shows whose chat it is, joins it only when confirmed, and works once", async (t) => {
  const { desk, url } = await askForLink(t);
  const chats = async () => (await desk.json("GET", "/v1/me/export")).chats;
  const page = await app.open(t, { url });
  await page.getByText(`${NAME} · an@example.com`).waitFor();
  await assertAccessible(page);
  assert.equal(await chats(), undefined);

  await button(page, "This is me: link it").click();
  await page.getByText("The chat is linked.").waitFor();
  assert.equal((await chats())[0].name, NAME);

  await page.reload();
  await page.getByText("This link has expired, or has been used.").waitFor();
});
