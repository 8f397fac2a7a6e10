// A reply that the assistant suggests, with its sources. Only a person can send it.

import { citationMark, sourceList } from "../chat/citation.js";
import { explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { button } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { markdown } from "../ui/markdown.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Suggestion } from "../wire.js" */
/** @import { OpenTicket } from "./open-ticket.js" */

/**
 * @param {OpenTicket} work
 * @param {(text: string) => void} use
 */
export function suggestionPanel({ session, path, signal }, use) {
  const element = h("div", { class: "suggested", role: "status" });
  const opener = button([icon("spark"), t.suggest], ask, "quiet");
  let isAsking = false;

  async function ask() {
    if (isAsking) return;
    isAsking = true;
    fill(element, h("p", { class: "hint" }, t.suggesting));
    element.scrollIntoView({ block: "nearest" });
    try {
      show(await session.api.send("POST", `${path}/suggestion`, { signal }));
    } catch (cause) {
      fill(element, foot(h("p", { class: "error" }, explain(cause))));
    }
    isAsking = false;
    element.scrollIntoView({ block: "nearest" });
  }

  /** @param {Suggestion} suggestion */
  function show({ text, citations, degraded }) {
    if (!text) return void fill(element, foot(h("p", { class: "hint" }, t.nothingToSuggest)));
    const words = markdown(text, (number) => citationMark(citations, number));
    const attributes = { role: "group", "aria-label": t.suggestedReply };
    const take = () => (fill(element), use(plainText(text, citations.length)));
    const hint = h("p", { class: "hint" }, degraded ? t.degraded : t.suggestionHint);
    fill(
      element,
      h("div", { class: "byline" }, h("strong", {}, t.suggestedReply)),
      h("div", attributes, words, sourceList(citations)),
      foot(hint, button(t.useSuggestion, take)),
    );
  }

  /** @param {Child[]} content */
  function foot(...content) {
    const discard = button(t.discard, () => (fill(element), opener.focus()), "quiet");
    return h("div", { class: "actions" }, content, discard);
  }

  return { element, button: opener, ask };
}

/**
 * A reply is plain text and has no sources, so their numbers and Markdown's signs would be litter.
 * @param {string} text
 * @param {number} sources
 */
function plainText(text, sources) {
  return text
    .replace(/ ?\[([1-9]\d*)\](?!\()/g, (mark, number) => (Number(number) <= sources ? "" : mark))
    .replace(/\*\*(.+?)\*\*/g, "$1")
    .replace(/^> ?/gm, "")
    .trim();
}
