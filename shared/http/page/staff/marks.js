// Whose move a ticket is and when an answer is due, as staff see it in the queue and on the ticket.

import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";
import { dayAndTime, duration } from "../ui/times.js";

/** @import { Ticket } from "../wire.js" */

/** @typedef {Pick<Ticket, "waiting_for" | "due_at" | "overdue">} Move */

/**
 * Empty for a closed ticket.
 * @param {Move} ticket
 */
export function moveText({ waiting_for, due_at, overdue }) {
  if (waiting_for !== "staff") return waiting_for ? t.waitingForRequester : "";
  if (!due_at) return t.ourMove;
  const gap = duration(Math.abs(Date.parse(due_at) - Date.now()));
  return overdue ? t.overdueBy(gap) : t.dueIn(gap);
}

/** @param {Move} ticket */
export function moveMark(ticket) {
  const { waiting_for, due_at, overdue } = ticket;
  const look = overdue ? "overdue" : waiting_for === "staff" ? "ours" : "";
  return h(
    "span",
    { class: `move ${look}`, title: due_at && dayAndTime(due_at) },
    moveText(ticket),
  );
}
