// The user's own tickets, bookings and requests for approval. A ticket opens as a page of its own.

import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { emptyState, facts } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import {
  approvalBadge,
  bookingFacts,
  bookingPeriod,
  readSummary,
  statusBadge,
} from "../ui/records.js";
import { age } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { cancelLink, conversationLink } from "./links.js";
import { expectation, ownBadge, ownTicketScreen } from "./ticket.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Approval, Booking, Ticket } from "../wire.js" */
/** @import { Screen } from "../shell/shell.js" */

/** How many tickets are listed at first. The sidebar's mark counts among the same. */
export const RECENT_TICKETS = 25;

/** @type {Screen} */
export function requestsScreen(stage) {
  if (stage.route[0]) return ownTicketScreen(stage);
  const { session, signal, setTitle } = stage;
  const { api, drafts } = session;

  /** @param {Booking} booking */
  function bookingRow(booking) {
    const { booking_id, status } = booking;
    const cancel = status === "Scheduled" && cancelLink(drafts, t.cancelBookingMessage(booking_id));
    return record(
      statusBadge(booking),
      booking.reason,
      `${booking_id} · ${booking.room_name} · ${bookingPeriod(booking)}`,
      bookingFacts(booking),
      h("div", { class: "actions" }, cancel),
    );
  }

  /**
   * @template Item
   * @param {"tickets" | "bookings" | "approvals"} name
   * @param {(item: Item) => Element} row
   * @param {Element | false} empty Without it, the section is hidden while it has no rows.
   */
  function section(name, row, empty) {
    const limit = name === "tickets" ? RECENT_TICKETS : 10;
    /** @param {string | null} cursor */
    const load = (cursor) => api.get(name, { cursor, limit }, signal);
    const list = pagedList({ load, row, empty: empty || h("span") });
    void repeat(name === "tickets" ? 10_000 : 30_000, signal, list.refresh);
    return h("section", { class: !empty && "optional" }, h("h2", {}, t[name]), list.element);
  }

  setTitle(t.requests);
  session.events.dispatchEvent(new Event("tickets"));
  const sections = [
    section("approvals", approvalRow, false),
    section("tickets", ticketRow, emptyState("ticket", t.noTickets)),
    section(
      "bookings",
      bookingRow,
      session.hasAgent("booking") && emptyState("calendar", t.noBookings),
    ),
  ];
  return { element: h("div", { class: "sheet" }, h("div", { class: "column" }, sections)) };
}

/** @param {Ticket} ticket */
function ticketRow(ticket) {
  const { ticket_id: id, content, time } = ticket;
  const due = ticket.waiting_for === "staff" && expectation(ticket);
  const words = recordTitle(content, [id, age(time), due].filter(Boolean).join(" · "));
  const attributes = { class: "record", href: href("requests", id), "data-focus": id };
  return h("li", {}, h("a", attributes, icon("ticket"), words, ownBadge(ticket)));
}

/** @param {Approval} approval */
function approvalRow(approval) {
  const { title, rows } = readSummary(approval.summary);
  return record(
    approvalBadge(approval),
    title,
    age(approval.time),
    facts([...rows, [t.comment, approval.comment]]),
    h("div", { class: "actions" }, conversationLink(approval.conversation_id)),
  );
}

/**
 * @param {string} title
 * @param {string} subtitle
 */
function recordTitle(title, subtitle) {
  return h("span", { class: "record-title" }, h("strong", {}, title), h("small", {}, subtitle));
}

/**
 * A row that unfolds.
 * @param {Element} badge
 * @param {string} title
 * @param {string} subtitle
 * @param {Child[]} content
 */
function record(badge, title, subtitle, ...content) {
  const summary = h("summary", {}, icon("forward"), recordTitle(title, subtitle), badge);
  return h(
    "li",
    {},
    h("details", { class: "record" }, summary, h("div", { class: "stacked" }, content)),
  );
}
