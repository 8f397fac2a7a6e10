// What was said before a handover, folded, and the way to give the conversation back.

import { earlierLine, messageLine } from "../chat/message.js";
import { Thread } from "../chat/thread.js";
import { explain, hasStatus } from "../session/api.js";
import { t } from "../strings/index.js";
import { button, errorLine } from "../ui/controls.js";
import { h, keyed, reconcile } from "../ui/dom.js";

/** @import { Message } from "../wire.js" */
/** @import { OpenTicket } from "./open-ticket.js" */

/**
 * @param {OpenTicket} work
 * @param {string} conversationId
 */
export function transcriptLine(work, conversationId) {
  const { session, signal } = work;
  const lines = h("ol", { class: "lines", "aria-label": t.messages });
  const foot = h("div", { class: "actions" });
  const error = errorLine();
  const thread = new Thread(session.api, conversationId, { signal, onChange: render });
  const handBack = () => error.attempt(() => thread.handBack().then(() => work.changedElsewhere()));

  /** @param {Message} message */
  function isInThread({ role, text }) {
    const isComment = work.ticket?.comments.some((comment) => comment.text === text);
    return role === "staff" || (role === "user" && isComment);
  }

  function render() {
    const { messages, conversation, trouble } = thread;
    const before = messages.filter((message) => !isInThread(message));
    reconcile(lines, [
      ...earlierLine(thread),
      ...before.map((it) => keyed(it.position, () => messageLine(it, t.requester, session.api))),
    ]);
    const isLive =
      Boolean(conversation?.with_human) && conversation?.with_human === work.ticket?.ticket_id;
    const state = isLive ? t.inChat : t.handedBack;
    const note = hasStatus(trouble, 404)
      ? t.noSuchConversation
      : trouble
        ? explain(trouble)
        : state;
    reconcile(foot, [
      keyed(note, () => h("p", { class: "hint", role: "status" }, note)),
      isLive && keyed("hand back", () => button(t.handBack, handBack)),
    ]);
  }

  const fold = h("details", {}, h("summary", {}, t.saidBefore), lines);
  return h("li", { class: "fold" }, fold, foot, error.element);
}
