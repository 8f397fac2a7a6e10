// A conversation that was handed over: staff read it, reply in it, and hand it back.

import { earlierLine, messageLine } from "../chat/message.js";
import { scroller } from "../chat/scroller.js";
import { Thread } from "../chat/thread.js";
import { ApiError, explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { button, errorLine, field } from "../ui/controls.js";
import { announce, h, reconcile } from "../ui/dom.js";
import { draftBox } from "./draft-box.js";

/** @import { Session } from "../session/session.js" */

/**
 * @param {Session} session
 * @param {string} conversationId
 * @param {AbortSignal} signal
 */
export function handoverPanel({ api, drafts }, conversationId, signal) {
  const transcript = scroller();
  const foot = h("div", { class: "panel-foot" });
  const error = errorLine();
  const reply = draftBox(drafts, `reply ${conversationId}`);
  const thread = new Thread(api, conversationId, { signal, onChange: render });
  let heard = Infinity;

  function render() {
    const { messages, conversation, trouble } = thread;
    const lines = messages.map((message) => ({
      key: String(message.position),
      build: () => messageLine(message, t.requester),
    }));
    transcript.show([...earlierLine(thread), ...lines]);
    for (const { position, role, text } of messages) {
      if (position > heard && role === "user") announce(`${t.requester}: ${text}`);
    }
    heard = messages.at(-1)?.position ?? Infinity;

    const isGone = trouble instanceof ApiError && trouble.status === 404;
    const state = conversation?.with_human ? "" : t.handedBack;
    const note = isGone ? t.noSuchConversation : trouble ? explain(trouble) : state;
    reconcile(foot, [
      ...(conversation?.with_human ? [{ key: "form", build: form }] : []),
      ...(note
        ? [{ key: note, build: () => h("p", { class: "hint", role: "status" }, note) }]
        : []),
      { key: "error", build: () => error.element },
    ]);
  }

  async function send() {
    if (!reply.text()) return reply.input.focus();
    await thread.replyAsStaff(reply.text(), reply.key());
    reply.clear();
    transcript.toEnd();
  }

  function form() {
    const buttons = [
      button(t.send, () => error.attempt(send), "primary"),
      button(t.handBack, () => error.attempt(() => thread.handBack())),
    ];
    const actions = h("div", { class: "actions" }, buttons);
    return h("div", { class: "stacked" }, field(t.reply, reply.input), actions);
  }

  return h("section", { class: "panel" }, h("h3", {}, t.conversation), transcript.element, foot);
}
