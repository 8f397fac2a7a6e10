// Mail that triage kept out of the queue, and the export of staff's corrections.

import { t } from "../strings/index.js";
import { button, download, errorLine } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { age } from "../ui/times.js";
import { mailTag } from "./mail-origin.js";
import { ticketBrowser } from "./ticket-browser.js";

/** @import { List, Ticket } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {Tab} */
export function mailTab(stage) {
  const { api } = stage.session;
  const error = errorLine();
  const status = h("span", { class: "hint", role: "status" });

  async function exportCorrections() {
    const lines = [];
    let cursor = null;
    do {
      /** @type {List<unknown>} */
      const page = await api.get("mail/corrections", { cursor, limit: 100 });
      lines.push(...page.items.map((row) => `${JSON.stringify(row)}\n`));
      cursor = page.next;
    } while (cursor);
    fill(status, lines.length === 0 && t.noCorrections);
    if (lines.length > 0) download("triage-corrections.jsonl", lines.join(""));
  }

  const exporter = button(t.exportCorrections, () => error.attempt(exportCorrections));
  const toolbar = h(
    "div",
    { class: "queue-head stacked tight" },
    h("p", { class: "hint" }, t.setAsideHint),
    h("div", { class: "actions" }, exporter, status),
    error.element,
  );
  return ticketBrowser(stage, {
    head: toolbar,
    cells,
    load: (cursor) => api.get("mail/set-aside", { cursor }, stage.signal),
    empty: t.nothingSetAside,
  }).element;
}

/** @param {Ticket} ticket */
function cells({ ticket_id, content, mail, time }) {
  return [
    h("span", { class: "cell-title" }, h("strong", {}, content), mail && mailTag(mail)),
    h("span", { class: "cell-requester" }, mail?.from),
    h("span", { class: "cell-move" }, age(time)),
    h("span", { class: "unseen" }, ticket_id),
  ];
}
