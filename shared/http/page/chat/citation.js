// A reply's sources, and the dialog that shows the quoted passage.

import { t } from "../strings/index.js";
import { openDialog } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { safeLink } from "../ui/markdown-inline.js";
import { passageNodes } from "./passage.js";

/** @import { Citation } from "../wire.js" */

/**
 * The button that stands for `[number]` in a reply, if the reply has such a source.
 * @param {Citation[]} citations
 * @param {number} number
 */
export function citationMark(citations, number) {
  const citation = citations[number - 1];
  if (!citation) return null;
  const attributes = { type: "button", class: "mark", "aria-label": t.source(number) };
  return h("button", { ...attributes, onclick: () => open(citation) }, String(number));
}

/** @param {Citation[]} citations */
export function sourceList(citations) {
  const items = citations.map((citation, index) => {
    const parts = [
      h("span", { class: "mark" }, String(index + 1)),
      h("span", { class: "source-heading" }, citation.heading || citation.source),
      citation.heading && h("span", { class: "muted" }, citation.source),
    ];
    const onclick = () => open(citation);
    return h("li", {}, h("button", { type: "button", class: "source", onclick }, parts));
  });
  return items.length > 0 && h("ul", { class: "sources", "aria-label": t.sources }, items);
}

/** @param {Citation} citation */
function open({ source, heading, quote, passage, url }) {
  const text = h(
    "blockquote",
    { class: "passage plain", tabindex: 0 },
    passageNodes(passage, quote),
  );
  openDialog(
    heading || source,
    h("p", { class: "muted" }, source),
    text,
    url && safeLink(url, t.openPage),
  );
  text.querySelector("mark")?.scrollIntoView({ block: "nearest" });
}
