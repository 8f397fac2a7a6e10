// The chat: joins the thread, the send queue and the composer.

import { idsOf } from "../attachments/tray.js";
import { ApiError, explain, hasStatus } from "../session/api.js";
import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { askFirst, button, errorLine, iconButton } from "../ui/controls.js";
import { announce, h, reconcile } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { markdown } from "../ui/markdown.js";
import { composer } from "./composer.js";
import { inspector } from "./inspector.js";
import { transcriptLines } from "./lines.js";
import { speakerName } from "./message.js";
import { scroller } from "./scroller.js";
import { Thread } from "./thread.js";
import { welcome } from "./welcome.js";

/** @import { Uploaded } from "../attachments/tray.js" */
/** @import { Keyed } from "../ui/dom.js" */
/** @import { Chat, Context } from "../wire.js" */
/** @import { Screen } from "../shell/shell.js" */

/** The name of the draft of a conversation's first message. */
export const NEW_CHAT = "new";

/** @type {Screen} */
export function chatScreen({ session, route, signal, setTitle, replaceRoute }) {
  const { api, sendQueue } = session;
  /** @type {string | null} */
  let id = route[0] || null;
  let thread = id ? watch(id) : null;
  /** The position of the last message that needs no announcing. Unknown until the first load. */
  let heard = id ? null : -1;
  let detailsSent = 0;

  const transcript = scroller();
  const notices = h("div", { class: "notices", role: "status" });
  const box = composer({ session, draftName: () => id ?? NEW_CHAT, send });
  const inspection = inspector();
  const remove = iconButton("trash", t.deleteConversation, askToDelete);
  const column = h("div", { class: "chat" }, transcript.element, notices, box.element);
  const element = h("div", { class: "beside" }, column, inspection.panel);
  box.acceptFilesOn(column);

  /** @param {string} conversationId */
  function watch(conversationId) {
    const awaited = () => sendQueue.of(conversationId).flatMap((item) => item.turnId ?? []);
    return new Thread(api, conversationId, { signal, awaited, onChange: render });
  }

  /**
   * @param {Chat} chat
   * @param {Uploaded[]} [files]
   */
  function post(chat, files) {
    const after = thread?.messages.at(-1)?.position ?? -1;
    sendQueue.post({ conversationId: id, chat, files, after });
    transcript.toEnd();
  }

  /**
   * @param {string} text
   * @param {Uploaded[]} [files]
   */
  function send(text, files = []) {
    post({ message: text || undefined, attachments: idsOf(files), context: newDetails() }, files);
  }

  /**
   * What the user has changed by telling an agent must not be overwritten by older settings.
   * @returns {Context}
   */
  function newDetails() {
    const known = new Map(Object.entries(thread?.conversation ?? {}));
    const isFresh = !thread || detailsSent !== session.detailsVersion;
    detailsSent = session.detailsVersion;
    const details = Object.entries(session.details);
    return Object.fromEntries(details.filter(([name]) => isFresh || known.get(name) === null));
  }

  function render() {
    for (const item of sendQueue.of(id)) {
      if (!item.turnId || !thread?.settled.has(item.turnId)) continue;
      sendQueue.remove(item);
      // The turn may have answered a ticket that waited for the user.
      session.events.dispatchEvent(new Event("tickets"));
    }
    const hadFocus = element.contains(document.activeElement);
    const lines = transcriptLines(session, thread, sendQueue.of(id), {
      decide: (decisions) => post({ decisions }),
      withdraw(item, edit) {
        sendQueue.remove(item);
        if (edit) box.restore(item.chat.message ?? "", item.files ?? []);
        render();
      },
    });
    const isEmpty = !id && lines.length === 0;
    transcript.show(isEmpty ? [{ key: "welcome", build: () => welcome(session.me, send) }] : lines);
    reconcile(notices, thread ? noticesOf(thread) : []);
    // The button that was pressed is gone. Not the composer, which would raise a phone's keyboard.
    if (hadFocus && document.activeElement === document.body) transcript.element.focus();
    remove.hidden = !thread?.conversation;
    // Its messages have now been read, which takes the mark away.
    if (thread?.conversation?.unread) session.events.dispatchEvent(new Event("conversations"));
    inspection.show(thread?.turn ?? null);
    setTitle(thread?.conversation?.title || (id ? t.conversation : t.newChat));
    announceReplies();
  }

  function askToDelete() {
    const words = { question: t.deleteQuestion, warning: t.deleteWarning, yes: t.delete };
    askFirst({ ...words, no: t.cancel }, async () => {
      await api.send("DELETE", `conversations/${encodeURIComponent(id ?? "")}`);
      for (const item of sendQueue.of(id)) sendQueue.remove(item);
      box.discard();
      session.events.dispatchEvent(new Event("conversations"));
      location.replace(href("chat"));
    });
  }

  function announceReplies() {
    if (!thread?.conversation) return;
    for (const message of thread.messages) {
      if (heard === null || message.position <= heard || message.role === "user") continue;
      announce(`${speakerName(message)}: ${markdown(message.text).textContent}`);
    }
    heard = thread.messages.at(-1)?.position ?? -1;
  }

  /** @param {Event} event */
  function adopt(event) {
    if (id || !(event instanceof CustomEvent)) return;
    id = String(event.detail);
    box.remember();
    replaceRoute(["chat", id]);
    thread = watch(id);
  }

  sendQueue.addEventListener("started", adopt, { signal });
  sendQueue.addEventListener("change", () => (thread?.nudge(), render()), { signal });
  render();

  return {
    element,
    tools: h("div", { class: "actions" }, remove, inspection.toggle),
    focus: matchMedia("(pointer: coarse)").matches ? undefined : box.input,
  };
}

/**
 * @param {Thread} thread
 * @returns {Keyed[]}
 */
function noticesOf(thread) {
  const { trouble, conversation } = thread;
  if (trouble) {
    const build = () => h("p", { class: "notice warning" }, icon("alert"), describe(trouble));
    return [{ key: describe(trouble), build }];
  }
  const build = () => {
    const error = errorLine();
    const takeBack = button(t.takeBack, () => error.attempt(() => thread.handBack()));
    const text = h("p", {}, t.withPerson);
    return h("div", { class: "notice" }, icon("person"), text, takeBack, error.element);
  };
  return conversation?.with_human ? [{ key: "person", build }] : [];
}

/** @param {unknown} trouble */
function describe(trouble) {
  if (hasStatus(trouble, 404)) return t.noSuchConversation;
  return trouble instanceof ApiError && trouble.isTemporary ? t.reconnecting : explain(trouble);
}
