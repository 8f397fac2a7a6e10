// Articles that staff write, edit and withdraw.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, button } from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp();

test("an edit that a colleague overtook is refused once, and an article is withdrawn", async (t) => {
  const page = await app.openDesk(t);
  await page.getByRole("link", { name: "Articles" }).click();
  await button(page, "New article").click();
  const body = page.getByLabel("Answer", { exact: true });
  await page.getByLabel("Title").fill("Bicycle parking");
  await body.fill("Bicycles go in basement 1.");
  await button(page, "Publish").click();
  await page.getByRole("heading", { name: "Bicycle parking" }).waitFor();
  await assertAccessible(page);

  await button(page, "Edit").click();
  await body.fill("Bicycles go in basement 3.");
  const [{ article_id, version, title }] = await app.desk.items("/v1/articles", "local-staff");
  const theirs = { title, body: "Bicycles go in basement 2." };
  await app.desk.json("PUT", `/v1/articles/${article_id}`, theirs, "local-staff-2", {
    "If-Match": version,
  });
  await button(page, "Save").click();
  await page.getByRole("alert").getByText(theirs.body).waitFor();
  assert.equal(await body.inputValue(), "Bicycles go in basement 3.");
  await assertAccessible(page);
  await button(page, "Save").click();
  await page.getByRole("listitem").getByText("basement 3").waitFor();

  await button(page, "Withdraw").click();
  await button(page.getByRole("dialog"), "Withdraw").click();
  await page.getByText("No articles yet.").waitFor();
});
