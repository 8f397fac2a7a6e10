// The staff desk, and a conversation that goes to a person and back.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertAccessible,
  becomeStaff,
  button,
  eventually,
  say,
  thread,
  transcript,
} from "./support/browser.js";
import { BOOK, PERSON, useApp } from "./support/fixture.js";

const app = useApp();

test("staff answer a handover and finish its ticket, and the user gets the mail", async (t) => {
  const user = await app.open(t);
  await button(user, "Settings").click();
  await user.getByLabel("Email").fill("an@example.com");
  await button(user, "Save").click();
  await button(user, "Close").click();
  await say(user, "How many sick days do I have?");
  await button(user, "Source 1").waitFor();
  await say(user, PERSON);
  await button(user, "Back to the assistant").waitFor();
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");

  const staff = await app.open(t);
  await becomeStaff(staff);
  await staff.getByRole("button", { name: ticket_id }).click();
  await staff.getByText("What was said before").click();
  await staff
    .getByRole("list", { name: "Messages" })
    .getByText("How many sick days do I have?")
    .waitFor();
  await staff.getByLabel("Your reply").fill("Hello An, this is Mai.");
  await button(staff, "Send").click();
  await transcript(user).getByText("Hello An, this is Mai.").waitFor();
  await say(user, "Thank you, Mai");
  await thread(staff).getByText("Thank you, Mai").waitFor();
  await assertAccessible(staff);
  await assertAccessible(user);

  await button(staff, "Hand back to the assistant").click();
  await button(user, "Back to the assistant").waitFor({ state: "detached" });
  await staff.getByRole("combobox", { name: "Priority", exact: true }).selectOption("Urgent");
  await staff.getByRole("button", { name: ticket_id }).getByText("Urgent").waitFor();
  await button(staff, "Start work").click();
  await thread(staff).getByText("set the status to Resolving").waitFor();
  // The second half of a slow double click can land on a button that has taken another's place.
  await button(staff, "Finish").dispatchEvent("click", { detail: 2 });
  await staff.getByLabel("Your reply").fill("Settled by phone");
  await button(staff, "Send and finish").click();
  await staff.getByRole("article").getByText("Finished", { exact: true }).waitFor();

  const mail = await eventually("the mail", async () =>
    (await app.desk.mails()).find((text) => text.includes("Settled by phone")),
  );
  assert.match(mail, /^To: .*an@example\.com/m);
  assert.ok(mail.includes(ticket_id) && mail.includes("Finished"));
  await user.getByRole("link", { name: "My requests" }).click();
  await user.getByText("Finished").click();
  await user.getByText("Settled by phone").waitFor();
});

test("a reply whose answer was lost is posted once", async (t) => {
  const { conversation_id } = await app.desk.chat({ message: PERSON });
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");
  const staff = await app.open(t);
  await becomeStaff(staff);
  await staff.getByRole("button", { name: ticket_id }).click();

  await staff.route("**/v1/**", async (route) => {
    if (route.request().method() === "GET") return route.continue();
    // Playwright cannot pass on a header whose bytes are not ASCII.
    await route.fetch({ headers: { ...route.request().headers(), "x-user-name": "Chi" } });
    await route.abort();
  });
  const box = staff.getByLabel("Your reply");
  await box.fill("On my way");
  await button(staff, "Send").click();
  await staff.getByText("cannot be reached").first().waitFor();
  await staff.unrouteAll({ behavior: "ignoreErrors" });
  await button(staff, "Send").click();
  await eventually("the box to empty", async () => (await box.inputValue()) === "");

  const messages = await app.desk.items(`/v1/conversations/${conversation_id}/messages`);
  assert.equal(messages.filter(({ role }) => role === "staff").length, 1);
  assert.equal((await app.desk.json("GET", `/v1/tickets/${ticket_id}`)).comments.length, 1);
});

test("the user takes a conversation back", async (t) => {
  const page = await app.open(t);
  await button(page, PERSON).click();
  await button(page, "Back to the assistant").click();
  await transcript(page).getByText("The assistant is back").waitFor();
  await say(page, "How many sick days do I have?");
  await button(page, "Source 1").waitFor();
});

test("the day view shows a booking in its room, in the company's zone", async (t) => {
  await app.desk.chat({ message: BOOK, require_confirmation: false });
  const [booking] = await app.desk.items("/v1/bookings");
  const page = await app.open(t, { colorScheme: "dark" });
  await becomeStaff(page);
  await page.getByRole("link", { name: "Rooms" }).click();
  await page.getByLabel("Day", { exact: true }).fill(booking.time.slice(0, 10));
  const slot = page.getByRole("list", { name: "Bamboo" }).getByRole("button");
  assert.match(await slot.innerText(), /15:00\s*–\s*16:00/);
  await assertAccessible(page);
  await button(page, "Next day").click();
  await slot.waitFor({ state: "detached" });
});

test("every staff route refuses an employee, in the API and on the page", async (t) => {
  const { conversation_id } = await app.desk.chat({ message: PERSON });
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");
  const routes = [
    ["GET", "/v1/tickets?all=true"],
    ["PATCH", `/v1/tickets/${ticket_id}`, { status: "Resolving" }],
    ["POST", `/v1/conversations/${conversation_id}/messages`, { text: "Hello" }],
    ["GET", "/v1/queue"],
    ["GET", "/v1/staff"],
    ["GET", "/v1/articles"],
    ["GET", "/v1/report"],
    ["POST", "/v1/tickets", { content: "Desk lamp", user_id: "local" }],
    ["GET", "/v1/schedule"],
    ["GET", "/v1/reviews?kind=downvoted"],
    ["GET", "/v1/approvals?all=true"],
    ["GET", "/v1/mail/set-aside"],
    ["GET", "/v1/mail/corrections"],
    ["GET", "/v1/audit?user_id=someone"],
  ];
  for (const [method, path, body] of routes) {
    assert.equal((await app.desk.call(method, path, body)).status, 403, path);
    await app.desk.json(method, path, body, "local-staff");
  }

  const own = await app.desk.chat({ message: "Hello" });
  const hidden = [
    ["GET", `/v1/conversations/${own.conversation_id}/messages`, "local-staff"],
    ["GET", `/v1/conversations/${conversation_id}/messages`, "colleague"],
    ["POST", `/v1/conversations/${conversation_id}/hand-back`, "colleague"],
    ["GET", `/v1/tickets/${ticket_id}`, "colleague"],
  ];
  for (const [method, path, user] of hidden) {
    assert.equal((await app.desk.call(method, path, undefined, user)).status, 404, path);
  }

  const page = await app.open(t, { url: `${app.desk.url}/#/staff` });
  await page.getByText("This page is for help desk staff.").waitFor();
  assert.equal(await page.getByRole("link", { name: "Staff desk" }).count(), 0);
});
