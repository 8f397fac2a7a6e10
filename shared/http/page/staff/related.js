// The tickets that belong with an open one: what it follows, what it is joined to, and those joined to it.

import { t } from "../strings/index.js";
import { button } from "../ui/controls.js";
import { h, keyed, reconcile } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { isOpen } from "../ui/records.js";

/** @import { Queue, Row, Ticket } from "../wire.js" */
/** @import { OpenTicket } from "./open-ticket.js" */

/** In case a ticket is joined or closed without this one's version changing. */
const LOOK_AGAIN = 15_000;

/**
 * @param {OpenTicket} work
 * @param {(id: string) => void} open
 * @param {() => unknown} separate
 */
export function relatedTickets(work, open, separate) {
  const element = h("div", { class: "related" });
  const summary = h("summary");
  const list = h("ul");
  /** @type {Row[]} */
  let joined = [];
  let looked = { version: -1, at: 0 };

  async function load() {
    const query = { joined_to: work.ticket?.ticket_id ?? work.id, limit: 100 };
    /** @type {Queue | null} */
    const queue = await work.session.api.get("queue", query, work.signal).catch(() => null);
    joined = queue?.items ?? joined;
    work.update();
  }

  /** @param {Ticket} ticket */
  function show(ticket) {
    const { follows, joined_to, version } = ticket;
    if (version !== looked.version || Date.now() - looked.at > LOOK_AGAIN) {
      looked = { version, at: Date.now() };
      void load();
    }
    reconcile(summary, [keyed(joined.length, () => h("span", {}, t.joinedTickets(joined.length)))]);
    reconcile(
      list,
      joined.map((row) => keyed([row.ticket_id, row.content], () => joinedRow(row))),
    );
    reconcile(element, [
      follows && keyed(follows, () => h("p", {}, icon("back"), link(follows, t.follows(follows)))),
      joined_to &&
        keyed([joined_to, isOpen(ticket)], () => {
          const leave = isOpen(ticket) && button(t.separate, separate, "quiet");
          return h("p", {}, icon("join"), link(joined_to, t.joinedTo(joined_to)), leave);
        }),
      joined.length > 0 && keyed("joined", () => h("details", {}, summary, list)),
    ]);
  }

  /** @param {Row} row */
  function joinedRow({ ticket_id, content, requester, user_id }) {
    return h("li", {}, link(ticket_id, content), h("small", {}, requester ?? user_id));
  }

  /**
   * @param {string} id
   * @param {string} label
   */
  function link(id, label) {
    return h("button", { type: "button", class: "link", onclick: () => open(id) }, label);
  }

  return { element, show, load, count: () => joined.length };
}
