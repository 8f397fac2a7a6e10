// The example shop: a company's own specialists, and a refund that waits for staff.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { assertAccessible, becomeStaff, button, say, transcript } from "./support/browser.js";
import { start } from "./support/programs.js";
import { listen } from "./support/server.js";
import { useApp } from "./support/fixture.js";

const shop = await start("shop", ["--port", "0"]);
after(shop.stop);

/** Passes each request on to the shop, and can lose the answer to a refund. */
let losesAnswers = false;
const relay = await listen({ after }, async (_url, request) => {
  if (request.method !== "POST") return [405];
  const body = await text(request);
  const own = Object.entries(request.headers).filter(([name]) =>
    /^(accept|content-type|mcp-.*)$/.test(name),
  );
  const response = await fetch(/http:\S+/.exec(shop.firstLine)[0], {
    method: "POST",
    headers: own,
    body,
  });
  const answer = await response.text();
  if (losesAnswers && body.includes("issue_refund")) request.socket.destroy();
  const passed = [...response.headers].filter(([name]) => /^(content-type|mcp-.*)$/.test(name));
  return [response.status, Object.fromEntries(passed), answer];
});

// The desk would send an idempotent call again, rather than ask staff about it.
const config = (
  await readFile(new URL("../../examples/shop/frontdesk.toml", import.meta.url), "utf8")
)
  .replace("http://127.0.0.1:8765", relay)
  .replaceAll("idempotent = true", "idempotent = false");
const app = useApp({
  scripted: true,
  config,
  documents: { "returns.txt": "Returns are free." },
});

/** Returns the user's dearest order, and gives the message that asks for its refund. */
async function returnJacket(user) {
  const { reply } = await app.desk.chat({ message: "List my orders" }, user);
  const [order] = /ORD-\d+/.exec(reply);
  const message = `I want to return ${order} because it is too small`;
  await app.desk.chat({ message, require_confirmation: false }, user);
  return `Refund 180 for ${order}`;
}

async function openApprovals(t) {
  const page = await app.open(t);
  await becomeStaff(page);
  await page.getByRole("link", { name: "Approvals" }).click();
  return page;
}

test("staff approve a refund, and the user sees that without a reload", async (t) => {
  const user = await app.open(t);
  await user.getByRole("button", { name: "I want a refund" }).waitFor();
  await say(user, await returnJacket("local"));
  await button(user, "Approve").click();
  await transcript(user).getByText("Waiting for staff", { exact: true }).waitFor();
  await transcript(user).getByText("Billing").first().waitFor();
  await assertAccessible(user);

  const [{ approval_id }] = await app.desk.items("/v1/approvals");
  const path = `/v1/approvals/${approval_id}/decision`;
  assert.equal((await app.desk.call("POST", path, { approve: true }, "colleague")).status, 403);

  const staff = await openApprovals(t);
  await button(staff, "Approve").click();
  const dialog = staff.getByRole("dialog", { name: "Refund" });
  assert.match(await dialog.innerText(), /180/);
  await dialog.getByLabel("Comment").fill("Sorry about the size");
  await button(dialog, "Approve").click();
  await staff.getByText("Nothing is waiting for a decision.").waitFor();

  await transcript(user).getByText("Sorry about the size").waitFor();
  await transcript(user).getByText("Receipt", { exact: true }).waitFor();
  await user.getByRole("link", { name: "My requests" }).click();
  await user.getByText("Done", { exact: true }).waitFor();
});

test("staff settle an unknown outcome, but cannot decide their own request", async (t) => {
  const ask = async (user) =>
    app.desk.chat({ message: await returnJacket(user), require_confirmation: false }, user);
  await ask("local-staff");
  await ask("local");
  const [{ approval_id }] = await app.desk.items("/v1/approvals");
  losesAnswers = true;
  await app.desk.json(
    "POST",
    `/v1/approvals/${approval_id}/decision`,
    { approve: true },
    "local-staff",
  );

  const page = await openApprovals(t);
  await page.getByText("a colleague must decide it").waitFor();
  await page.getByText("Outcome unknown").waitFor();
  assert.equal(await button(page, "Approve").count(), 0);
  await assertAccessible(page);
  await button(page, "It was done").click();
  await button(page.getByRole("dialog"), "It was done").click();
  await page.getByText("Outcome unknown").waitFor({ state: "detached" });
  assert.equal((await app.desk.items("/v1/approvals"))[0].status, "Done");
});
