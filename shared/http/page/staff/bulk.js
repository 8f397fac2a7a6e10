// What can be done to all ticked tickets, and the account of those that were refused.

import { explain, hasStatus } from "../session/api.js";
import { t } from "../strings/index.js";
import { button, facts, field, iconButton, openDialog, openForm, select } from "../ui/controls.js";
import { announce, fill, h } from "../ui/dom.js";
import { onlyOnce } from "./open-ticket.js";
import { assigneeOptions, priorityOptions, teamOptions } from "./options.js";

/** @import { Api } from "../session/api.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Row, TicketWork } from "../wire.js" */
/** @import { Options } from "./options.js" */
/** @import { Desk } from "./screen.js" */
/** @import { Selection } from "./selection.js" */

/** @typedef {{ row: Row, why: string }} Refusal */

/** How many requests are under way at a time. */
const AT_ONCE = 4;

/**
 * @param {Desk} desk
 * @param {Selection} selection
 * @param {() => Promise<unknown>} refresh
 */
export function bulkBar({ session: { api, me }, colleagues }, selection, refresh) {
  const count = h("strong");
  const joiner = button(t.join, join);
  const buttons = [
    button(t.assign, assign),
    button(t.priority, () => set(t.priority, "priority", priorityOptions(), "normal")),
    me.teams.length > 1 &&
      button(t.team, () => set(t.team, "team", teamOptions(me), selection.rows[0].team)),
    joiner,
    button(t.moves.Finished, finish),
  ];
  const clear = iconButton("close", t.clearSelection, () => selection.clear());
  const attributes = {
    class: "bulk",
    role: "group",
    "aria-label": t.selectedTickets,
    hidden: true,
  };
  const element = h("div", attributes, count, h("div", { class: "actions" }, buttons), clear);
  selection.addEventListener("change", () => {
    const { length } = selection.rows;
    if (length === 0 && element.matches(":focus-within")) element.parentElement?.focus();
    element.hidden = length === 0;
    joiner.hidden = length < 2;
    fill(count, t.selected(length));
  });

  async function assign() {
    const teams = selection.rows.map(({ team }) => team);
    set(t.assignee, "assignee", assigneeOptions(me, await colleagues, teams), me.user_id);
  }

  /**
   * @param {string} label
   * @param {"assignee" | "priority" | "team"} name
   * @param {Options} options
   * @param {string} first
   */
  function set(label, name, options, first) {
    const picker = select(options, first);
    ask(t.changeTickets, t.apply, [field(label, picker)], () => ({ [name]: picker.value || null }));
  }

  function finish() {
    const reply = h("textarea", { rows: 3 });
    const fields = [field(t.replyToEach, reply), h("p", { class: "hint" }, t.finishHint)];
    ask(t.finishTickets, t.moves.Finished, fields, () => ({
      finish: true,
      comment: reply.value.trim() || undefined,
    }));
  }

  function join() {
    // First comes one that others are joined to already, or else the oldest.
    const rows = selection.rows.sort(
      (a, b) => b.joined - a.joined || Date.parse(a.time) - Date.parse(b.time),
    );
    const picker = select(
      rows.map(({ ticket_id, content }) => [ticket_id, `${content} (${ticket_id})`]),
    );
    const fields = [field(t.mainTicket, picker), h("p", { class: "hint" }, t.joinHint)];
    ask(t.joinTickets, t.join, fields, () => ({ joined_to: picker.value }));
  }

  /**
   * @param {(count: number) => string} title
   * @param {string} yes
   * @param {Child[]} fields
   * @param {() => TicketWork} read
   */
  function ask(title, yes, fields, read) {
    const ticked = selection.rows;
    const progress = h("progress", { hidden: true, "aria-label": t.working });
    const dialog = openForm(
      { title: title(ticked.length), yes },
      [...fields, progress],
      async () => {
        const body = read();
        const rows = ticked.filter((row) => row.ticket_id !== body.joined_to);
        Object.assign(progress, { hidden: false, max: rows.length, value: 0 });
        // Closing the dialog stops what has not been started.
        const { done, refusals } = await changeEach(
          api,
          rows,
          body,
          () => (progress.value++, dialog.open),
        );
        await refresh();
        dialog.close();
        selection.clear(rows.filter((row) => !done.includes(row)).map((row) => row.ticket_id));
        if (done.length === rows.length) announce(t.changedTickets(done.length, rows.length));
        else account(t.changedTickets(done.length, rows.length), refusals);
      },
    );
  }

  return element;
}

/**
 * @param {Api} api
 * @param {Row[]} rows
 * @param {TicketWork} body
 * @param {() => boolean} goesOn Asked after each.
 */
async function changeEach(api, rows, body, goesOn) {
  /** @type {{ done: Row[], refusals: Refusal[] }} */
  const result = { done: [], refusals: [] };
  const left = [...rows];
  async function worker() {
    for (let row; (row = left.shift());) {
      try {
        await api.send("PATCH", `tickets/${row.ticket_id}`, {
          body,
          headers: onlyOnce(row.version),
        });
        result.done.push(row);
      } catch (cause) {
        result.refusals.push({
          row,
          why: hasStatus(cause, 412) ? t.changedSinceTicked : explain(cause),
        });
      }
      if (!goesOn()) return;
    }
  }
  // Every join also writes to the main ticket, so these would only get in each other's way.
  await Promise.all(Array.from({ length: body.joined_to ? 1 : AT_ONCE }, worker));
  return result;
}

/**
 * @param {string} title
 * @param {Refusal[]} refusals
 */
function account(title, refusals) {
  /** @type {[string, Child][]} */
  const rows = refusals.map(({ row, why }) => [
    row.ticket_id,
    h("div", {}, row.content, h("p", { class: "error" }, why)),
  ]);
  openDialog(title, h("p", { class: "hint" }, t.restStayTicked), facts(rows));
}
