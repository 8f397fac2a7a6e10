// The user's own tickets and bookings. They are changed in the chat, where each change is confirmed.

import { NEW_CHAT } from "../chat/screen.js";
import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { emptyState, facts } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import {
  bookingFacts,
  bookingPeriod,
  comments,
  contactRows,
  description,
  statusBadge,
} from "../ui/records.js";
import { age, timestamp } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Booking, Ticket } from "../wire.js" */
/** @import { Screen } from "../shell/shell.js" */

/** @type {Screen} */
export function requestsScreen({ session: { api, drafts }, signal, setTitle }) {
  /** @param {string} message */
  function cancelLink(message) {
    const onclick = () => drafts.set(NEW_CHAT, message);
    return h("a", { class: "button", href: href("chat"), onclick }, t.cancelInChat);
  }

  /** @param {Ticket} ticket */
  function ticketRow(ticket) {
    const { ticket_id, conversation_id, status } = ticket;
    const conversation = conversation_id && href("chat", conversation_id);
    return record(
      ticket,
      ticket.content,
      `${ticket_id} · ${age(ticket.time)}`,
      description(ticket),
      facts([
        [t.priority, t.priorities[ticket.priority]],
        [t.opened, timestamp(ticket.time)],
        ...contactRows(ticket),
      ]),
      comments(ticket),
      h(
        "div",
        { class: "actions" },
        conversation && h("a", { class: "button", href: conversation }, t.openConversation),
        ["Pending", "Resolving"].includes(status) && cancelLink(t.cancelTicketMessage(ticket_id)),
      ),
    );
  }

  /** @param {Booking} booking */
  function bookingRow(booking) {
    const { booking_id, status } = booking;
    const cancel = status === "Scheduled" && cancelLink(t.cancelBookingMessage(booking_id));
    return record(
      booking,
      booking.reason,
      `${booking_id} · ${booking.room_name} · ${bookingPeriod(booking)}`,
      bookingFacts(booking),
      h("div", { class: "actions" }, cancel),
    );
  }

  const tickets = pagedList({
    load: (cursor) => api.get("tickets", { cursor, limit: 10 }, signal),
    row: ticketRow,
    empty: emptyState("ticket", t.noTickets),
  });
  const bookings = pagedList({
    load: (cursor) => api.get("bookings", { cursor, limit: 10 }, signal),
    row: bookingRow,
    empty: emptyState("calendar", t.noBookings),
  });
  void repeat(30_000, signal, () => Promise.all([tickets.refresh(), bookings.refresh()]));

  setTitle(t.requests);
  const sections = [
    h("section", {}, h("h2", {}, t.tickets), tickets.element),
    h("section", {}, h("h2", {}, t.bookings), bookings.element),
  ];
  return { element: h("div", { class: "sheet" }, h("div", { class: "column" }, sections)) };
}

/**
 * A row that unfolds.
 * @param {Ticket | Booking} item
 * @param {string} title
 * @param {string} subtitle
 * @param {Child[]} content
 */
function record(item, title, subtitle, ...content) {
  const words = h(
    "span",
    { class: "record-title" },
    h("strong", {}, title),
    h("small", {}, subtitle),
  );
  const summary = h("summary", {}, icon("forward"), words, statusBadge(item));
  return h(
    "li",
    {},
    h("details", { class: "record" }, summary, h("div", { class: "stacked" }, content)),
  );
}
