// The desk's keyboard shortcuts, and the help that lists them.

import { preferences } from "../shell/preferences.js";
import { t } from "../strings/index.js";
import { checkField, openDialog } from "../ui/controls.js";
import { h } from "../ui/dom.js";

/** By the name under which `t.shortcuts` describes each. */
const KEYS = {
  next: ["j"],
  previous: ["k"],
  open: ["Enter"],
  close: ["Escape"],
  search: ["/"],
  view: ["1", "2", "3", "4", "5"],
  select: ["x"],
  create: ["c"],
  take: ["a"],
  reply: ["r"],
  note: ["n"],
  suggest: ["s"],
  send: ["Ctrl+Enter"],
  // It cannot be undone, so a stray letter must not do it.
  finish: ["Shift+F"],
  help: ["?"],
};

/** @typedef {keyof typeof KEYS} Shortcut */

const NAMES = /** @type {Shortcut[]} */ (Object.keys(KEYS));

/**
 * @param {Partial<Record<Shortcut, (key: string) => unknown>>} actions
 * @param {AbortSignal} signal
 */
export function listenForShortcuts(actions, signal) {
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { target, ctrlKey, metaKey, altKey, isComposing } = event;
    if (ctrlKey || metaKey || altKey || isComposing || !(target instanceof HTMLElement)) return;
    if (document.querySelector("dialog[open], main[inert]")) return;
    const key = keyOf(event);
    if (target.matches("textarea, select, input:not([type=checkbox])")) {
      const around = target.closest("[tabindex]");
      if (key === "Escape" && around instanceof HTMLElement) around.focus({ preventScroll: true });
      return;
    }
    const name = NAMES.find((one) => KEYS[one].includes(key));
    const action = name && actions[name];
    if (!action || (preferences.get("shortcuts") === false && key !== "Escape")) return;
    event.preventDefault();
    if (!event.repeat || name === "next" || name === "previous") action(key);
  }
  addEventListener("keydown", onKey, { signal, capture: true });
}

export function showShortcuts() {
  const rows = NAMES.flatMap((name) => [
    h(
      "dt",
      {},
      KEYS[name].map((key) => h("kbd", {}, key)),
    ),
    h("dd", {}, t.shortcuts[name]),
  ]);
  // Speech input and some screen readers type letters of their own.
  const enabled = h("input", { type: "checkbox", checked: preferences.get("shortcuts") !== false });
  enabled.addEventListener("change", () => preferences.set("shortcuts", enabled.checked));
  openDialog(
    t.keyboardShortcuts,
    h("dl", { class: "facts" }, rows),
    checkField(t.useShortcuts, enabled),
  );
}

/**
 * The same with Caps Lock as without.
 * @param {KeyboardEvent} event
 */
function keyOf({ key, shiftKey }) {
  if (!/^[a-z]$/i.test(key)) return key;
  return shiftKey ? `Shift+${key.toUpperCase()}` : key.toLowerCase();
}
