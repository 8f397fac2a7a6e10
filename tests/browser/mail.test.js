// Triaged mail on the staff desk.

import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { assertAccessible, becomeStaff, button } from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp({ scripted: true, documents: { "leave.txt": "You have 10 sick days." } });

async function deliver(subject, body, headers = "") {
  const response = await fetch(`${app.desk.url}/v1/mail`, {
    method: "POST",
    headers: { "X-User-Groups": "staff", "Content-Type": "message/rfc822" },
    body: `${headers}From: Kim <kim@example.com>\r\nSubject: ${subject}\r\n\r\n${body}\r\n`,
  });
  assert.equal(response.status, 200);
  return (await response.json()).ticket.ticket_id;
}

test("staff rescue a mail that was taken for spam, and export the correction", async (t) => {
  const subject = "Prize for the <b>team</b> quiz";
  const id = await deliver(subject, "Click the link to get your cash, lucky winner.");
  const page = await app.open(t);
  await becomeStaff(page);
  await page.getByText("No tickets match.").waitFor();

  await page.getByRole("link", { name: "Set-aside mail" }).click();
  await page.getByRole("button", { name: id }).click();
  await page.getByRole("heading", { name: subject }).waitFor();
  await page.getByText("Sender not verified").waitFor();
  await assertAccessible(page);
  await page.getByRole("combobox", { name: "Category" }).selectOption("HR");
  await button(page, "Move to the queue").click();
  await page.getByText("No mail has been set aside.").waitFor();

  const download = page.waitForEvent("download");
  await button(page, "Export category corrections").click();
  const lines = (await text(await (await download).createReadStream())).trimEnd().split("\n");
  assert.deepEqual(
    lines.map((line) => JSON.parse(line)),
    [
      {
        subject,
        text: "Click the link to get your cash, lucky winner.",
        category: "hr",
        predicted: "spam",
      },
    ],
  );
  await page.getByRole("link", { name: "Tickets" }).click();
  await page.getByRole("button", { name: id }).click();
  await page.getByRole("heading", { name: "Came by mail HR" }).waitFor();
});

test("a mail of uncertain category is flagged until staff set one", async (t) => {
  const id = await deliver("Tuesday", "See you then.");
  const page = await app.open(t);
  await becomeStaff(page);
  const row = page.getByRole("button", { name: id });
  await row.getByText("Check the category").click();
  await page.getByRole("combobox", { name: "Category" }).selectOption("Sales");
  await button(page, "Set the category").click();
  await page.getByRole("heading", { name: "Came by mail Sales" }).waitFor();
  await row.getByText("Check the category").waitFor({ state: "detached" });

  const path = `/v1/tickets/${id}/category`;
  assert.equal((await app.desk.call("PUT", path, { category: "spam" })).status, 403);
});

test("a reply's history is one click away, and a forward can go to its author", async (t) => {
  const authentic = "Authentication-Results: mx; dmarc=pass header.from=example.com\r\n";
  const forward = "Yours?\r\n\r\nFrom: Thu <thu@example.com>\r\n\r\nMy laptop cannot start.";
  const id = await deliver("Fwd: Laptop error", forward, authentic);
  const reply = "Any news?\r\n\r\nOn 4/1/27 09:12, Desk wrote:\r\n> <b>Earlier</b> words";
  await deliver(`Re: [${id}]`, reply, authentic);
  const page = await app.open(t);
  await becomeStaff(page);
  await page.getByRole("button", { name: id }).click();
  await page.getByText("Any news?").waitFor();
  assert.equal(await page.getByText("Earlier").count(), 0);
  await page.getByText("Show the whole mail").click();
  await page.getByText("> <b>Earlier</b> words").waitFor();
  await assertAccessible(page);

  await button(page, "Make requester").click();
  await page.getByText("thu@example.com", { exact: true }).first().waitFor();
  await page.getByRole("term").filter({ hasText: "Copied" }).waitFor();
});
