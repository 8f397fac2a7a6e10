// The ways from a request into the chat.

import { NEW_CHAT } from "../chat/screen.js";
import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";

/** @import { LocalStore } from "../session/storage.js" */

/** @param {string} id */
export function conversationLink(id) {
  return h("a", { class: "button", href: href("chat", id) }, t.openConversation);
}

/**
 * @param {LocalStore} drafts
 * @param {string} message Typed into a new chat, and left for the user to send.
 */
export function cancelLink(drafts, message) {
  const onclick = () => drafts.set(NEW_CHAT, message);
  return h("a", { class: "button", href: href("chat"), onclick }, t.cancelInChat);
}
