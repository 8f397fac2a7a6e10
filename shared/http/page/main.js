// Starts the page: reads its settings, signs the user in, and shows the shell.

import { Api, explain, fetchJson, hasStatus } from "./session/api.js";
import { localIdentity } from "./session/identity.js";
import { OidcIdentity } from "./session/oidc.js";
import { Session } from "./session/session.js";
import { applyPreferences } from "./shell/preferences.js";
import { showShell } from "./shell/shell.js";
import { brand } from "./shell/sidebar.js";
import { t } from "./strings/index.js";
import { button, errorLine } from "./ui/controls.js";
import { fill, h } from "./ui/dom.js";

/** @import { Settings } from "./wire.js" */

const root = document.getElementById("app") ?? document.body;
let shown = new AbortController();

/** Ends whatever is on the screen, and gives the lifetime of what comes next. */
function clearScreen() {
  shown.abort();
  shown = new AbortController();
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  return shown.signal;
}

/**
 * A screen with one button, for when the desk cannot be used yet.
 * @param {string} company
 * @param {string} text
 * @param {string} label
 * @param {() => Promise<unknown>} action
 */
function showGate(company, text, label, action) {
  clearScreen();
  const error = errorLine();
  const proceed = button(label, () => error.attempt(action), "primary");
  const heading = h("h1", { class: "unseen" }, t.helpDesk);
  const card = h("div", {}, heading, brand(company), h("p", {}, text), proceed, error.element);
  fill(root, h("main", { class: "gate" }, card));
  proceed.focus();
}

/** @param {Settings} settings */
async function enter({ company, oidc, teams }) {
  const issuer = oidc && new OidcIdentity(oidc);
  let isAsking = false;
  /** @param {string} why */
  function askToSignIn(why) {
    if (issuer && !isAsking) showGate(company, why, t.signIn, () => issuer.signIn());
    isAsking = true;
  }

  try {
    await issuer?.resume();
    if (issuer?.hasSignedOut) return askToSignIn(t.signInHint);
    if (issuer && !issuer.isSignedIn) return await issuer.signIn();
  } catch (error) {
    return askToSignIn(explain(error));
  }

  const identity = issuer ?? localIdentity(teams ?? {});
  const api = new Api(identity, () => askToSignIn(t.sessionEnded));
  const session = new Session(api, identity, await api.get("me"));
  const draw = () => showShell(root, session, clearScreen(), draw);
  draw();
}

// Opened as `/stage`, every link within the page would otherwise load it again as `/stage/`.
history.replaceState(null, "", new URL(location.search + location.hash, document.baseURI));
applyPreferences();
try {
  await enter(await fetchJson("config.json"));
} catch (error) {
  const isAskingToSignIn = hasStatus(error, 401);
  if (!isAskingToSignIn)
    showGate("Frontdesk", explain(error), t.retry, async () => location.reload());
}
