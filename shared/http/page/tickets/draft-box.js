// A text box with attachments, whose content is kept until it has been sent, across reloads.

import { attachmentTray, idsOf } from "../attachments/tray.js";
import { h } from "../ui/dom.js";

/** @import { Session } from "../session/session.js" */

/**
 * @typedef {object} Draft
 * @property {string} text
 * @property {string[] | undefined} attachments
 * @property {string} key An idempotency key, which stays the same until the draft changes.
 */

/**
 * @param {Session} session
 * @param {string} name
 * @param {object} [options]
 * @param {() => unknown} [options.onSubmit] Ctrl+Enter was pressed.
 * @param {() => unknown} [options.onChange]
 */
export function draftBox({ api, drafts }, name, { onSubmit, onChange } = {}) {
  const kept = drafts.get(name);
  let key = kept?.key ?? crypto.randomUUID();
  const tray = attachmentTray(api, kept?.files ?? [], save);
  const input = h("textarea", { rows: 3, oninput: save });
  input.value = kept?.text ?? "";
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat) return;
    event.preventDefault();
    onSubmit?.();
  });

  function isEmpty() {
    return !input.value.trim() && tray.isEmpty();
  }

  function save() {
    key = crypto.randomUUID();
    drafts.set(name, isEmpty() ? undefined : { text: input.value, files: tray.files(), key });
    onChange?.();
  }

  /**
   * Empties the box once `post` has succeeded, but for what was typed meanwhile.
   * @template Answer
   * @param {(draft: Draft) => Promise<Answer>} post
   * @returns {Promise<Answer | false>} False if an upload failed, and nothing was posted.
   */
  async function send(post) {
    if (!(await tray.settle())) return false;
    const [typed, files] = [input.value, tray.files()];
    const answer = await post({ text: typed.trim(), attachments: idsOf(files), key });
    if (input.value.startsWith(typed)) input.value = input.value.slice(typed.length);
    tray.remove(files);
    return answer;
  }

  /** @param {string} text Goes after whatever is typed already. */
  function append(text) {
    input.value = [input.value.trimEnd(), text].filter(Boolean).join("\n\n");
    save();
    input.focus();
  }

  return { input, tray, isEmpty, send, append };
}
