// Where a one-time link from Slack or Teams leads: the user confirms that the chat is their own.

import { t } from "../strings/index.js";
import { button, emptyState, errorLine, facts } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { explain, hasStatus } from "./api.js";

/** @import { ChatUser } from "../wire.js" */
/** @import { Screen } from "../shell/shell.js" */

/** @type {Screen} */
export function linkScreen({ session, route, signal, setTitle }) {
  const path = `links/${encodeURIComponent(route[0] ?? "")}`;
  const column = h("div", { class: "column stacked", "aria-live": "polite" });
  const error = errorLine();

  async function confirm() {
    await session.api.send("POST", path);
    fill(column, emptyState("check", t.chatLinked));
  }

  /** @param {ChatUser} user */
  function ask({ chat, name, email }) {
    const product = chat === "teams" ? "Microsoft Teams" : "Slack";
    const yes = button(t.linkChat, () => error.attempt(confirm), "primary");
    fill(
      column,
      facts([[product, [name, email].filter(Boolean).join(" · ") || "?"]]),
      h("p", {}, t.linkWarning),
      error.element,
      h("div", { class: "actions" }, yes),
    );
  }

  /** @param {unknown} cause */
  function refuse(cause) {
    const words = hasStatus(cause, 403) ? t.linkOfAnother : explain(cause);
    fill(column, h("p", { class: "error" }, hasStatus(cause, 404) ? t.linkExpired : words));
  }

  setTitle(t.linkTitle);
  session.api.get(path, {}, signal).then(ask, refuse);
  return { element: h("div", { class: "sheet" }, column) };
}
