// A text box whose content is kept until it has been sent, across tickets and reloads.

import { h } from "../ui/dom.js";

/** @import { Shelf } from "../session/shelf.js" */

/**
 * @param {Shelf} drafts
 * @param {string} name
 */
export function draftBox(drafts, name) {
  const input = h("textarea", { rows: 2 });
  input.value = drafts.get(name) ?? "";
  input.addEventListener("input", () => drafts.set(name, input.value || undefined));
  return {
    input,
    text: () => input.value.trim(),
    clear() {
      input.value = "";
      drafts.set(name, undefined);
    },
  };
}
