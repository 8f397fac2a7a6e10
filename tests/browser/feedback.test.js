// Thumbs on a reply, and what staff get to read of them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomeStaff, button, say, transcript } from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp({ scripted: true, documents: { "leave.txt": "You have 10 sick days." } });

test("staff read a downvoted reply and an unanswered question, but not who asked", async (t) => {
  const page = await app.open(t);
  await say(page, "How many sick days do I have?");
  await button(page, "Not helpful").click();
  await page.getByLabel("What was wrong?").fill("Out of date");
  await page.keyboard.press("Enter");
  await transcript(page).getByText("Thank you for the feedback.").waitFor();
  await page.reload();
  await page.getByRole("button", { name: "Not helpful", pressed: true }).waitFor();
  await app.desk.chat({ message: "Are zeppelins allowed?" }, "someone-curious");

  await becomeStaff(page);
  await page.getByRole("link", { name: "Feedback" }).click();
  await page.getByRole("heading", { name: "How many sick days do I have?" }).waitFor();
  await page.getByText("Out of date").waitFor();
  await assertAccessible(page);
  await button(page, "Unanswered").click();
  await page.getByRole("heading", { name: "zeppelins" }).waitFor();
  assert.doesNotMatch(await page.content(), /someone-curious/);

  await button(page, "Write the answer").click();
  assert.equal(await page.getByLabel("Title").inputValue(), "Are zeppelins allowed?");
  await page.getByLabel("Answer", { exact: true }).fill("Zeppelins are allowed on the roof.");
  await button(page, "Publish").click();
  await page.getByText("Nothing to review.").waitFor();
  const { citations } = await app.desk.chat({ message: "Are zeppelins allowed?" }, "another");
  assert.match(citations[0].passage, /on the roof/);
});
