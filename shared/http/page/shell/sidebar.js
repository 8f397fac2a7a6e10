// The company's name, the ways to each screen, and past conversations.

import { t } from "../strings/index.js";
import { choice } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { teamName } from "../ui/records.js";
import { repeat } from "../ui/waiting.js";
import { currentRoute, href } from "./route.js";
import { openSettings } from "./settings.js";

/** @import { IconName } from "../ui/icons.js" */
/** @import { Conversation } from "../wire.js" */
/** @import { Session } from "../session/session.js" */

/** @param {string} company */
export function brand(company) {
  const words = h("span", {}, h("strong", {}, company), h("small", {}, t.helpDesk));
  return h("div", { class: "brand" }, h("span", { class: "logo" }, icon("bell")), words);
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {() => void} redraw
 */
export function sidebar(session, signal, redraw) {
  const { api, me, identity, sendQueue } = session;
  const conversations = pagedList({
    load: (cursor) => api.get("conversations", { cursor, limit: 25 }, signal),
    key: (/** @type {Conversation} */ it) => it.conversation_id + it.title + it.unread,
    row({ conversation_id, title, unread }) {
      const attributes = { class: "nav-link", href: href("chat", conversation_id), title };
      const mark = unread && h("span", { class: "unread", role: "img", "aria-label": t.unread });
      return h("li", {}, marked(h("a", attributes, h("span", {}, title || t.conversation), mark)));
    },
    empty: h("p", { class: "hint" }, t.noConversations),
  });
  sendQueue.addEventListener("started", conversations.refresh, { signal });
  session.events.addEventListener("conversations", conversations.refresh, { signal });
  void repeat(30_000, signal, conversations.refresh);

  const onclick = () => openSettings(session, redraw);
  const who = identity.person?.name ?? identity.person?.email;
  const settings = h("span", {}, t.settings, who && h("small", {}, who));
  const element = h(
    "nav",
    { class: "sidebar", "aria-label": t.menu },
    brand(me.company),
    link("plus", t.newChat, "chat"),
    link("ticket", t.requests, "requests"),
    session.worksOnTickets && link("inbox", t.staffDesk, "staff"),
    h("h2", {}, t.conversations),
    h("div", { class: "history" }, conversations.element),
    roleSwitch(session),
    h("button", { type: "button", class: "nav-link", onclick }, icon("settings"), settings),
  );
  return { element, markCurrent: () => element.querySelectorAll("a").forEach(marked) };
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {string} screen
 */
function link(name, label, screen) {
  return h("a", { class: "nav-link", href: href(screen) }, icon(name), h("span", {}, label));
}

/** @param {HTMLAnchorElement} anchor */
function marked(anchor) {
  const [screen = "chat", id] = currentRoute();
  const current = screen === "chat" && id ? href(screen, id) : href(screen);
  anchor.ariaCurrent = anchor.hash === current ? "page" : null;
  return anchor;
}

/** @param {Session} session */
function roleSwitch({ identity: { roles } }) {
  if (!roles) return null;
  /** @type {[string, string][]} */
  const options = [
    ["employee", t.employee],
    ["staff", t.staff],
  ];
  for (const team of roles.teams) options.push([`team ${team}`, teamName(team)]);
  return choice(t.viewAs, options, roles.current, (role) => {
    roles.become(role);
    history.replaceState(null, "", href(role === "employee" ? "chat" : "staff"));
    location.reload();
  });
}
