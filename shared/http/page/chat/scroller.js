// A transcript that follows new lines, unless the reader has scrolled up.

import { t } from "../strings/index.js";
import { h, reconcile } from "../ui/dom.js";

/** @import { Keyed } from "../ui/dom.js" */

/** How far from the end, in pixels, still counts as at the end. */
const SLACK = 80;

/** @param {string} [label] */
export function scroller(label = t.messages) {
  const list = h("ol", { class: "lines" });
  const attributes = { class: "scroller", role: "region", "aria-label": label, tabindex: 0 };
  const element = h("div", attributes, list);

  function toEnd() {
    element.scrollTop = element.scrollHeight;
  }

  // A notice, a growing composer or a phone's keyboard takes room from the transcript.
  let height = 0;
  new ResizeObserver(() => {
    if (element.scrollHeight - element.scrollTop - height < SLACK) toEnd();
    height = element.clientHeight;
  }).observe(element);

  /** @param {Keyed[]} lines */
  function show(lines) {
    const wasAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < SLACK;
    reconcile(list, lines);
    if (wasAtEnd) toEnd();
  }
  return { element, show, toEnd };
}
