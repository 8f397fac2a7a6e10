// The box in which a message is typed. What is in it survives a reload.

import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";

/** @import { LocalStore } from "../session/storage.js" */

/** The desk's limit, in characters. */
const LIMIT = 10_000;

/**
 * @param {object} options
 * @param {LocalStore} options.drafts
 * @param {() => string} options.draftName
 * @param {(text: string) => void} options.send
 */
export function composer({ drafts, draftName, send }) {
  const warning = h("p", { class: "error", role: "alert" });
  const input = h("textarea", {
    rows: 1,
    placeholder: t.placeholder,
    "aria-label": t.message,
    enterkeyhint: "send",
    oninput: remember,
  });
  input.addEventListener("keydown", (event) => {
    // While Vietnamese is typed through an input method, Enter only ends the word.
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) submit(event);
  });

  function remember() {
    drafts.set(draftName(), input.value || undefined);
    warning.textContent = "";
  }

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const text = input.value.trim();
    const excess = [...text.normalize()].length - LIMIT;
    if (excess > 0) warning.textContent = t.tooLong(excess);
    if (excess > 0 || !text) return;
    send(text);
    input.value = "";
    remember();
    input.focus();
  }

  /** @param {string} text Goes before whatever is typed already. */
  function restore(text) {
    input.value = [text, input.value].filter(Boolean).join("\n");
    remember();
    input.focus();
  }

  input.value = drafts.get(draftName()) ?? "";
  const sendButton = h("button", { class: "send", "aria-label": t.send }, icon("send"));
  const element = h(
    "form",
    { class: "composer", onsubmit: submit },
    warning,
    h("div", { class: "composer-box" }, input, sendButton),
    h("p", { class: "hint keyboard-hint" }, t.composerHint),
  );
  return { element, input, remember, restore };
}
