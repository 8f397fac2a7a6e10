// One ticket, as staff work on it: its facts, its comments, and the moves that its status allows.

import { ApiError, explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { askFirst, button, errorLine, facts, field } from "../ui/controls.js";
import { announce, fill, h, reconcile } from "../ui/dom.js";
import {
  comments,
  contactRows,
  description,
  statusBadge,
  teamName,
  teamTag,
} from "../ui/records.js";
import { timestamp } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { draftBox } from "./draft-box.js";
import { handoverPanel } from "./handover.js";
import { mailPanel } from "./mail-origin.js";

/** @import { Keyed } from "../ui/dom.js" */
/** @import { Ticket } from "../wire.js" */
/** @import { Session } from "../session/session.js" */

/** @type {Partial<Record<string, "Resolving" | "Finished">>} */
const NEXT = { Pending: "Resolving", Resolving: "Finished" };

/**
 * @param {Session} session
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {() => unknown} onChange
 */
export function ticketPanel(session, id, signal, onChange) {
  const path = `tickets/${encodeURIComponent(id)}`;
  const element = h("article", { class: "ticket", tabindex: -1 });
  const error = errorLine();
  const comment = draftBox(session.drafts, `comment ${id}`);

  /** @param {string} why The ticket cannot be shown, or no longer. */
  function leave(why) {
    reconcile(element, [{ key: why, build: () => h("p", { class: "hint", role: "status" }, why) }]);
  }

  /** @param {number} position */
  function redact(position) {
    const words = { question: t.redactQuestion, warning: t.redactWarning, yes: t.redact };
    askFirst({ ...words, no: t.cancel }, async () => {
      show(await session.api.send("POST", `${path}/comments/${position}/redact`));
    });
  }

  async function load() {
    try {
      show(await session.api.get(path, {}, signal));
    } catch (cause) {
      const isGone = cause instanceof ApiError && cause.status === 404;
      if (isGone) leave(t.noSuchTicket);
      else if (!element.firstChild) fill(element, h("p", { class: "error" }, explain(cause)));
    }
  }

  /**
   * @param {{ status?: string, priority?: string, comment?: string, category?: string, team?: string, requester?: string }} body
   */
  async function work(body) {
    const [method, target] = body.category ? ["PUT", `${path}/category`] : ["PATCH", path];
    const key = body.comment ? `${comment.key()} ${body.status ?? "comment"}` : crypto.randomUUID();
    try {
      show(await session.api.send(method, target, { body, headers: { "Idempotency-Key": key } }));
    } catch (cause) {
      // Most likely its owner or a colleague changed it first.
      await load();
      throw cause;
    }
    if (body.comment) comment.clear();
    announce(t.ticketUpdated);
    if (document.activeElement === document.body) element.focus({ preventScroll: true });
    onChange();
  }

  /** @param {string} [status] A comment that is typed goes along with the move, in one mail. */
  function submit(status) {
    return work({ status, comment: comment.text() || undefined });
  }

  /** @param {Ticket} ticket */
  function show(ticket) {
    const { conversation_id, mail, status, priority, team, updated_at } = ticket;
    // Its mover may no longer read it.
    if (!ticket.content) return leave(t.movedTo(teamName(team)));
    const next = NEXT[status];
    /** @type {(Keyed | null | undefined | "")[]} */
    const parts = [
      { key: `head ${status} ${updated_at}`, build: () => head(ticket, session) },
      conversation_id && {
        key: "handover",
        build: () => handoverPanel(session, conversation_id, signal),
      },
      mail && {
        key: `mail ${status} ${mail.category} ${mail.needs_human} ${ticket.email}`,
        build: () =>
          mailPanel(mail, ticket, next ? session.me.categories : [], (change) =>
            error.attempt(() => work(change)),
          ),
      },
      {
        key: `comments ${ticket.comments.map((it) => it.redacted)}`,
        build: () => h("div", {}, comments(ticket, session.api, redact)),
      },
      next && { key: "comment", build: () => commentField(ticket) },
      next && { key: `moves ${status} ${priority} ${team}`, build: () => moves(ticket, next) },
      { key: "error", build: () => error.element },
    ];
    reconcile(
      element,
      parts.flatMap((part) => part || []),
    );
  }

  /** @param {Ticket} ticket */
  function commentField({ email }) {
    const hint = h("p", { class: "hint" }, email ? t.commentHint : t.commentHintNoEmail);
    return h("div", { class: "stacked tight" }, field(t.comment, comment.input), hint);
  }

  /**
   * @param {Ticket} ticket
   * @param {"Resolving" | "Finished"} next
   */
  function moves(ticket, next) {
    /** @type {[string, string][]} */
    const teams = session.me.teams.map(({ name, confidential }) => [
      name,
      confidential ? t.confidentialTo(teamName(name)) : teamName(name),
    ]);
    const words = {
      question: t.cancelQuestion,
      warning: t.cancelWarning,
      yes: t.moves.Canceled,
      no: t.keepTicket,
    };
    return h(
      "div",
      { class: "actions" },
      button(t.moves[next], () => error.attempt(() => submit(next)), "primary"),
      button(t.addComment, () => (comment.text() ? error.attempt(submit) : comment.input.focus())),
      button(t.moves.Canceled, () => askFirst(words, () => submit("Canceled")), "danger"),
      field(t.priority, picker(ticket, "priority", Object.entries(t.priorities))),
      teams.length > 1 && field(t.team, picker(ticket, "team", teams)),
    );
  }

  /**
   * @param {Ticket} ticket
   * @param {"priority" | "team"} name
   * @param {[string, string][]} choices
   */
  function picker(ticket, name, choices) {
    const options = choices.map(([value, label]) =>
      h("option", { value, selected: value === ticket[name] }, label),
    );
    const onchange = async () => {
      await error.attempt(() => work({ [name]: select.value }));
      select.value = ticket[name];
      /** @type {HTMLElement | null} */ (element.querySelector(`select[name=${name}]`))?.focus();
    };
    /** @type {HTMLSelectElement} */
    const select = h("select", { name, onchange }, options);
    return select;
  }

  void load();
  void repeat(15_000, signal, load);
  return element;
}

/**
 * @param {Ticket} ticket
 * @param {Session} session
 */
function head(ticket, { api }) {
  const text = description(ticket, api);
  // A handover's description repeats the transcript, which is shown below it.
  const summary = h("summary", {}, t.description);
  return h(
    "div",
    { class: "stacked" },
    h(
      "div",
      { class: "byline" },
      h("code", {}, ticket.ticket_id),
      statusBadge(ticket),
      teamTag(ticket),
    ),
    h("h2", {}, ticket.content),
    facts([
      [t.opened, timestamp(ticket.time)],
      [t.priority, !NEXT[ticket.status] && t.priorities[ticket.priority]],
      [t.userId, !ticket.mail && ticket.user_id],
      ...contactRows(ticket),
    ]),
    ticket.conversation_id ? h("details", {}, summary, text) : text,
  );
}
