// One ticket, as staff work on it: its head, its thread and the reply box.

import { scroller } from "../chat/scroller.js";
import { t } from "../strings/index.js";
import { entryLines, openingLine, requesterName } from "../tickets/thread.js";
import { askFirst, button, errorLine } from "../ui/controls.js";
import { announce, h, keyed, reconcile } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { isOpen } from "../ui/records.js";
import { relatedTickets } from "./related.js";
import { mailPanel } from "./mail-origin.js";
import { OpenTicket, unlessStale } from "./open-ticket.js";
import { replyBox } from "./reply-box.js";
import { ticketHead } from "./ticket-head.js";
import { transcriptLine } from "./transcript.js";

/** @import { StaffMember, MailOrigin, Ticket } from "../wire.js" */
/** @import { Desk } from "./screen.js" */

/**
 * @param {Desk} desk Its signal aborts when the ticket is closed.
 * @param {string} id
 * @param {object} queue
 * @param {() => unknown} queue.refresh
 * @param {(id: string) => void} queue.open
 */
export function ticketPanel({ session, signal, colleagues }, id, { refresh, open }) {
  const { api, me } = session;
  const work = new OpenTicket(session, id, signal);
  const reply = replyBox(work);
  const head = ticketHead(work, reply.cancel);
  const related = relatedTickets(work, open, () => head.change({ joined_to: null }));
  const thread = scroller(t.thread);
  const notices = h("div", { role: "alert" });
  const foot = h("div", { class: "ticket-foot" }, notices, reply.element);
  const element = h("article", { class: "ticket", tabindex: -1 });
  /** @type {StaffMember[]} */
  let people = [];
  let heard = Infinity;

  function render() {
    const { ticket, gone } = work;
    const hadFocus = element.contains(document.activeElement);
    if (gone)
      reconcile(element, [keyed(gone, () => h("p", { class: "empty", role: "status" }, gone))]);
    else if (ticket) show(ticket);
    const lost =
      document.activeElement === document.body || document.activeElement?.closest("[hidden]");
    if (hadFocus && lost) element.focus({ preventScroll: true });
  }

  /** @param {Ticket} ticket */
  function show(ticket) {
    const { conversation_id, mail, comments } = ticket;
    const reader = { api, requester: requesterName(ticket), redact };
    const contact = [ticket.email ?? (!mail && ticket.user_id), ticket.customer_phone];
    const parts = [head.element, related.element, thread.element, foot];
    reconcile(
      element,
      parts.map((part, at) => keyed(at, () => part)),
    );
    head.show(ticket, people);
    related.show(ticket);
    reply.show(ticket, related.count());
    reconcile(notices, [notice(ticket)]);
    thread.show([
      ...(mail ? [mailLine(ticket, mail)] : []),
      openingLine(
        ticket,
        reader,
        contact.filter((it) => it && it !== reader.requester).join(" · "),
      ),
      ...(conversation_id
        ? [keyed("transcript", () => transcriptLine(work, conversation_id))]
        : []),
      ...entryLines(ticket, reader),
      ...(isOpen(ticket) ? [keyed("suggestion", () => h("li", {}, reply.suggestion))] : []),
    ]);
    for (const { by_staff, text } of comments.slice(heard)) {
      if (!by_staff) announce(`${reader.requester}: ${text}`);
    }
    heard = comments.length;
  }

  /**
   * Tells what happened while the user wrote, or why their change was refused.
   * @param {Ticket} ticket
   */
  function notice({ assignee, assignee_name }) {
    const news = reply.isEmpty() ? [] : work.news;
    if (news.length === 0 && !work.refusal) return null;
    const lead =
      news.length > 0 ? t.changedMeanwhile : reply.isEmpty() ? t.notDoneStale : t.notSentStale;
    const holder = assignee && assignee !== me.user_id && t.hasIt(assignee_name ?? assignee);
    const told = (news.length > 0 ? news : (work.refusal ?? [])).slice(-4);
    const text = [...told, holder].filter(Boolean).join(" ");
    return keyed([lead, text], () => {
      const words = h("p", {}, h("strong", {}, lead), " ", text);
      return h(
        "div",
        { class: "notice warning" },
        icon("alert"),
        words,
        button(t.gotIt, () => work.acknowledge()),
      );
    });
  }

  /**
   * @param {Ticket} ticket
   * @param {MailOrigin} mail
   */
  function mailLine(ticket, mail) {
    return keyed([mail, isOpen(ticket), ticket.email, ticket.copied], () => {
      const error = errorLine();
      const panel = mailPanel(mail, ticket, isOpen(ticket) ? me.categories : [], (body) =>
        error.attempt(async () => {
          if (!body.category) return unlessStale(work.change(body));
          await api.send("PUT", `${work.path}/category`, { body });
          await work.changedElsewhere();
        }),
      );
      return h("li", {}, panel, error.element);
    });
  }

  /** @param {number} position */
  function redact(position) {
    const words = { question: t.redactQuestion, warning: t.redactWarning, yes: t.redact };
    askFirst({ ...words, no: t.cancel }, async () => {
      await api.send("POST", `${work.path}/comments/${position}/redact`);
      await work.changedElsewhere();
    });
  }

  /** @param {() => unknown} action */
  const whileOpen = (action) => () => !work.gone && work.ticket && isOpen(work.ticket) && action();

  work.isWriting = () => !reply.isEmpty();
  work.addEventListener("change", render);
  work.addEventListener("refused", () => notices.scrollIntoView({ block: "nearest" }));
  work.addEventListener("worked", () => (thread.toEnd(), refresh()));
  reply.acceptFilesOn(element);
  void colleagues.then((found) => ((people = found), render()));
  return {
    element,
    reload: () => Promise.all([work.load(), related.load()]),
    reply: whileOpen(reply.reply),
    note: whileOpen(reply.note),
    suggest: whileOpen(reply.suggest),
    finish: whileOpen(reply.finish),
    take: whileOpen(() => head.change({ assignee: "me" })),
  };
}
