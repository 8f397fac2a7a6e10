// Whatever a user, a document or a model writes stays text, and Markdown is all that is rendered.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  becomeStaff,
  button,
  eventually,
  say,
  serveModules,
  thread,
  transcript,
} from "./support/browser.js";
import { listen } from "./support/server.js";
import { useApp } from "./support/fixture.js";

/** Stands for any other site. */
const reached = [];
const elsewhere = await listen({ after }, async (url) => (reached.push(url.href), [404]));

const TAG = "<img src=x onerror=alert(1)><script>alert(2)</script>";
const LINK = "[click](javascript:alert(3))";
const MARKUP = `${TAG} ${LINK} ![chart](${elsewhere}/chart.png)`;

const app = useApp({
  scripted: true,
  documents: { "badges.txt": `Visitor badges are collected at reception ${MARKUP}` },
});

/** Every test also fails on a request to another origin, a dialog or a breach of the policy. */
async function assertInert(page, scope) {
  await scope.getByText(TAG).first().waitFor();
  assert.equal(await page.locator("body :is(img, script, iframe, [onerror])").count(), 0);
  const schemes = await page.locator("a").evaluateAll((links) => links.map((a) => a.protocol));
  assert.deepEqual(
    schemes.filter((scheme) => !/^https?:$/.test(scheme)),
    [],
  );
}

test("markup in a message and in a model's reply stays text", async (t) => {
  await app.desk.model.script(`Reply ${MARKUP}`);
  const page = await app.open(t);
  await say(page, MARKUP);
  await button(page, "Helpful").waitFor();
  const reply = transcript(page).locator(".prose");
  await assertInert(page, reply);
  assert.equal(await reply.innerText(), `Reply ${TAG} ${LINK} chart`);
  assert.equal(await transcript(page).locator(".bubble").innerText(), MARKUP);
  await assertInert(page, page.getByRole("navigation"));
});

test("markup in a document stays text", async (t) => {
  const page = await app.open(t);
  await say(page, "Where are visitor badges collected?");
  await button(page, "Source 1").click();
  await assertInert(page, page.getByRole("dialog"));
});

test("markup in a ticket stays text, for its owner and for staff", async (t) => {
  const page = await app.open(t);
  await say(page, `Open a ticket for my mouse ${MARKUP}`);
  await assertInert(page, page.getByRole("group", { name: "Needs your approval" }));
  await button(page, "Approve").click();
  await assertInert(page, page.locator(".receipt"));
  await page.getByRole("link", { name: "My requests" }).click();
  await assertInert(page, page.locator(".record"));
  await page.locator(".record").click();
  await assertInert(page, thread(page));

  await becomeStaff(page);
  await page.getByRole("button", { name: "TICKET-" }).click();
  await page.getByLabel("Your reply").fill(MARKUP);
  await button(page, "Send").click();
  await assertInert(page, thread(page).locator(".by-staff"));

  await button(page, "Finish").click();
  await button(page, "Make it an article").click();
  await page.getByLabel("Answer", { exact: true }).fill(MARKUP);
  await button(page, "Publish").click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await page.getByRole("link", { name: "Articles" }).click();
  await assertInert(page, page.locator(".card .prose"));
});

test("the browser enforces the page's policy", async (t) => {
  const { page, faults } = await app.visit(t, { origins: [elsewhere] });
  const parse = () => page.evaluate(() => (document.body.innerHTML = "<b>bold</b>"));
  await assert.rejects(parse, /TrustedHTML/);
  await page.evaluate((elsewhere) => {
    window.breaches = [];
    addEventListener("securitypolicyviolation", (event) =>
      window.breaches.push(event.violatedDirective),
    );
    new Image().src = `${elsewhere}/chart.png`;
    document.body.setAttribute("style", "color: red");
    fetch(elsewhere).catch(() => {});
  }, elsewhere);
  const expected = ["img-src", "style-src-attr", "connect-src"];
  await page.waitForFunction((all) => all.every((one) => window.breaches.includes(one)), expected);
  await eventually("the breaches are noticed", () => faults.length >= 4);
  await page.close();
  assert.deepEqual(reached, []);
  // These breaches were meant.
  faults.length = 0;
});

const MARKDOWN = [
  [
    "**bold**, *slanted*, ~~gone~~, `a<b`",
    "<p><strong>bold</strong>, <em>slanted</em>, <s>gone</s>, <code>a&lt;b</code></p>",
  ],
  [
    "**a** and **b**, ***c***",
    "<p><strong>a</strong> and <strong>b</strong>, <strong><em>c</em></strong></p>",
  ],
  ["snake_case_name, 2 * 3 * 4, \\*plain\\*", "<p>snake_case_name, 2 * 3 * 4, *plain*</p>"],
  ["\\\\files\\share and [7]", "<p>\\\\files\\share and [7]</p>"],
  [
    "## Steps\n2. one\n   - inner\n\n3. two",
    '<p><strong>Steps</strong></p><ol start="2"><li><p>one</p><ul><li><p>inner</p></li></ul></li><li><p>two</p></li></ol>',
  ],
  [
    "> quoted\r\n\r\n```sh\n**x**\n```",
    "<blockquote><p>quoted</p></blockquote><pre><code>**x**</code></pre>",
  ],
  [
    "a | b\n--|:-:\n1 | 2",
    "<div><table><thead><tr><th>a</th><th>b</th></tr></thead><tbody><tr><td>1</td><td>2</td></tr></tbody></table></div>",
  ],
  [
    "(see https://example.com/a_b_c).",
    '<p>(see <a href="https://example.com/a_b_c">https://example.com/a_b_c</a>).</p>',
  ],
  ["[mail](mailto:it@example.com)", '<p><a href="mailto:it@example.com">mail</a></p>'],
  ...["JaVaScRiPt:x", "data:text/html,x", "//example.com", "v1/me"].map((target) => [
    `[a](${target})`,
    `<p>[a](${target})</p>`,
  ]),
];

test("Markdown is rendered, with links only to the web and to mail", async (t) => {
  const page = await app.open(t);
  await serveModules(page);
  const render = (text) =>
    page.evaluate(async (text) => {
      const { markdown } = await import("/source/ui/markdown.js");
      return markdown(text).innerHTML.replace(/ (class|tabindex|title|target|rel)="[^"]*"/g, "");
    }, text);
  for (const [text, html] of MARKDOWN) assert.equal(await render(text), html);
  for (const mark of [">", "- ", "*a ", "**", "[", "` ", "|\n"]) {
    assert.match(
      await render(`${mark.repeat(10_000)}end`),
      /end/,
      "nothing is lost in deep nesting",
    );
  }
});
