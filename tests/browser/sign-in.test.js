// Sign-in against a loopback issuer, with the page below a stage prefix.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, button, say, transcript } from "./support/browser.js";
import { startSignIn } from "./support/sign-in.js";
import { useApp } from "./support/fixture.js";

const app = useApp();
const QUESTION = "How many sick days do I have?";

test("a user signs in, keeps their place, has tokens renewed, and signs out", async (t) => {
  const user = { sub: "an", name: "Lê Văn An", email: "an@example.com" };
  const { issuer, url, origins } = await startSignIn(t, app.desk, { user });
  const page = await app.open(t, { url: `${url}#/requests`, origins });
  await page.getByText("You have no tickets.").waitFor();
  await page.getByText(user.name).waitFor();
  assert.equal(page.url(), `${url}#/requests`, "the code is gone from the address");
  assert.equal(await page.getByRole("group", { name: "View as" }).count(), 0);
  assert.equal(await page.getByRole("link", { name: "Staff desk" }).count(), 0);

  // The gateway refuses the token, as it would an expired one.
  issuer.generation++;
  await page.getByRole("link", { name: "New chat" }).click();
  await say(page, QUESTION);
  await button(page, "Source 1").waitFor();
  const conversations = await app.desk.items("/v1/conversations", "an");
  assert.deepEqual(
    conversations.map(({ name, email }) => [name, email]),
    [[user.name, user.email]],
  );
  assert.deepEqual(issuer.log, ["authorization_code", "refresh_token"]);

  // Near its end the token is renewed unasked, once for the two lists that load together.
  await page.clock.setSystemTime(Date.now() + 55 * 60_000);
  await page.getByRole("link", { name: "My requests" }).click();
  await page.getByText("You have no tickets.").waitFor();
  await page.getByText("You have no bookings.").waitFor();
  assert.deepEqual(issuer.log.slice(2), ["refresh_token"]);

  await page.getByRole("button", { name: "Settings" }).click();
  await button(page, "Sign out").click();
  await button(page, "Sign in").waitFor();
  assert.deepEqual([issuer.log.at(-1), issuer.refreshTokens.size], ["logout", 0]);
  await assertAccessible(page);
});

test("a message written after the session has ended is sent after the next sign-in", async (t) => {
  const user = { sub: "mai", groups: "staff" };
  const { issuer, url, origins } = await startSignIn(t, app.desk, { user, audience: "desk" });
  const page = await app.open(t, { url, origins });
  await page.getByRole("link", { name: "Staff desk" }).waitFor();
  await page.getByText("Your conversations will appear here.").waitFor();

  issuer.generation++;
  issuer.refreshTokens.clear();
  await say(page, QUESTION);
  await button(page, "Sign in").click();
  await transcript(page).getByText("10 paid sick days").waitFor();
  assert.equal((await app.desk.items("/v1/conversations", "mai")).length, 1);
});

test("an answer that belongs to another sign-in is refused", async (t) => {
  for (const tamper of [{ answer: { state: "other" } }, { claims: { nonce: "other" } }]) {
    const { issuer, url, origins } = await startSignIn(t, app.desk, { user: { sub: "an" } });
    issuer.tamper = tamper;
    const page = await app.open(t, { url, origins });
    await page.getByText("does not belong to a sign-in").waitFor();
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);
  }
});
