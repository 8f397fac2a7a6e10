// An employee's chat with the sample company's desk, on the offline model.

import assert from "node:assert/strict";
import { test } from "node:test";
import { json } from "node:stream/consumers";
import {
  assertAccessible,
  button,
  eventually,
  say,
  serveModules,
  transcript,
} from "./support/browser.js";
import { BOOK, useApp } from "./support/fixture.js";

const app = useApp();
const HOTELS = `<h1>Hotel limits</h1><p>Claim with <a href="https://example.com/claim">the form</a>.
<table><tr><th>City<th>Breakfast<th>Limit<tr><td>Hue<td>*Yes*<td>50<tr><td>Vinh<td><td>35 | 40</table>`;
const own = useApp({ documents: { "hotels.html": HOTELS } });

test("a policy question is answered, and its citation opens the passage", async (t) => {
  const page = await app.open(t);
  await page.getByRole("heading", { name: "How can we help?" }).waitFor();
  await assertAccessible(page);
  await page.getByRole("button", { name: "annual leave" }).click();
  await transcript(page).getByText("15 days").waitFor();

  await button(page, "Source 1").click();
  const dialog = page.getByRole("dialog", { name: "Annual leave" });
  assert.match(await dialog.innerText(), /leave\.md/);
  assert.match(await dialog.locator("mark").innerText(), /15 days/);
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  await page.locator('[aria-label="Source 1"]:focus').waitFor();

  const inspector = page.getByRole("complementary", { name: "Inspector" });
  assert.equal(await inspector.isVisible(), false);
  await button(page, "Inspector").click();
  await inspector.getByText("primary → to_faq").waitFor();
  await assertAccessible(page);

  await page.getByRole("link", { name: "New chat" }).click();
  await page.getByRole("heading", { name: "How can we help?" }).waitFor();
  await page.getByRole("link", { name: "annual leave" }).click();
  await transcript(page).getByText("15 days").waitFor();
});

test("a table and a link are shown as such, in the reply and in its passage", async (t) => {
  const page = await own.open(t);
  await say(page, "What is the hotel limit policy for Vinh?");
  await transcript(page).getByRole("cell", { name: "35 | 40" }).waitFor();
  await button(page, "Source 1").click();
  const dialog = page.getByRole("dialog");
  const cells = await dialog.locator("th, td").allInnerTexts();
  assert.deepEqual(cells, [
    "City",
    "Breakfast",
    "Limit",
    "Hue",
    "*Yes*",
    "50",
    "Vinh",
    "",
    "35 | 40",
  ]);
  assert.equal(await dialog.locator("td mark").first().innerText(), "Vinh");
  const link = dialog.getByRole("link", { name: "the form" });
  assert.equal(await link.getAttribute("href"), "https://example.com/claim");
  await assertAccessible(page);
});

test("a booking waits on its card through a reload, and is approved once", async (t) => {
  const page = await app.open(t);
  await say(page, BOOK);
  const card = page.getByRole("group", { name: "Needs your approval" });
  const shown = await card.innerText();
  assert.match(shown, /Room\s+Bamboo/);
  assert.match(shown, /15:00/);

  await page.reload();
  assert.equal(await card.innerText(), shown);
  assert.deepEqual(await app.desk.items("/v1/bookings"), []);
  await assertAccessible(page);

  await button(card, "Approve").dblclick();
  await transcript(page).getByText("Receipt").waitFor();
  await page.reload();
  const [booking, ...others] = await app.desk.items("/v1/bookings");
  assert.deepEqual(others, []);
  assert.match(booking.time, /T15:00:00\+0[12]:00$/, "in the browser's time zone");
  await transcript(page).getByText(booking.booking_id).waitFor();
  assert.equal(await card.count(), 0);

  await page.getByRole("link", { name: "My requests" }).click();
  await page.getByText(`${booking.booking_id} · Bamboo`).click();
  await assertAccessible(page);
  await page.getByRole("link", { name: "Cancel in the chat" }).click();
  await button(page, "Send").click();
  await button(card, "Decline").click();
  await transcript(page).getByText("I have not done this").waitFor();
  assert.equal((await app.desk.items("/v1/bookings"))[0].status, "Scheduled");
});

test("a card with several actions approves only those that are ticked", async (t) => {
  const page = await app.open(t);
  await transcript(page).waitFor();
  await serveModules(page);
  await page.evaluate(async () => {
    const { confirmationCard } = await import("/source/chat/confirmation.js");
    const actions = [
      { action_id: "a", summary: "Open a ticket\nDescription: one\n  Priority: two" },
      { action_id: "b", summary: "Book a room" },
    ];
    const card = confirmationCard(actions, (decisions) => (window.decisions = decisions));
    document.querySelector(".scroller").replaceChildren(card);
  });
  assert.deepEqual(await page.getByRole("definition").allInnerTexts(), ["one\nPriority: two"]);
  await page.getByLabel("Book a room").uncheck();
  await button(page, "Approve").click();
  assert.deepEqual(await page.evaluate(() => window.decisions), [
    { action_id: "a", approve: true },
    { action_id: "b", approve: false },
  ]);
});

test("a phone in the dark shows the chat in Vietnamese", async (t) => {
  const page = await app.open(t, {
    locale: "vi-VN",
    colorScheme: "dark",
    viewport: { width: 360, height: 720 },
    isMobile: true,
    hasTouch: true,
  });
  await page.getByRole("button", { name: "Đặt phòng họp lúc" }).tap();
  await page
    .getByRole("region", { name: "Tin nhắn" })
    .getByText("Phòng họp", { exact: true })
    .waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.equal(await page.locator("html").getAttribute("lang"), "vi");
  await assertAccessible(page);

  await button(page, "Trình đơn").tap();
  await button(page, "Cài đặt").tap();
  await assertAccessible(page);
  await button(page, "English").tap();
  await page.reload();
  await transcript(page).waitFor();
});

test("the keyboard alone asks and approves, and a screen reader hears the replies", async (t) => {
  const page = await app.open(t);
  await page.locator("textarea:focus").waitFor();
  await page.keyboard.insertText(BOOK);
  await page.keyboard.press("Enter");
  await page.locator("[aria-live]").getByText("Please confirm").waitFor({ state: "attached" });
  await button(page, "Approve").waitFor();

  for (const key of ["Shift+Tab", "Shift+Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator("[aria-live]").getByText("BOOKING-").waitFor({ state: "attached" });
  assert.notEqual(await page.evaluate(() => document.activeElement.tagName), "BODY");
});

test("a long conversation loads a page at a time", async (t) => {
  const { conversation_id } = await app.desk.chat({ message: "Hello there" });
  for (let count = 0; count < 26; count++) await app.desk.chat({ conversation_id, message: "Hi" });
  const page = await app.open(t, { url: `${app.desk.url}/#/chat/${conversation_id}` });
  await button(page, "Show earlier messages").click();
  await transcript(page).getByText("Hello there").waitFor();
  assert.equal(await transcript(page).getByText("Hi", { exact: true }).count(), 26);
});

test("a user downloads their data, then erases it", async (t) => {
  await app.desk.chat({ message: BOOK, require_confirmation: false });
  const page = await app.open(t);
  await button(page, "Settings").click();
  const download = page.waitForEvent("download");
  await button(page, "Download my data").click();
  const data = await json(await (await download).createReadStream());
  assert.deepEqual([data.conversations.length, data.bookings.length], [1, 1]);

  await page.getByLabel("Name").fill("An");
  await button(page, "Save").click();
  await button(page, "Erase my data").click();
  assert.equal((await app.desk.items("/v1/bookings")).length, 1, "not before it is confirmed");
  await button(page, "Erase everything").click();
  await page.getByText("Your conversations will appear here.").waitFor();
  await eventually("the browser forgets", () => page.evaluate(() => localStorage.length === 0));
  assert.deepEqual(await app.desk.items("/v1/bookings"), []);
});
