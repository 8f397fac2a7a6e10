// A reload or a dropped connection neither loses nor repeats a message, and replies stream.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, say, transcript } from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp({
  scripted: true,
  documents: { "leave.txt": "You have 10 paid sick days a year." },
});
const CHAT = "**/v1/chat?*";

/** What the user said in each conversation, according to the desk. */
async function stored() {
  const { conversations } = await app.desk.json("GET", "/v1/me/export");
  return conversations.map(({ messages }) =>
    messages.filter(({ role }) => role === "user").map(({ text }) => text),
  );
}

function bubbles(page) {
  return transcript(page).locator(".bubble").allInnerTexts();
}

test("messages that could not be sent survive a reload, and arrive in order", async (t) => {
  await app.desk.model.script("First reply.", "Second reply.");
  const page = await app.open(t);
  await page.route(CHAT, (route) => route.abort());
  await say(page, "one");
  await say(page, "two");
  await page.getByRole("textbox").fill("half a thought");
  await page.reload();
  await transcript(page).getByText("Not sent yet").first().waitFor();
  assert.deepEqual(await stored(), []);

  await page.unroute(CHAT);
  await transcript(page).getByText("Second reply.").waitFor();
  assert.deepEqual(await stored(), [["one", "two"]]);
  assert.deepEqual(await bubbles(page), ["one", "two"]);
  assert.equal(await page.getByRole("textbox").inputValue(), "half a thought");
});

test("a message whose answer was lost is not repeated", async (t) => {
  await app.desk.model.script("Only reply.");
  const page = await app.open(t);
  let arrived = 0;
  await page.route(CHAT, async (route) => {
    await route.fetch();
    await route.abort();
    arrived++;
  });
  await say(page, "one");
  await eventually("a second attempt", () => arrived >= 2);
  await page.unrouteAll({ behavior: "wait" });
  await page.reload();

  await page.getByRole("link", { name: "one" }).click();
  await transcript(page).getByText("Only reply.").waitFor();
  assert.deepEqual(await stored(), [["one"]]);
  assert.deepEqual(await bubbles(page), ["one"]);
});

test("a reply appears as it is written, through a reload and an outage", async (t) => {
  const question = "How many sick days do I have?";
  await app.desk.model.hold("faq");
  t.after(app.desk.model.release);
  const page = await app.open(t);
  await say(page, question);
  const draft = transcript(page).getByRole("listitem").filter({ hasText: "Writing…" });
  assert.match(await draft.innerText(), /Policies\s+Writing…\s+From leave.txt:\s*$/);

  const accepted = page.waitForResponse(CHAT);
  await say(page, "Hello");
  await accepted;
  await page.reload();
  await draft.getByText("From leave.txt").waitFor();
  assert.deepEqual(await bubbles(page), [question, "Hello"]);

  await page.route("**/v1/conversations/**", (route) => route.abort());
  await app.desk.model.release();
  await page.getByText("Reconnecting").waitFor();
  await page.unrouteAll();
  await transcript(page).getByText("Hello! This is the").waitFor();
  assert.equal(await transcript(page).getByText("You have 10").count(), 1);
  assert.deepEqual(await bubbles(page), [question, "Hello"]);
  await eventually("an empty send queue", () => page.evaluate(() => localStorage.length === 0));
});

test("a message that is refused says why, and can be edited", async (t) => {
  const page = await app.open(t);
  await say(page, "x".repeat(10_003));
  await page.getByText("Characters over the limit: 3.").waitFor();

  await button(page, "Settings").click();
  await page.getByLabel("Phone").fill("ask at reception");
  await button(page, "Save").click();
  await button(page, "Close").click();
  await say(page, "one");
  await transcript(page)
    .getByText(/Not sent: .*phone number/)
    .waitFor();
  await button(page, "Edit").click();
  assert.equal(await page.getByRole("textbox").inputValue(), "one");
  assert.deepEqual(await stored(), []);
});
