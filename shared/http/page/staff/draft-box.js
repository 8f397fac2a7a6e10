// A text box whose content is kept until it has been sent, across tickets and reloads.

import { h } from "../ui/dom.js";

/** @import { LocalStore } from "../session/storage.js" */

/**
 * @param {LocalStore} drafts
 * @param {string} name
 */
export function draftBox(drafts, name) {
  const input = h("textarea", { rows: 2 });
  input.value = drafts.get(name) ?? "";
  const keyName = `key of ${name}`;
  function save() {
    drafts.set(name, input.value || undefined);
    drafts.set(keyName, input.value ? crypto.randomUUID() : undefined);
  }
  input.addEventListener("input", save);
  return {
    input,
    text: () => input.value.trim(),
    /** @returns {string} An idempotency key, which stays the same until the text changes. */
    key: () => drafts.get(keyName) ?? crypto.randomUUID(),
    clear() {
      input.value = "";
      save();
    },
  };
}
