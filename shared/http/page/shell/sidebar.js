// The company's name, the ways to each screen, and past conversations.

import { RECENT_TICKETS } from "../requests/screen.js";
import { t } from "../strings/index.js";
import { field, select } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { teamName } from "../ui/records.js";
import { repeat } from "../ui/waiting.js";
import { currentRoute, href } from "./route.js";
import { openSettings } from "./settings.js";

/** @import { IconName } from "../ui/icons.js" */
/** @import { Conversation, List, Ticket } from "../wire.js" */
/** @import { Handovers } from "../staff/handovers.js" */
/** @import { Session } from "../session/session.js" */

/** @param {string} company */
export function brand(company) {
  const words = h("span", {}, h("strong", {}, company), h("small", {}, t.helpDesk));
  return h("div", { class: "brand" }, h("span", { class: "logo" }, icon("bell")), words);
}

/**
 * @param {Session} session
 * @param {Handovers} handovers
 * @param {AbortSignal} signal
 * @param {() => void} redraw
 */
export function sidebar(session, handovers, signal, redraw) {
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

  const [asked, live] = [counter(t.ticketsWaitForYou), counter(t.peopleWaiting)];
  async function countAsked() {
    /** @type {List<Ticket> | null} */
    const page = await api.get("tickets", { limit: RECENT_TICKETS }, signal).catch(() => null);
    if (page) asked.show(page.items.filter((it) => it.waiting_for === "requester").length);
  }
  void countAsked();
  void repeat(30_000, signal, countAsked);
  session.events.addEventListener("tickets", countAsked, { signal });
  handovers.addEventListener("change", () => live.show(handovers.count), { signal });

  const onclick = () => openSettings(session, redraw);
  const who = identity.person?.name ?? identity.person?.email;
  const settings = h("span", {}, t.settings, who && h("small", {}, who));
  const element = h(
    "nav",
    { class: "sidebar", "aria-label": t.menu },
    brand(me.company),
    link("plus", t.newChat, "chat"),
    link("ticket", t.requests, "requests", asked.element),
    session.worksOnTickets && link("inbox", t.staffDesk, "staff", live.element),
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
 * @param {Element} [mark]
 */
function link(name, label, screen, mark) {
  return h("a", { class: "nav-link", href: href(screen) }, icon(name), h("span", {}, label), mark);
}

/**
 * A number beside a link, hidden while it is 0.
 * @param {(count: number) => string} describe
 */
function counter(describe) {
  const element = h("span", { class: "counter", role: "img", hidden: true });
  /** @param {number} count */
  function show(count) {
    element.hidden = count === 0;
    element.title = element.ariaLabel = describe(count);
    fill(element, String(count));
  }
  return { element, show };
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
  const options = roles.people.map(({ id, name, group, team }) => {
    const words = team ? [t.team, teamName(team)] : [group ? t.staff : t.employee, name];
    return [id, words.filter(Boolean).join(": ")];
  });
  const picker = select(options, roles.current);
  picker.addEventListener("change", () => {
    roles.become(picker.value);
    history.replaceState(
      null,
      "",
      href(roles.people[picker.selectedIndex].group ? "staff" : "chat"),
    );
    location.reload();
  });
  return field(t.viewAs, picker);
}
