// Opens the page in Chromium. A test fails if the page throws, breaks its own security policy, or
// asks for anything beyond the origins that it was given.

import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import { chromium } from "playwright-core";

/** Generous, because it is reached only by a test that fails. */
const PATIENCE = 60_000;

export function launch() {
  const executablePath = process.env.FRONTDESK_TEST_CHROMIUM;
  assert.ok(executablePath, "set FRONTDESK_TEST_CHROMIUM, or use tests/browser/run");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** A fresh browser profile at `url`, closed when the test ends. */
export async function visit(test, browser, url, { origins = [], ...options } = {}) {
  const context = await browser.newContext({
    locale: "en-GB",
    timezoneId: "Europe/Berlin",
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(PATIENCE);
  const faults = [];
  const allowed = [new URL(url).origin, ...origins];
  await context.route(
    ({ origin }) => !allowed.includes(origin),
    (route) => (faults.push(`request for ${route.request().url()}`), route.abort()),
  );
  context.on("weberror", (event) => faults.push(event.error().stack));
  context.on("dialog", (dialog) => (faults.push(`dialog ${dialog.message()}`), dialog.dismiss()));
  context.on("console", (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  await page.goto(url);
  return { page, faults };
}

/** The page is served as one script. This lets a test import a module of it, from `/source/`. */
export function serveModules(page) {
  return page.route("**/source/**", (route) => {
    const module = route.request().url().split("/source/")[1];
    return route.fulfill({ path: join(import.meta.dirname, "../../../shared/http/page", module) });
  });
}

export function button(scope, name) {
  return scope.getByRole("button", { name, exact: true });
}

export function transcript(page) {
  return page.getByRole("region", { name: "Messages" });
}

export async function say(page, text) {
  const box = page.getByRole("textbox", { name: "Message" });
  await box.fill(text);
  await box.press("Enter");
}

/** Chooses one of the local people by id, and waits for the page to load as them. */
export async function become(page, id) {
  const picker = page.getByRole("combobox", { name: "View as" });
  await picker.waitFor();
  await Promise.all([page.waitForEvent("load"), picker.selectOption(id)]);
  await picker.waitFor();
}

export async function becomeStaff(page, id = "local-staff") {
  await become(page, id);
  await page.getByRole("heading", { name: "Staff desk" }).waitFor();
}

/** The ticket's row in the queue. */
export function row(page, id) {
  return page.getByRole("button", { name: id });
}

export function thread(page) {
  return page.getByLabel("Thread", { exact: true });
}

/** Pastes or drops files, each `{name, type, bytes}`, as the browser does. */
export function giveFiles(target, way, files) {
  const plain = files.map(({ bytes, ...file }) => ({ ...file, bytes: [...Buffer.from(bytes)] }));
  return target.evaluate(
    (element, [way, files]) => {
      const data = new DataTransfer();
      for (const { name, type, bytes } of files) {
        data.items.add(new File([new Uint8Array(bytes)], name, { type }));
      }
      const init = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
      element.dispatchEvent(new (way === "paste" ? ClipboardEvent : DragEvent)(way, init));
    },
    [way, plain],
  );
}

/** A real PNG, for `giveFiles`. */
export async function screenshot(page, name) {
  const bytes = await page.screenshot({ clip: { x: 0, y: 0, width: 240, height: 160 } });
  return { name, type: "image/png", bytes };
}

/** Waits for `probe` to give something, and returns that. */
export async function eventually(what, probe) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(100)) {
    const found = await probe();
    if (found) return found;
  }
  assert.fail(`never happened: ${what}`);
}

/** Any violation fails, whatever its impact. */
export async function assertAccessible(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() => window.axe.run({ preload: false }));
  const found = violations.flatMap(({ id, impact, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${impact} ${id} at ${target}: ${failureSummary}`),
  );
  assert.deepEqual(found, []);
  assert.ok(passes.length > 0);
}
