// One urgent ticket among 300, from the queue to an article that answers the next employee.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertAccessible,
  become,
  button,
  eventually,
  giveFiles,
  say,
  screenshot,
  thread,
  transcript,
} from "./support/browser.js";
import { useApp } from "./support/fixture.js";

const app = useApp();
const TITLE = "The wall plotter shows error E-417";
const FIX = "Hold the green button of the wall plotter for ten seconds to clear error E-417.";

async function fillQueue() {
  const routine = async (from, to) => {
    for (let n = from; n < to; n++) {
      const fields = { user_id: `colleague-${n}`, priority: ["low", "normal", "high"][n % 3] };
      await app.desk.openTicket(`Routine request ${n}`, fields);
    }
  };
  await routine(0, 20);
  const id = await app.desk.openTicket(TITLE, { priority: "urgent", name: "An Lê" });
  await routine(20, 299);
  return id;
}

test("two staff, 300 tickets, and an urgent one that ends as an article", async (t) => {
  const id = await fillQueue();
  const chi = await app.openDesk(t, "local-staff");
  const binh = await app.openDesk(t, "local-staff-2", { colorScheme: "dark" });

  // It is the first row for both.
  for (const page of [chi, binh]) {
    await button(page, "Open 300").waitFor();
    const first = page.locator(".queue-list li").first().getByRole("button");
    assert.equal(await first.getAttribute("value"), id);
    await assertAccessible(page);
    await first.click();
    await page.getByRole("heading", { name: TITLE }).waitFor();
  }

  // The second to act is told who has it, and keeps their words.
  await binh.getByLabel("Your reply").fill("I will take a look.");
  await button(chi, "Start work").click();
  await button(chi, "Mine 1").waitFor();
  await binh.getByRole("alert").getByText("This changed while you were writing.").waitFor();
  await button(binh, "Send").click();
  const refusal = binh.getByRole("alert").filter({ hasText: "Not sent" });
  assert.match(await refusal.innerText(), /Chi Nguyễn took the ticket.*Chi Nguyễn has it now/);
  assert.equal(await binh.getByLabel("Your reply").inputValue(), "I will take a look.");
  assert.deepEqual((await app.desk.ticket(id)).comments, []);
  await assertAccessible(binh);

  // The requester is asked, and answers from the chat with a screenshot.
  await chi.getByLabel("Your reply").fill("Which floor are you on?");
  await chi.keyboard.press("Control+Enter");
  await button(chi, "Waiting 1").waitFor();

  const user = await app.open(t);
  const mark = user.getByRole("img", { name: "1 ticket waits for you" });
  await mark.waitFor();
  await giveFiles(user.getByRole("textbox"), "paste", [await screenshot(user, "plotter.png")]);
  await say(user, `reply to IT on ${id}: I am on floor 12`);
  await transcript(user).getByRole("img", { name: "plotter.png" }).waitFor();
  await button(user, "Approve").click();
  await mark.waitFor({ state: "hidden" });

  await thread(chi).getByText("I am on floor 12").waitFor();
  await thread(chi).getByRole("img", { name: "plotter.png" }).click();
  const large = chi.getByRole("dialog").getByRole("img");
  await eventually("the image", () => large.evaluate((image) => image.naturalWidth === 240));
  await assertAccessible(chi);
  await chi.keyboard.press("Escape");
  await button(chi, "Waiting 0").waitFor();

  // It is finished, and its answer reaches another employee, cited.
  await chi.getByLabel("Your reply").fill(FIX);
  await button(chi, "Send and finish").click();
  await button(binh, "Open 299").waitFor();
  await button(chi, "Make it an article").click();
  const draft = await chi.getByLabel("Answer", { exact: true }).inputValue();
  assert.ok(draft.includes(FIX) && !draft.includes("An Lê"), draft);
  await chi.getByText("Every employee can be given this article").waitFor();
  await assertAccessible(chi);
  await button(chi, "Publish").click();
  await chi.getByRole("dialog").waitFor({ state: "detached" });

  const other = await app.open(t);
  await become(other, "local-2");
  await say(other, "The wall plotter shows error E-417, what do I do?");
  await transcript(other).getByText("Hold the green button").waitFor();
  await button(other, "Source 1").click();
  await other.getByRole("dialog", { name: TITLE }).getByText("ten seconds").waitFor();
});
