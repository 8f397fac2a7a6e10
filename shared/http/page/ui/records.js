// How tickets, bookings and requests for approval look, to their owners and to staff.

import { explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { button, facts } from "./controls.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { period, timestamp } from "./times.js";

/** @import { Api } from "../session/api.js" */
/** @import { Approval, Booking, Ticket } from "../wire.js" */

/** @param {Ticket | Booking} record */
export function statusBadge({ status }) {
  return h("span", { class: `badge ${status.toLowerCase()}` }, t.statuses[status]);
}

/** @param {Approval} approval */
export function approvalBadge({ status }) {
  return h("span", { class: `badge ${status.toLowerCase()}` }, t.approvalStatuses[status]);
}

/** @param {Ticket} ticket */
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
 * @param {Ticket} ticket
 */
export function teamTag({ team, confidential }) {
  const label = confidential ? [icon("lock"), t.confidentialTo(teamName(team))] : teamName(team);
  return team !== "staff" && h("span", { class: "tag" }, label);
}

/**
 * Nothing, if it only repeats the title.
 * @param {Ticket} ticket
 * @param {Api} api
 */
export function description(ticket, api) {
  const { content, description, mail } = ticket;
  const whole = mail?.trimmed && wholeMail(ticket, api, (it) => it.mail?.whole_text);
  return description !== content && h("div", {}, h("p", { class: "plain" }, description), whole);
}

/**
 * @param {Ticket} ticket
 * @param {Api} api
 * @param {(position: number) => unknown} [redact] For staff.
 */
export function comments(ticket, api, redact) {
  const items = ticket.comments.map(
    ({ text, by_staff, from, trimmed, redacted, time }, position) => {
      const remove = redact && !redacted && button(t.redact, () => redact(position), "quiet");
      const author = h("strong", {}, by_staff ? t.helpDesk : (from ?? t.requester));
      const byline = h("div", { class: "byline" }, author, timestamp(time), remove);
      const whole = trimmed && wholeMail(ticket, api, (it) => it.comments[position].whole_text);
      return h("li", {}, byline, h("p", { class: "plain" }, text), whole);
    },
  );
  return items.length > 0 && h("ol", { class: "comments", "aria-label": t.comments }, items);
}

/**
 * Unfolds to all of a mail. A ticket from a list lacks that, and is then read by itself.
 * @param {Ticket} ticket
 * @param {Api} api
 * @param {(ticket: Ticket) => string | null | undefined} pick
 */
function wholeMail(ticket, api, pick) {
  const text = h("p", { class: "plain muted" });
  const read = () => api.get(`tickets/${ticket.ticket_id}`).then(pick, explain);
  const ontoggle = async () => (text.textContent = pick(ticket) ?? (await read()) ?? "");
  return h("details", { ontoggle }, h("summary", {}, t.wholeMail), text);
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
