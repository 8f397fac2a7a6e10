// How tickets, bookings and requests for approval look, to their owners and to staff.

import { t } from "../strings/index.js";
import { facts } from "./controls.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { period } from "./times.js";

/** @import { Approval, Booking, Ticket } from "../wire.js" */

/** @param {Pick<Ticket | Booking, "status">} record */
export function statusBadge({ status }) {
  return h("span", { class: `badge ${status.toLowerCase()}` }, t.statuses[status]);
}

/** @param {Approval} approval */
export function approvalBadge({ status }) {
  return h("span", { class: `badge ${status.toLowerCase()}` }, t.approvalStatuses[status]);
}

/** @param {Pick<Ticket, "status">} ticket */
export function isOpen({ status }) {
  return status === "Pending" || status === "Resolving";
}

/** @param {Pick<Ticket, "priority">} ticket */
export function priorityBadge({ priority }) {
  return h("span", { class: `priority ${priority}` }, t.priorities[priority]);
}

/**
 * "HR" and "IT", but "Facilities".
 * @param {string} name
 */
export function teamName(name) {
  const capitals = name.length <= 2 ? name.length : 1;
  return name.slice(0, capitals).toUpperCase() + name.slice(capitals).replaceAll("_", " ");
}

/**
 * Nothing for the one team of a desk that has none of its own.
 * @param {Pick<Ticket, "team" | "confidential">} ticket
 */
export function teamTag({ team, confidential }) {
  const label = confidential ? [icon("lock"), t.confidentialTo(teamName(team))] : teamName(team);
  return team !== "staff" && h("span", { class: "tag" }, label);
}

/**
 * @param {Ticket | Booking} record
 * @returns {[string, string | null | undefined][]}
 */
export function contactRows(record) {
  return [
    [t.name, record.customer_name],
    [t.email, record.email],
    [t.phone, record.customer_phone],
  ];
}

/**
 * @param {Booking} booking
 * @param {string} [timeZone] The browser's, if not given.
 */
export function bookingPeriod(booking, timeZone) {
  return period(booking, { weekday: "short", day: "numeric", month: "short", timeZone });
}

/**
 * @param {Booking} booking
 * @param {string} [timeZone]
 */
export function bookingFacts(booking, timeZone) {
  return facts([
    [t.room, booking.room_name],
    [t.time, bookingPeriod(booking, timeZone)],
    [t.people, booking.attendees?.toString()],
    [t.note, booking.note],
    ...contactRows(booking),
  ]);
}

/**
 * Splits an action's summary: a title, then `Label: value` lines, which indented lines continue.
 * @param {string} summary
 */
export function readSummary(summary) {
  const [title, ...lines] = summary.split(/\n(?! )/);
  /** @type {[string, string][]} */
  const rows = lines.map((line) => {
    const at = line.indexOf(": ");
    return at < 0 ? ["", line] : [line.slice(0, at), line.slice(at + 2).replace(/\n {1,2}/g, "\n")];
  });
  return { title, rows };
}
