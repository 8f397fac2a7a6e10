// The controls that several screens share.

import { explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { fill, h } from "./dom.js";
import { icon } from "./icons.js";

/** @import { Attribute, Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

/**
 * A double click counts once: its second half could land on the button that has taken this one's
 * place, and approve what the user has not read.
 * @param {Child | Child[]} label
 * @param {() => unknown} action
 * @param {string} [look] "primary", "danger" or "quiet"
 */
export function button(label, action, look = "") {
  /** @param {Event} event */
  const onclick = (event) => (event instanceof MouseEvent && event.detail > 1) || action();
  return h("button", { type: "button", class: `button ${look}`, onclick }, label);
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  const attributes = { type: "button", class: "icon-button", title: label, "aria-label": label };
  return h("button", { ...attributes, onclick }, icon(name));
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/**
 * @param {string} label
 * @param {HTMLInputElement} box
 */
export function checkField(label, box) {
  return h("label", { class: "check" }, box, h("span", {}, label));
}

/**
 * @param {[string, string][]} options Each value with its label.
 * @param {string} [chosen]
 * @param {Record<string, Attribute>} [attributes]
 */
export function select(options, chosen, attributes = {}) {
  const items = options.map(([value, label]) => new Option(label, value, false, value === chosen));
  return h("select", attributes, items);
}

/**
 * A row of buttons of which one is pressed.
 * @template {string} Value
 * @param {string} label
 * @param {[Value, string][]} options
 * @param {Value} chosen
 * @param {(value: Value) => unknown} choose
 */
export function choice(label, options, chosen, choose) {
  const buttons = options.map(([value, text]) => {
    const onclick = () => {
      for (const other of buttons) other.ariaPressed = String(other === own);
      choose(value);
    };
    const own = h("button", { type: "button", onclick }, text);
    own.ariaPressed = String(value === chosen);
    return own;
  });
  return h("div", { class: "choice", role: "group", "aria-label": label }, buttons);
}

/**
 * Labels with their values. Those without a value are left out.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  const given = rows.filter(([, value]) => value);
  const pairs = given.flatMap(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]);
  return h("dl", { class: "facts" }, pairs);
}

/**
 * @param {IconName} name
 * @param {string} text
 */
export function emptyState(name, text) {
  return h("div", { class: "empty" }, icon(name), h("p", {}, text));
}

/**
 * Opens a modal dialog. The browser keeps the focus in it, and gives it back afterwards.
 * @param {string} title
 * @param {(Child | Child[])[]} content
 */
export function openDialog(title, ...content) {
  const close = iconButton("close", t.close, () => dialog.close());
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-label": title, closedby: "any", onclose: () => dialog.remove() },
    h("div", { class: "dialog-head" }, h("h2", {}, title), close),
    h("div", { class: "dialog-body" }, ...content),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A place for an action's error. `attempt` runs one action at a time, so a double click is one. */
export function errorLine() {
  const element = h("p", { class: "error", role: "alert" });
  let busy = false;
  /** @param {() => Promise<unknown>} action */
  async function attempt(action) {
    if (busy) return;
    busy = true;
    fill(element);
    try {
      await action();
    } catch (error) {
      fill(element, explain(error));
    } finally {
      busy = false;
    }
  }
  return { element, attempt };
}

/**
 * Asks before an action that cannot be undone. The dialog stays open if the action fails.
 * @param {{ question: string, warning: Child, yes: string, no: string, look?: string }} words
 * @param {() => Promise<unknown>} action
 */
export function askFirst({ question, warning, yes, no, look = "danger" }, action) {
  const error = errorLine();
  const proceed = () => error.attempt(() => action().then(() => dialog.close()));
  const buttons = [button(no, () => dialog.close()), button(yes, proceed, look)];
  const actions = h("div", { class: "actions" }, buttons);
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(question, h("div", {}, warning), error.element, actions);
}

/**
 * A form in a dialog. It stays open if the action fails, and a stray click does not close it.
 * @param {{ title: string, yes: string }} words
 * @param {Child[]} fields
 * @param {() => Promise<unknown>} action Gives `false` to keep the form open.
 */
export function openForm({ title, yes }, fields, action) {
  const error = errorLine();
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    return error.attempt(async () => (await action()) === false || dialog.close());
  };
  const buttons = [
    button(t.cancel, () => dialog.close()),
    h("button", { class: "button primary" }, yes),
  ];
  const form = h(
    "form",
    { class: "stacked", onsubmit },
    fields,
    error.element,
    h("div", { class: "actions" }, buttons),
  );
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(title, form);
  dialog.setAttribute("closedby", "closerequest");
  /** @type {HTMLElement | null} */ (form.querySelector("input, select, textarea"))?.focus();
  return dialog;
}

/**
 * Has the browser save a file. Its URL has the page's origin, so it gets a type that is never shown.
 * @param {string} name
 * @param {string | Blob} content
 */
export function download(name, content) {
  const url = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
