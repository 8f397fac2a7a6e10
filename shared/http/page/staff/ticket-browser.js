// A list of tickets, beside the one that is being worked on.

import { t } from "../strings/index.js";
import { button, emptyState } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { priorityBadge, teamTag } from "../ui/records.js";
import { age } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { mailTag } from "./mail-origin.js";
import { ticketPanel } from "./ticket.js";

/** @import { List, Ticket } from "../wire.js" */
/** @import { Stage } from "../shell/shell.js" */

/**
 * @param {Stage} stage Its route is the id of the open ticket, if there is one.
 * @param {object} source
 * @param {Element} source.toolbar
 * @param {(cursor: string | null) => Promise<List<Ticket>>} source.load
 * @param {string} source.empty
 */
export function ticketBrowser({ session, route, signal, replaceRoute }, { toolbar, load, empty }) {
  let openId = route[0] ?? "";
  let closing = new AbortController();
  const list = pagedList({
    load,
    key: (ticket) => JSON.stringify([ticket, age(ticket.time)]),
    row,
    empty: emptyState("inbox", empty),
  });
  const detail = h("div", { class: "detail", tabindex: -1 });
  const queue = h("div", { class: "queue" }, toolbar, list.element);
  const element = h("div", { class: "split" }, queue, detail);

  /** @param {Ticket} ticket */
  function row(ticket) {
    const id = ticket.ticket_id;
    const attributes = { type: "button", class: "queue-row", value: id, onclick: () => open(id) };
    const opener = h("button", attributes, overview(ticket));
    opener.ariaCurrent = String(id === openId);
    return h("li", {}, opener);
  }

  /** @param {string} id Empty to close the open ticket. */
  function open(id) {
    const rows = [...list.element.querySelectorAll("button")];
    const previous = rows.find(({ value }) => value === openId);
    openId = id;
    for (const one of rows) one.ariaCurrent = String(id !== "" && one.value === id);
    showRoute();
    showTicket();
    (id ? detail : previous)?.focus();
  }

  function showRoute() {
    replaceRoute(openId ? [openId] : []);
  }

  function showTicket() {
    closing.abort();
    closing = new AbortController();
    element.classList.toggle("has-detail", openId !== "");
    if (!openId) return void fill(detail, emptyState("ticket", t.chooseTicket));
    const back = button([icon("back"), t.backToQueue], () => open(""), "quiet back");
    const lifetime = AbortSignal.any([signal, closing.signal]);
    fill(detail, back, ticketPanel(session, openId, lifetime, list.refresh));
  }

  showTicket();
  void repeat(15_000, signal, list.refresh);
  return { element, refresh: () => (showRoute(), list.refresh()) };
}

/** @param {Ticket} ticket */
function overview(ticket) {
  const { ticket_id, content, customer_name, email, user_id, conversation_id, mail } = ticket;
  const marks = [
    priorityBadge(ticket),
    teamTag(ticket),
    conversation_id && h("span", { class: "tag" }, icon("chat"), t.handedOver),
    mail && mailTag(mail),
    h("span", {}, age(ticket.time)),
  ];
  return [
    h("strong", {}, content),
    h("small", {}, `${ticket_id} · ${mail?.from ?? customer_name ?? email ?? user_id}`),
    h("span", { class: "byline" }, marks),
  ];
}
