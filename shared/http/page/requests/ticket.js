// One of the user's own tickets: whose move it is, the thread, and a box to answer in.

import { explain, hasStatus } from "../session/api.js";
import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { draftBox } from "../tickets/draft-box.js";
import { describe, entriesOf, entryLines, openingLine } from "../tickets/thread.js";
import { button, emptyState, errorLine, facts, field } from "../ui/controls.js";
import { announce, h, keyed, reconcile } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { contactRows, isOpen, statusBadge, teamName, teamTag } from "../ui/records.js";
import { dayAndTime } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { cancelLink, conversationLink } from "./links.js";

/** @import { Screen } from "../shell/shell.js" */
/** @import { Ticket } from "../wire.js" */

/** @param {Ticket} ticket */
export function ownBadge(ticket) {
  const isAsked = ticket.waiting_for === "requester";
  return isAsked ? h("span", { class: "badge asked" }, t.waitingForYou) : statusBadge(ticket);
}

/**
 * What the requester can expect next.
 * @param {Ticket} ticket
 */
export function expectation({ waiting_for, due_at, overdue }) {
  if (!waiting_for) return t.closedHint;
  if (waiting_for === "requester") return t.waitingForYouHint;
  if (!due_at) return t.withHelpDesk;
  return (overdue ? t.answerLate : t.answerBy)(dayAndTime(due_at));
}

/** @type {Screen} */
export function ownTicketScreen({ session, route, signal, setTitle }) {
  const { api, drafts } = session;
  const [id] = route;
  /** @type {Ticket | undefined} */
  let shown;
  /** Why the user is now looking at another ticket than the one that they wrote to. */
  const moved = drafts.get(`why ${id}`);
  drafts.set(`why ${id}`, undefined);
  const error = errorLine();
  const submit = () => (box.isEmpty() ? box.input.focus() : error.attempt(send));
  const box = draftBox(session, `answer ${id}`, { onSubmit: submit });
  const form = h(
    "div",
    { class: "stacked tight" },
    field(t.reply, box.input),
    box.tray.element,
    h("div", { class: "actions" }, button(t.send, submit, "primary"), box.tray.button),
    error.element,
  );
  const thread = h("ol", { class: "thread", "aria-label": t.thread });
  const page = h("article", { class: "stacked own-ticket" });
  const back = h(
    "a",
    { class: "button quiet back", href: href("requests") },
    icon("back"),
    t.requests,
  );
  const element = h("div", { class: "sheet" }, h("div", { class: "column" }, back, page));
  box.tray.acceptFilesOn(element);

  async function load() {
    try {
      show(await api.get(`tickets/${encodeURIComponent(id)}`, {}, signal));
    } catch (cause) {
      const why = hasStatus(cause, 404) ? t.noSuchTicket : !shown && explain(cause);
      if (why) reconcile(page, [keyed(why, () => emptyState("alert", why))]);
    }
  }

  async function send() {
    /** @type {Ticket | false} */
    const ticket = await box.send(({ key, ...body }) => {
      const headers = { "Idempotency-Key": key };
      return api.send("POST", `tickets/${encodeURIComponent(id)}/comments`, { body, headers });
    });
    if (!ticket || signal.aborted) return;
    const { ticket_id: landed, confidential, team } = ticket;
    if (landed === shown?.ticket_id) return (announce(t.sent), show(ticket));
    const isReport = confidential && !shown?.confidential;
    const why = isReport ? t.becameReport(landed, teamName(team)) : t.becameFollowUp(landed);
    announce(why);
    drafts.set(`why ${landed}`, why);
    location.assign(href("requests", landed));
  }

  /** @param {Ticket} whole */
  function show(whole) {
    // Staff get these with their own tickets too, but here they are requesters.
    const ticket = { ...whole, notes: undefined, history: undefined };
    if (shown && ticket.version < shown.version) return;
    if (ticket.waiting_for !== shown?.waiting_for)
      session.events.dispatchEvent(new Event("tickets"));
    for (const entry of shown ? entriesOf(ticket).slice(shown.comments.length) : []) {
      if (entry.kind === "comment" && entry.by_staff)
        announce(`${describe(entry, t.you)} ${entry.text}`);
    }
    shown = ticket;
    const reader = { api, requester: t.you };
    const next = expectation(ticket);
    const look = ticket.waiting_for === "requester" ? "notice warning" : "notice";
    reconcile(thread, [openingLine(ticket, reader), ...entryLines(ticket, reader)]);
    reconcile(page, [
      keyed(ticket.version, () => head(ticket)),
      moved && keyed(moved, () => h("div", { class: "notice" }, icon("ticket"), h("p", {}, moved))),
      keyed("thread", () => thread),
      keyed(next, () => h("div", { class: look }, icon("clock"), h("p", {}, next))),
      keyed("form", () => form),
      keyed(["links", isOpen(ticket)], () => links(ticket)),
    ]);
  }

  /** @param {Ticket} ticket */
  function links(ticket) {
    const { ticket_id, conversation_id } = ticket;
    const cancel = isOpen(ticket) && cancelLink(drafts, t.cancelTicketMessage(ticket_id));
    const details = facts([[t.priority, t.priorities[ticket.priority]], ...contactRows(ticket)]);
    const actions = h(
      "div",
      { class: "actions" },
      conversation_id && conversationLink(conversation_id),
      cancel,
    );
    return h("footer", { class: "stacked" }, details, actions);
  }

  setTitle(t.requests);
  void load();
  void repeat(5_000, signal, load);
  return { element };
}

/** @param {Ticket} ticket */
function head(ticket) {
  const { ticket_id, content, follows } = ticket;
  const earlier =
    follows &&
    h("a", { href: href("requests", follows), "data-focus": "follows" }, t.follows(follows));
  const byline = [h("code", {}, ticket_id), statusBadge(ticket), teamTag(ticket), earlier];
  return h(
    "div",
    { class: "stacked tight" },
    h("div", { class: "byline" }, byline),
    h("h2", {}, content),
  );
}
