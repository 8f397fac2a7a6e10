// The box in which a message is typed. What is in it survives a reload.

import { attachmentTray } from "../attachments/tray.js";
import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";

/** @import { Uploaded } from "../attachments/tray.js" */
/** @import { Session } from "../session/session.js" */

/** The desk's limit, in characters. */
const LIMIT = 10_000;

/**
 * @param {object} options
 * @param {Session} options.session
 * @param {() => string} options.draftName Changes once the desk has started the conversation.
 * @param {(text: string, files: Uploaded[]) => void} options.send
 */
export function composer({ session: { api, drafts }, draftName, send }) {
  let name = draftName();
  const warning = h("p", { class: "error", role: "alert" });
  const tray = attachmentTray(api, drafts.get(`files of ${name}`) ?? [], remember);
  const input = h("textarea", {
    rows: 1,
    placeholder: t.placeholder,
    "aria-label": t.message,
    enterkeyhint: "send",
    oninput: remember,
  });
  input.addEventListener("keydown", (event) => {
    // While Vietnamese is typed through an input method, Enter only ends the word.
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) void submit(event);
  });

  function discard() {
    drafts.set(name, undefined);
    drafts.set(`files of ${name}`, undefined);
  }

  function remember() {
    discard();
    name = draftName();
    if (input.value) drafts.set(name, input.value);
    if (!tray.isEmpty()) drafts.set(`files of ${name}`, tray.files());
    warning.textContent = "";
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (!(await tray.settle())) return;
    const [text, files] = [input.value.trim(), tray.files()];
    const excess = [...text.normalize()].length - LIMIT;
    if (excess > 0) warning.textContent = t.tooLong(excess);
    if (excess > 0 || (!text && files.length === 0)) return;
    send(text, files);
    input.value = "";
    tray.remove(files);
    input.focus();
  }

  /**
   * Puts an unsent message before whatever is typed already.
   * @param {string} text
   * @param {Uploaded[]} files
   */
  function restore(text, files) {
    input.value = [text, input.value].filter(Boolean).join("\n");
    tray.restore(files);
    input.focus();
  }

  input.value = drafts.get(name) ?? "";
  const sendButton = h("button", { class: "send", "aria-label": t.send }, icon("send"));
  const element = h(
    "form",
    { class: "composer", onsubmit: submit },
    warning,
    tray.element,
    h("div", { class: "composer-box" }, input, tray.button, sendButton),
    h("p", { class: "hint keyboard-hint" }, t.composerHint),
  );
  return { element, input, remember, restore, discard, acceptFilesOn: tray.acceptFilesOn };
}
