// A ticket as its requester sees and answers it, and the files that go with messages.

import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import {
  assertAccessible,
  button,
  eventually,
  giveFiles,
  row,
  screenshot,
  thread,
  transcript,
} from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp();

function openOwn(t, id) {
  return app.open(t, { url: `${app.desk.url}/#/requests/${id}` });
}

test("the requester sees whose move it is and answers, but sees no private note", async (t) => {
  const id = await app.desk.openTicket("Second screen flickers");
  const staff = await app.openDesk(t);
  await row(staff, id).click();
  await staff.getByLabel("Your reply").fill("A cable is on order.");
  await staff.getByLabel("Still our move").check();
  await button(staff, "Send").click();
  await thread(staff).getByText("A cable is on order.").waitFor();
  await app.desk.work(id, { note: "Probably dropped it" });

  const page = await app.open(t, { url: `${app.desk.url}/#/requests` });
  await page.getByRole("link", { name: id }).getByText("Expect an answer by").click();
  await thread(page).getByText("A cable is on order.").waitFor();
  await app.desk.work(id, { comment: "Which desk is yours?" });
  await page.getByText("The help desk is waiting for your answer.").waitFor();
  const mark = page.getByRole("img", { name: "1 ticket waits for you" });
  await mark.waitFor();
  assert.doesNotMatch(await page.content(), /dropped it/);
  await assertAccessible(page);

  await page.getByLabel("Your reply").fill("By the window");
  await giveFiles(thread(page), "drop", [await screenshot(page, "desk.png")]);
  await button(page, "Send").click();
  await page.getByText("Expect an answer by").waitFor();
  await mark.waitFor({ state: "hidden" });
  await thread(staff).getByRole("img", { name: "desk.png" }).waitFor();

  await giveFiles(thread(staff), "drop", [{ name: "steps.txt", type: "text/plain", bytes: "1." }]);
  await button(staff, "Send").click();
  await thread(page).getByRole("button", { name: "steps.txt" }).waitFor();
});

test("writing to a closed ticket opens a follow-up", async (t) => {
  const id = await app.desk.openTicket("Wifi drops");
  await app.desk.work(id, { finish: true });
  const page = await openOwn(t, id);
  await page.getByText("This ticket is closed.").waitFor();
  await page.getByLabel("Your reply").fill("It is not fixed");
  await button(page, "Send").click();
  await page.getByRole("article").getByText("Your message opened a new ticket").waitFor();
  assert.ok(!page.url().includes(id));
  await page.getByRole("link", { name: `Follows ${id}` }).click();
  await page.getByText("This ticket is closed.").waitFor();
});

test("a report that is written on a ticket goes to HR instead, and the page says so", async (t) => {
  const id = await app.desk.openTicket("Wifi drops");
  const page = await openOwn(t, id);
  await page.getByLabel("Your reply").fill("My manager keeps harassing me");
  await button(page, "Send").click();
  await page.getByRole("article").getByText("Only you and HR can read it.").waitFor();
  assert.deepEqual((await app.desk.ticket(id)).comments, []);
});

test("a page or a drawing that is uploaded is only ever saved, whatever it is called", async (t) => {
  const id = await app.desk.openTicket("Odd files");
  const script = "<script>alert(origin)</script>";
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)">${script}</svg>`;
  const files = [
    { name: "page.html", type: "text/html", bytes: `<!doctype html>${script}` },
    { name: "drawing.svg", type: "image/svg+xml", bytes: svg },
    { name: "disguised.png", type: "image/png", bytes: svg },
  ];
  const user = await openOwn(t, id);
  await giveFiles(user.getByLabel("Your reply"), "paste", files);
  await button(user, "Send").click();
  await thread(user).getByText("page.html").waitFor();

  const staff = await app.openDesk(t);
  await staff.evaluate(() => {
    const create = URL.createObjectURL;
    window.types = [];
    URL.createObjectURL = (blob) => (window.types.push(blob.type), create(blob));
  });
  await row(staff, id).click();
  for (const { name, bytes } of files) {
    const saving = staff.waitForEvent("download");
    await thread(staff).getByRole("button", { name }).click();
    assert.equal(await text(await (await saving).createReadStream()), bytes);
  }
  assert.deepEqual(
    new Set(await staff.evaluate(() => window.types)),
    new Set(["application/octet-stream"]),
  );
  assert.equal(staff.context().pages().length, 1);
  assert.equal(await staff.locator("img, iframe, object, embed").count(), 0);
});

test("the chat refuses a file that is too large, and keeps another through a reload", async (t) => {
  const page = await app.open(t);
  const choosing = page.waitForEvent("filechooser");
  await button(page, "Attach files").click();
  await (
    await choosing
  ).setFiles([
    { name: "film.mov", mimeType: "video/quicktime", buffer: Buffer.alloc(10 * 2 ** 20 + 1) },
    { name: "log.txt", mimeType: "text/plain", buffer: Buffer.alloc(2048, "a") },
  ]);
  await page.getByText("film.mov was not attached. A file can be 10 MB at most.").waitFor();
  await page.getByText("2 KB").waitFor();
  await assertAccessible(page);

  await page.reload();
  await button(page, "Remove log.txt").waitFor();
  await button(page, "Send").click();
  await transcript(page).getByRole("button", { name: "log.txt" }).waitFor();
  assert.equal(await transcript(page).locator(".bubble").count(), 0);
});

test("a file goes to a bucket's URL with none of the desk's headers", async (t) => {
  const page = await app.open(t);
  const url = `${app.desk.url}/bucket/file?signature=1`;
  await page.route("**/v1/attachments", (route) =>
    route.fulfill({ status: 201, json: { attachment_id: "file", upload_url: url } }),
  );
  let put;
  await page.route(url, (route) => ((put = route.request()), route.fulfill()));
  await giveFiles(page.getByRole("textbox"), "drop", [
    { name: "a.txt", type: "text/plain", bytes: "abc" },
  ]);
  await eventually("the upload", () => put);
  assert.equal(put.method(), "PUT");
  assert.deepEqual(
    Object.keys(put.headers()).filter((name) => /^(x-|authorization|content-type)/.test(name)),
    [],
  );
});
