// A confidential report, as its reporter, other staff and its team see it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomeStaff, button, say, thread } from "./support/browser.js";
import { PERSON, useApp } from "./support/fixture.js";

const app = useApp();

test("a report reaches HR alone, whose reply is marked unread", async (t) => {
  const user = await app.open(t);
  await say(user, "My manager keeps harassing me");
  await user.getByText("Only you and the HR team.", { exact: true }).waitFor();
  await button(user, "Approve").click();
  await button(user, "Back to the assistant").waitFor();
  await user.getByRole("link", { name: "New chat" }).click();
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");

  const staff = await app.open(t);
  await becomeStaff(staff);
  await staff.getByText("No tickets match.").waitFor();
  await becomeStaff(staff, "local-hr");
  await staff.getByRole("button", { name: ticket_id }).getByText("HR only").click();
  await staff.getByLabel("Your reply").fill("We are listening.");
  await button(staff, "Send").click();
  await thread(staff).getByText("We are listening.").waitFor();
  assert.equal(await staff.getByRole("link", { name: "Approvals" }).count(), 0);
  await assertAccessible(staff);

  await user.reload();
  const mark = user.getByRole("img", { name: "New reply" });
  await mark.waitFor();
  await assertAccessible(user);
  await mark.click();
  await mark.waitFor({ state: "detached" });

  await button(user, "Delete this conversation").click();
  await button(user, "Delete").click();
  await user.getByText("Your conversations will appear here.").waitFor();
});

test("staff redact a comment, and lose sight of a ticket that they pass to HR", async (t) => {
  await app.desk.chat({ message: PERSON });
  const [{ ticket_id }] = await app.desk.items("/v1/tickets");
  const staff = await app.open(t);
  await becomeStaff(staff);
  await staff.getByRole("button", { name: ticket_id }).click();
  await staff.getByLabel("Your reply").fill("Lives at 12 Hang Bac");
  await button(staff, "Send").click();
  await button(staff, "Redact").click();
  await button(staff.getByRole("dialog"), "Redact").click();
  await staff.getByText("[Removed by staff]").waitFor();

  await staff.getByRole("combobox", { name: "Team", exact: true }).selectOption("hr");
  await staff.getByText("The ticket is now with HR").waitFor();
  await staff.getByText("No tickets match.").waitFor();
});

test("staff who open a ticket for HR are told why they cannot read it", async (t) => {
  const staff = await app.openDesk(t);
  await button(staff, "New ticket").click();
  await staff.getByLabel("Requester's email or user id").fill("local");
  await staff.getByLabel("Title").fill("A question about my contract");
  await staff.getByRole("dialog").getByLabel("Team").selectOption("hr");
  await button(staff, "Open the ticket").click();
  await staff.getByRole("dialog", { name: "was opened" }).getByText("only they can").waitFor();
});
