// Deployed, each file that the page fetches is a Lambda invocation, and any one can be throttled.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useApp } from "./support/fixture.js";

const app = useApp();

test("a first visit fetches at most six files, compressed", async (t) => {
  const page = await app.open(t, { url: `${app.desk.url}/health` });
  const responses = [];
  page.on("response", (response) => responses.push(response));

  await page.goto(app.desk.url);
  await page.getByRole("textbox", { name: "Message" }).waitFor();

  const files = responses.filter((response) => !response.url().includes("/v1/"));
  assert.ok(files.length <= 6, files.map((file) => file.url()).join("\n"));
  const large = files.filter((file) => /\.(js|css)$/.test(file.url()));
  assert.deepEqual(
    large.map((file) => file.headers()["content-encoding"]),
    ["gzip", "gzip"],
  );
});

for (const file of ["main.js", "main.css"]) {
  test(`the page says so, in both languages, when ${file} does not arrive`, async (t) => {
    const page = await app.open(t);
    await page.route(`**/${file}`, (route) => route.fulfill({ status: 503, body: "{}" }));
    await page.reload();
    await page.getByRole("alert").getByText("did not load").waitFor();
    await page.getByRole("alert").getByText("chưa tải được").waitFor();

    await page.unroute(`**/${file}`);
    await page.reload();
    await page.getByRole("textbox", { name: "Message" }).waitFor();
    assert.ok(await page.getByText("did not load").isHidden());
  });
}

test("the page says so when its settings do not arrive", async (t) => {
  const page = await app.open(t);
  await page.route("**/config.json", (route) => route.fulfill({ status: 503, body: "{}" }));
  await page.reload();
  await page.getByRole("alert").waitFor();
});
