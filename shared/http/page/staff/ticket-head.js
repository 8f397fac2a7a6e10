// The top of an open ticket: what it is, who has it, and the moves that need no words.

import { t } from "../strings/index.js";
import { button, errorLine, field, select } from "../ui/controls.js";
import { h, keyed, reconcile } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { isOpen, priorityBadge, statusBadge, teamTag } from "../ui/records.js";
import { writeArticle } from "./article-form.js";
import { moveMark, moveText } from "./marks.js";
import { unlessStale } from "./open-ticket.js";
import { assigneeOptions, priorityOptions, teamOptions } from "./options.js";

/** @import { StaffMember, Ticket, TicketWork } from "../wire.js" */
/** @import { OpenTicket } from "./open-ticket.js" */
/** @import { Options } from "./options.js" */

/**
 * @param {OpenTicket} work
 * @param {() => void} cancel
 */
export function ticketHead(work, cancel) {
  const { api, me } = work.session;
  const error = errorLine();
  const title = h("div", { class: "stacked tight" });
  const controls = h("div", { class: "ticket-controls" });
  /** @param {TicketWork} body */
  const change = (body) => error.attempt(() => unlessStale(work.change(body)));

  /**
   * @param {Ticket} ticket
   * @param {StaffMember[]} colleagues
   */
  function show(ticket, colleagues) {
    const { content, status, assignee, assignee_name, team, confidential } = ticket;
    const closedFacts = !isOpen(ticket) && [assignee_name, ticket.priority];
    reconcile(title, [
      keyed([status, moveText(ticket), team, closedFacts], () => byline(ticket)),
      keyed(content, () => h("h2", {}, content)),
    ]);
    if (!isOpen(ticket)) {
      const article = () =>
        button([icon("book"), t.makeArticle], () => error.attempt(draftArticle));
      return reconcile(controls, [
        status === "Finished" && !confidential && keyed("article", article),
      ]);
    }
    const people = assigneeOptions(me, colleagues, [team]);
    if (assignee && !people.some(([id]) => id === assignee))
      people.push([assignee, assignee_name ?? assignee]);
    const canStart = status === "Pending" && (!assignee || assignee === me.user_id);
    reconcile(controls, [
      picker(t.assignee, "assignee", people, assignee ?? ""),
      picker(t.priority, "priority", priorityOptions(), ticket.priority),
      me.teams.length > 1 && picker(t.team, "team", teamOptions(me), team),
      canStart &&
        keyed("start", () => button(t.moves.Resolving, () => change({ status: "Resolving" }))),
      keyed("cancel", () => button(t.moves.Canceled, cancel, "quiet danger")),
    ]);
  }

  /**
   * @param {string} label
   * @param {"assignee" | "priority" | "team"} name
   * @param {Options} options
   * @param {string} value
   */
  function picker(label, name, options, value) {
    return keyed([name, options, value], () => {
      const control = select(options, value, { "data-focus": name });
      control.addEventListener("change", async () => {
        await change({ [name]: control.value || null });
        // If the change went through, another control has taken this one's place.
        control.value = value;
      });
      return field(label, control);
    });
  }

  async function draftArticle() {
    writeArticle(api, await api.get(`${work.path}/article`));
  }

  const element = h("div", { class: "ticket-head" }, title, controls, error.element);
  return { element, show, change };
}

/** @param {Ticket} ticket */
function byline(ticket) {
  const marks = isOpen(ticket)
    ? [moveMark(ticket), ticket.confidential && teamTag(ticket)]
    : [priorityBadge(ticket), teamTag(ticket), h("span", {}, ticket.assignee_name)];
  return h("div", { class: "byline" }, h("code", {}, ticket.ticket_id), statusBadge(ticket), marks);
}
