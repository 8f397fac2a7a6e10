// The frame around every screen: the sidebar, the title, and which screen the address names.

import { chatScreen } from "../chat/screen.js";
import { requestsScreen } from "../requests/screen.js";
import { linkScreen } from "../session/link-screen.js";
import { Handovers } from "../staff/handovers.js";
import { staffScreen } from "../staff/screen.js";
import { t } from "../strings/index.js";
import { button, iconButton } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { currentRoute, href } from "./route.js";
import { sidebar } from "./sidebar.js";

/** @import { Session } from "../session/session.js" */

/**
 * @typedef {object} Stage What a screen is given.
 * @property {Session} session
 * @property {Handovers} handovers
 * @property {string[]} route The parts of the address after the screen's name.
 * @property {AbortSignal} signal Aborts when the user leaves the screen.
 * @property {(title: string) => void} setTitle
 * @property {(route: string[]) => void} replaceRoute Changes the address but keeps the screen.
 *
 * @typedef {(stage: Stage) => { element: Element, tools?: Element, focus?: HTMLElement }} Screen
 */

/** @type {Map<string, Screen>} */
const SCREENS = new Map([
  ["chat", chatScreen],
  ["link", linkScreen],
  ["requests", requestsScreen],
  ["staff", staffScreen],
]);

/**
 * @param {Element} root
 * @param {Session} session
 * @param {AbortSignal} lifetime
 * @param {() => void} redraw Builds the shell again, as after a change of language.
 */
export function showShell(root, session, lifetime, redraw) {
  const title = h("h1", { tabindex: -1 });
  const tools = h("div");
  const content = h("div", { class: "content" });
  const menu = iconButton("menu", t.menu, () => setDrawer(true));
  menu.classList.add("menu");
  const main = h("main", {}, h("header", { class: "bar" }, menu, title, tools), content);
  const handovers = new Handovers(session, lifetime);
  const side = sidebar(session, handovers, lifetime, redraw);
  const shade = h("div", { class: "shade", onclick: () => setDrawer(false) });
  const skip = button(t.skip, () => title.focus(), "skip");
  const frame = h("div", { class: "frame" }, skip, side.element, shade, main);
  let leaving = new AbortController();

  /** @param {boolean} open On a narrow screen the sidebar slides over the content. */
  function setDrawer(open) {
    const wasOpen = main.inert;
    frame.classList.toggle("drawer-open", open);
    main.inert = open;
    menu.ariaExpanded = String(open);
    if (open) side.element.querySelector("a")?.focus();
    else if (wasOpen) menu.focus();
  }

  function nameTab() {
    const waiting = handovers.count > 0 && `(${handovers.count}) ${t.live}`;
    document.title = [waiting, title.textContent, session.me.company].filter(Boolean).join(" · ");
  }

  function showScreen() {
    leaving.abort();
    leaving = new AbortController();
    const [name = "chat", ...route] = currentRoute();
    const screen = (SCREENS.get(name) ?? chatScreen)({
      session,
      handovers,
      route,
      signal: AbortSignal.any([lifetime, leaving.signal]),
      setTitle(text) {
        if (title.textContent !== text) title.textContent = text;
        nameTab();
      },
      replaceRoute(parts) {
        history.replaceState(null, "", href(...parts));
        side.markCurrent();
      },
    });
    fill(content, screen.element);
    fill(tools, screen.tools);
    side.markCurrent();
    setDrawer(false);
    (screen.focus ?? title).focus();
  }

  const options = { signal: lifetime };
  handovers.addEventListener("change", nameTab, options);
  addEventListener("hashchange", showScreen, options);
  matchMedia("(width <= 56rem)").addEventListener("change", () => setDrawer(false), options);
  frame.addEventListener("keydown", (event) => event.key === "Escape" && setDrawer(false));
  side.element.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("a")) setDrawer(false);
  });
  fill(root, frame);
  showScreen();
}
