// The ticket queue by status, beside the ticket that is being worked on.

import { t } from "../strings/index.js";
import { button, choice, emptyState } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { priorityBadge } from "../ui/records.js";
import { age } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { ticketPanel } from "./ticket.js";

/** @import { Ticket, TicketStatus } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {TicketStatus[]} */
const STATUSES = ["Pending", "Resolving", "Finished", "Canceled"];

/** @type {Tab} */
export function queueTab({ session, route, signal, replaceRoute }) {
  let status = STATUSES.find((name) => name === route[0]) ?? "Pending";
  let openId = route[1] ?? "";
  let closing = new AbortController();

  const list = pagedList({
    load: (cursor) => session.api.get("tickets", { all: "true", status, cursor }, signal),
    key: (/** @type {Ticket} */ ticket) => JSON.stringify([ticket, age(ticket.time)]),
    row,
    empty: emptyState("inbox", t.queueEmpty),
  });
  void repeat(15_000, signal, list.refresh);

  /** @param {Ticket} ticket */
  function row(ticket) {
    const { ticket_id, customer_name, email, user_id } = ticket;
    const handedOver =
      ticket.conversation_id && h("span", { class: "tag" }, icon("chat"), t.handedOver);
    const attributes = { type: "button", class: "queue-row", value: ticket_id };
    const opener = h(
      "button",
      {
        ...attributes,
        "aria-current": String(ticket_id === openId),
        onclick: () => open(ticket_id),
      },
      h("strong", {}, ticket.content),
      h("small", {}, `${ticket_id} · ${customer_name ?? email ?? user_id}`),
      h(
        "span",
        { class: "byline" },
        priorityBadge(ticket),
        handedOver,
        h("span", {}, age(ticket.time)),
      ),
    );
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
    replaceRoute(openId ? [status, openId] : [status]);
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

  /** @type {[TicketStatus, string][]} */
  const options = STATUSES.map((name) => [name, t.statuses[name]]);
  const filter = choice(t.status, options, status, (chosen) => {
    status = chosen;
    showRoute();
    return list.refresh();
  });
  const detail = h("div", { class: "detail", tabindex: -1 });
  const queue = h("div", { class: "queue" }, filter, list.element);
  const element = h("div", { class: "split" }, queue, detail);
  showTicket();
  return element;
}
