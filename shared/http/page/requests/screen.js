// The user's own tickets, bookings and requests for approval. They are changed in the chat.

import { NEW_CHAT } from "../chat/screen.js";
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
  comments,
  contactRows,
  description,
  readSummary,
  statusBadge,
  teamTag,
} from "../ui/records.js";
import { age, timestamp } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Approval, Booking, Ticket } from "../wire.js" */
/** @import { Screen } from "../shell/shell.js" */

/** @type {Screen} */
export function requestsScreen({ session, signal, setTitle }) {
  const { api, drafts } = session;

  /** @param {string} message */
  function cancelLink(message) {
    const onclick = () => drafts.set(NEW_CHAT, message);
    return h("a", { class: "button", href: href("chat"), onclick }, t.cancelInChat);
  }

  /** @param {Ticket} ticket */
  function ticketRow(ticket) {
    const { ticket_id, conversation_id, status } = ticket;
    return record(
      statusBadge(ticket),
      ticket.content,
      `${ticket_id} · ${age(ticket.time)}`,
      description(ticket, api),
      facts([
        [t.priority, t.priorities[ticket.priority]],
        [t.team, teamTag(ticket)],
        [t.opened, timestamp(ticket.time)],
        ...contactRows(ticket),
      ]),
      comments(ticket, api),
      h(
        "div",
        { class: "actions" },
        conversation_id && conversationLink(conversation_id),
        ["Pending", "Resolving"].includes(status) && cancelLink(t.cancelTicketMessage(ticket_id)),
      ),
    );
  }

  /** @param {Booking} booking */
  function bookingRow(booking) {
    const { booking_id, status } = booking;
    const cancel = status === "Scheduled" && cancelLink(t.cancelBookingMessage(booking_id));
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
    /** @param {string | null} cursor */
    const load = (cursor) => api.get(name, { cursor, limit: 10 }, signal);
    const list = pagedList({ load, row, empty: empty || h("span") });
    void repeat(30_000, signal, list.refresh);
    return h("section", { class: !empty && "optional" }, h("h2", {}, t[name]), list.element);
  }

  setTitle(t.requests);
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

/** @param {string} id */
function conversationLink(id) {
  return h("a", { class: "button", href: href("chat", id) }, t.openConversation);
}

/**
 * A row that unfolds.
 * @param {Element} badge
 * @param {string} title
 * @param {string} subtitle
 * @param {Child[]} content
 */
function record(badge, title, subtitle, ...content) {
  const words = h(
    "span",
    { class: "record-title" },
    h("strong", {}, title),
    h("small", {}, subtitle),
  );
  const summary = h("summary", {}, icon("forward"), words, badge);
  return h(
    "li",
    {},
    h("details", { class: "record" }, summary, h("div", { class: "stacked" }, content)),
  );
}
