// The manager's report.

import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { assertAccessible, becomeStaff, button, eventually } from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp();

test("the report counts conversations and tickets, and is saved as CSV", async (t) => {
  const { conversation_id, turn_id } = await app.desk.chat({
    message: "How many sick days do I have?",
  });
  await app.desk.json("PUT", `/v1/conversations/${conversation_id}/turns/${turn_id}/feedback`, {
    rating: "up",
  });
  await app.desk.chat({ message: "What is the policy on zeppelins?" });
  await app.desk.work(await app.desk.openTicket("No sound"), { comment: "Unmuted", finish: true });
  await app.desk.openTicket("Broken chair", { team: "facilities" });

  const page = await app.openDesk(t);
  await page.getByRole("link", { name: "Report" }).click();
  const figure = (name) =>
    page.locator(".tiles > *", { hasText: name }).locator("strong").innerText();
  assert.equal(await figure("Conversations"), "2");
  assert.equal(await figure("Solved, confirmed"), "50%");
  assert.equal(await figure("Tickets opened"), "2");
  assert.match(
    await page.getByRole("row", { name: "Facilities" }).innerText(),
    /Facilities\s+1\s+1\s+0\s+0/,
  );
  await page.getByRole("row", { name: "zeppelin" }).waitFor();
  await page.getByRole("img", { name: "Conversations by day" }).waitFor();
  await page.getByText("Show the numbers").first().click();
  await assertAccessible(page);

  const saving = page.waitForEvent("download");
  await button(page, "Download CSV").click();
  const file = await saving;
  assert.match(file.suggestedFilename(), /^frontdesk-report-[\d-]+\.csv$/);
  assert.match(await text(await file.createReadStream()), /facilities/);

  await page.getByLabel("First day").fill("2020-01-01");
  await page.getByLabel("Last day").fill("2020-01-07");
  await eventually("an empty week", async () => (await figure("Tickets opened")) === "0");

  await becomeStaff(page, "local-facilities");
  await page.getByRole("link", { name: "Report" }).click();
  assert.equal(await figure("Tickets opened"), "1");
  assert.equal(await page.getByText("Model cost").count(), 0);
});
