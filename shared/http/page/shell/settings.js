// The settings: language, colours, contact details, the user's data, and signing out.

import { eraseAll, exportAll } from "../session/personal-data.js";
import { LANGUAGES, t } from "../strings/index.js";
import {
  askFirst,
  button,
  choice,
  download,
  errorLine,
  field,
  openDialog,
} from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { applyPreferences, preferences } from "./preferences.js";
import { href } from "./route.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Session } from "../session/session.js" */

/**
 * @param {Session} session
 * @param {() => void} redraw
 */
export function openSettings(session, redraw) {
  /** @type {[string, string][]} */
  const names = LANGUAGES.map(({ language, languageName }) => [language, languageName]);
  const languages = choice(t.languageLabel, names, t.language, (language) => {
    preferences.set("language", language);
    applyPreferences();
    dialog.close();
    redraw();
    openSettings(session, redraw);
  });
  names.forEach(([code], at) => languages.children[at].setAttribute("lang", code));
  const theme = preferences.get("theme") ?? "system";
  const themes = choice(t.theme, Object.entries(t.themes), theme, (chosen) => {
    preferences.set("theme", chosen);
    applyPreferences();
  });
  const signOut = () => (session.forget(), session.identity.signOut?.());
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(
    t.settings,
    h("div", { class: "setting" }, h("h3", {}, t.languageLabel), languages),
    h("div", { class: "setting" }, h("h3", {}, t.theme), themes),
    section(t.details, t.detailsHint, detailsForm(session)),
    section(t.data, t.dataHint, ...dataActions(session)),
    session.identity.signOut && h("section", {}, button(t.signOut, signOut)),
  );
}

/**
 * @param {string} title
 * @param {string} hint
 * @param {Child[]} content
 */
function section(title, hint, ...content) {
  const head = h("div", {}, h("h3", {}, title), h("p", { class: "hint" }, hint));
  return h("section", { class: "stacked" }, head, content);
}

/** @param {Session} session */
function detailsForm(session) {
  const { details } = session;
  const name = h("input", { value: details.name, autocomplete: "name", maxlength: 200 });
  const email = h("input", { value: details.email, autocomplete: "email", type: "email" });
  const phone = h("input", { value: details.phone, autocomplete: "tel", type: "tel" });
  const status = h("p", { class: "hint", role: "status" });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const given = Object.entries({ name, email, phone }).filter(([, input]) => input.value.trim());
    session.saveDetails(Object.fromEntries(given.map(([key, input]) => [key, input.value.trim()])));
    fill(status, t.saved);
  };
  return h(
    "form",
    { class: "stacked", onsubmit, oninput: () => fill(status) },
    field(t.name, name),
    h("div", { class: "pair" }, field(t.email, email), field(t.phone, phone)),
    h("div", { class: "actions" }, h("button", { class: "button primary" }, t.save), status),
  );
}

/** @param {Session} session */
function dataActions(session) {
  const error = errorLine();

  async function save() {
    download("frontdesk-export.json", JSON.stringify(await exportAll(session.api), null, 2));
  }

  async function erase() {
    await eraseAll(session.api);
    session.forget();
    history.replaceState(null, "", href("chat"));
    location.reload();
  }

  const words = {
    question: t.eraseQuestion,
    warning: t.eraseWarning,
    yes: t.eraseConfirm,
    no: t.cancel,
  };
  const buttons = [
    button(t.export, () => error.attempt(save)),
    button(t.erase, () => askFirst(words, erase), "danger"),
  ];
  return [h("div", { class: "actions" }, buttons), error.element];
}
