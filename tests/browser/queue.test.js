// The queue: finding tickets, the keyboard, several at once, and people who wait in the chat.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, button, eventually, row, thread } from "./support/browser.js";
import { PERSON, useApp } from "./support/fixture.js";

const app = useApp();

/** Waits until the queue shows exactly these, in this order. */
function shows(page, ids) {
  const read = () =>
    page.locator(".queue-list .queue-row").evaluateAll((all) => all.map((it) => it.value));
  return eventually(`the queue shows ${ids}`, async () => String(await read()) === String(ids));
}

function tick(page, id, options) {
  return page.getByRole("checkbox", { name: `Select ${id}` }).click(options);
}

async function openThree() {
  const ids = [];
  for (const priority of ["urgent", "high", "low"]) {
    ids.push(await app.desk.openTicket(`Wifi is down, ${priority}`, { priority }));
  }
  return ids;
}

test("views, filters and search narrow the queue, and links from mail open a ticket", async (t) => {
  const printer = await app.desk.openTicket("Máy in bị kẹt giấy", { priority: "high" });
  const chair = await app.desk.openTicket("Broken chair", { team: "facilities", name: "Đỗ Hà" });
  const old = await app.desk.openTicket("Máy in hết mực");
  await app.desk.work(old, { finish: true });
  await app.desk.work(chair, { assignee: "me" });
  const page = await app.openDesk(t);
  await shows(page, [printer, chair]);
  await page.getByText("newest 1,000 finished").waitFor();

  await button(page, "Mine 1").click();
  await shows(page, [chair]);
  const search = page.getByRole("searchbox");
  for (const [words, found] of [
    ["may in", [printer, old]],
    ["do ha", [chair]],
    [old, [old]],
  ]) {
    await search.fill(words);
    await shows(page, found);
  }
  await search.fill("");
  await page.getByLabel("Filter by team").selectOption({ label: "Facilities (1)" });
  await shows(page, [chair]);
  await page.getByLabel("Filter by team").selectOption("");

  await page.goto(`${app.desk.url}/#/staff/tickets/Finished/${old}`);
  await page.getByRole("heading", { name: "Máy in hết mực" }).waitFor();
  await shows(page, [old]);
  await page.goto(`${app.desk.url}/#/staff/tickets/Pending/${chair}`);
  await page.getByRole("heading", { name: "Broken chair" }).waitFor();
});

test("the keyboard alone works through the queue", async (t) => {
  const [first, second, third] = await openThree();
  const page = await app.openDesk(t);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await shows(page, [first, second, third]);
  await press("?");
  await page.getByRole("dialog", { name: "Keyboard shortcuts" }).waitFor();
  await assertAccessible(page);
  await press("Escape", "j", "j", "Enter");
  await page.getByRole("heading", { name: "Wifi is down, high" }).waitFor();
  await press("a");
  await thread(page).getByText("Chi Nguyễn took the ticket.").waitFor();

  await press("n");
  await page.keyboard.type("ask jack");
  await press("Control+Enter");
  await thread(page).getByText("ask jack").waitFor();
  await press("Escape", "r");
  await page.keyboard.type("Fixed");
  await press("Escape", "Shift+F");
  await shows(page, [first, third]);
  const seen = await app.desk.ticket(second, "local");
  assert.deepEqual([seen.status, seen.comments.map(({ text }) => text)], ["Finished", ["Fixed"]]);

  await press("j");
  await page.getByRole("heading", { name: "Wifi is down, low" }).waitFor();
  await press("Escape", "x");
  await page.getByText("1 selected").waitFor();
  await press("2");
  await page.getByText("No tickets match.").waitFor();
  await press("/");
  await page.keyboard.type("urgent");
  await press("Enter");
  await page.locator(`[value=${first}]:focus`).waitFor();
});

test("changes arrive without taking the focus, the ticks or a draft", async (t) => {
  const [first, second, third] = await openThree();
  const page = await app.openDesk(t);
  await row(page, first).click();
  await button(page, "Private note").click();
  await page.getByLabel("Your private note").fill("Half a thought");
  await tick(page, third);
  await row(page, third).focus();

  await app.desk.work(first, { comment: "On it" }, "local-staff-2");
  await app.desk.work(third, { priority: "urgent" }, "local-staff-2");
  await row(page, third).getByText("Urgent", { exact: true }).waitFor();
  await page.getByRole("alert").getByText("Bình Trần wrote a message.").waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.value), third);
  assert.ok(await page.getByRole("checkbox", { name: third }).isChecked());
  assert.ok(!(await page.getByRole("checkbox", { name: second }).isChecked()));

  await page.reload();
  assert.equal(await page.getByLabel("Your private note").inputValue(), "Half a thought");
  await button(page, "Got it").click();
  await button(page, "Add the note").click();
  await thread(page).getByText("Half a thought").waitFor();
});

test("of two who press Start work, the second is told who has the ticket", async (t) => {
  const id = await app.desk.openTicket("No sound");
  const page = await app.openDesk(t);
  await row(page, id).click();
  await button(page, "Start work").waitFor();
  // The colleague gets in between the click and the desk.
  await page.route(`**/v1/tickets/${id}`, async (route) => {
    if (route.request().method() === "PATCH")
      await app.desk.work(id, { status: "Resolving" }, "local-staff-2");
    await route.fallback();
  });
  await button(page, "Start work").click();
  await page
    .getByRole("alert")
    .getByText(/Not done.*Bình Trần has it now/)
    .waitFor();
  assert.equal((await app.desk.ticket(id)).assignee, "local-staff-2");
});

test("a bulk action accounts for the ticket that changed after it was ticked", async (t) => {
  const [first, second, third] = await openThree();
  await app.desk.items("/v1/staff", "local-staff-2");
  const page = await app.openDesk(t);
  await tick(page, first);
  await tick(page, third, { modifiers: ["Shift"] });
  await assertAccessible(page);
  await button(page, "Assign").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Assignee").selectOption("Bình Trần");
  await button(dialog, "Apply").click();
  await button(page, "Unassigned 0").waitFor();
  await dialog.waitFor({ state: "detached" });

  await page.getByRole("checkbox", { name: "Select all" }).check();
  await app.desk.json("POST", `/v1/tickets/${second}/comments`, { text: "Still down" });
  await button(page, "Finish").click();
  await assertAccessible(page);
  await button(dialog, "Finish").click();
  const account = page.getByRole("dialog", { name: "Changed 2 of 3 tickets" });
  assert.match(await account.innerText(), new RegExp(`${second}[^]*has changed since`));
  await assertAccessible(page);
  await button(account, "Close").click();
  await shows(page, [second]);
  await page.getByText("1 selected").waitFor();
});

test("reports of one outage are joined and answered once, each in its own ticket", async (t) => {
  const [main, second, third] = await openThree();
  const theirs = await app.desk.openTicket("No internet", { user_id: "local-2" });
  const page = await app.openDesk(t);
  await row(page, theirs).waitFor();
  await page.getByRole("checkbox", { name: "Select all" }).check();
  await button(page, "Join").click();
  await page.getByLabel("Main ticket").selectOption(main);
  await button(page.getByRole("dialog"), "Join").click();
  await shows(page, [main]);

  await row(page, main).getByText("3 joined").click();
  await page.getByText("3 tickets joined to this one").click();
  await button(page, "Wifi is down, low").click();
  await button(page, "Separate").click();
  await shows(page, [main, third]);
  await row(page, main).click();
  await page.getByLabel("Also to 2 joined").check();
  await page.getByLabel("Your reply").fill("The router is back.");
  await assertAccessible(page);
  await button(page, "Send and finish").click();
  await shows(page, [third]);

  for (const [id, user] of [
    [second, "local"],
    [theirs, "local-2"],
  ]) {
    const ticket = await app.desk.ticket(id, user);
    assert.deepEqual([ticket.status, ticket.comments[0].text], ["Finished", "The router is back."]);
    assert.ok(!JSON.stringify(ticket).includes(main));
  }
});

test("someone who waits in the chat is announced even in a hidden tab, and is on top", async (t) => {
  const urgent = await app.desk.openTicket("Server room is hot", { priority: "urgent" });
  const page = await app.openDesk(t);
  await page.getByRole("link", { name: "Articles" }).click();
  await page.evaluate(() =>
    Object.defineProperty(document, "hidden", { value: true, configurable: true }),
  );
  await app.desk.chat({ message: PERSON });
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");

  await page.locator("[aria-live]").getByText("Waiting in the chat").waitFor({ state: "attached" });
  assert.match(await page.title(), /^\(1\) Waiting in the chat/);
  await page.evaluate(
    () => delete document.hidden && document.dispatchEvent(new Event("visibilitychange")),
  );
  await assertAccessible(page);
  await page.getByRole("main").getByRole("link", { name: "1 waiting in the chat" }).click();
  await shows(page, [ticket_id, urgent]);
  await button(page, "Hand back to the assistant").click();
  await eventually("a calm title", async () => (await page.title()).startsWith("Staff desk"));
});

test("staff open a ticket for a caller, use a suggestion, and finish with one mail", async (t) => {
  const page = await app.openDesk(t);
  await button(page, "New ticket").click();
  await page.getByLabel("Requester's email").fill("lan@example.com");
  await page.getByLabel("Title").fill("My VPN keeps disconnecting");
  await assertAccessible(page);
  await button(page, "Open the ticket").click();
  await thread(page).getByText("Chi Nguyễn opened it on their behalf.").waitFor();
  const [{ ticket_id }] = await app.desk.items("/v1/queue", "local-staff");

  await button(page, "Suggest a reply").click();
  await page.getByRole("group", { name: "Suggested reply" }).getByLabel("Sources").waitFor();
  await assertAccessible(page);
  await button(page, "Copy into the reply").click();
  assert.doesNotMatch(await page.getByLabel("Your reply").inputValue(), /^$|\[1\]|\*\*/);
  assert.deepEqual((await app.desk.ticket(ticket_id)).comments, []);

  await page.getByLabel("Your reply").fill("Reinstalled it");
  await button(page, "Send and finish").click();
  const mails = await eventually("the mail", async () => {
    const found = (await app.desk.mails()).filter((text) => text.includes("Reinstalled it"));
    return found.length > 0 && found;
  });
  assert.equal(mails.length, 1);
  assert.match(mails[0], /^To: .*lan@example\.com[^]*Finished/m);
});

test("a phone shows the queue and a ticket in Vietnamese", async (t) => {
  const [first] = await openThree();
  const page = await app.open(t, {
    locale: "vi-VN",
    viewport: { width: 360, height: 720 },
    isMobile: true,
    hasTouch: true,
  });
  const fits = () =>
    page.locator(".queue, .detail").evaluateAll((all) => all.every((it) => it.scrollWidth <= 360));
  await button(page, "Trình đơn").tap();
  await page.getByLabel("Xem với vai trò").selectOption("local-staff");
  await button(page, "Đang mở 3").waitFor();
  assert.ok(await fits());
  await assertAccessible(page);
  await row(page, first).tap();
  await page.getByLabel("Trả lời của bạn").waitFor();
  assert.ok(await fits());
  await assertAccessible(page);
  await button(page, "Về danh sách phiếu").tap();
  await row(page, first).waitFor();
});
