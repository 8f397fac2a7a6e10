// A list of tickets that keeps itself current, beside the one that is being worked on.

import { t } from "../strings/index.js";
import { button, emptyState } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pagedList } from "../ui/paged-list.js";
import { repeat } from "../ui/waiting.js";
import { listenForShortcuts, showShortcuts } from "./shortcuts.js";
import { ticketPanel } from "./ticket.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { List } from "../wire.js" */
/** @import { Desk } from "./screen.js" */

/**
 * @template {{ ticket_id: string }} Item
 * @param {Desk} desk Its route is the id of the open ticket, if there is one.
 * @param {object} source
 * @param {Element} source.head
 * @param {Element} [source.foot]
 * @param {(cursor: string | null) => Promise<List<Item>>} source.load
 * @param {(item: Item) => Child[]} source.cells
 * @param {(item: Item) => Element} [source.checkbox]
 * @param {(item: Item) => string} [source.key] Changes when the row must be redrawn.
 * @param {(items: Item[]) => void} [source.onShown]
 * @param {string} source.empty
 */
export function ticketBrowser(desk, { head, foot, load, cells, checkbox, key, onShown, empty }) {
  const { route, signal, replaceRoute } = desk;
  let openId = route[0] ?? "";
  /** Where the open ticket last stood, so that the next one is found after it has left the list. */
  let place = 0;
  let closing = new AbortController();
  /** @type {ReturnType<typeof ticketPanel> | null} */
  let panel = null;
  const list = pagedList({
    load,
    key,
    row,
    empty: emptyState("inbox", empty),
    onShown: (items) => (markOpen(), onShown?.(items)),
  });
  list.element.className = "queue-list";
  const detail = h("div", { class: "detail", tabindex: -1 });
  const queue = h("div", { class: "queue", tabindex: -1 }, head, list.element, foot);
  const element = h("div", { class: "split" }, queue, detail);

  /** @param {Item} item */
  function row(item) {
    const id = item.ticket_id;
    const attributes = { type: "button", class: "queue-row", value: id, "data-focus": id };
    return h(
      "li",
      {},
      checkbox?.(item),
      h("button", { ...attributes, onclick: () => open(id) }, cells(item)),
    );
  }

  function rows() {
    return [...list.element.querySelectorAll("button")].filter(({ value }) => value);
  }

  function markOpen() {
    rows().forEach((one, at) => {
      one.ariaCurrent = String(one.value === openId);
      if (one.value === openId) place = at;
    });
  }

  /** The row that the keyboard is on: the open ticket's, or else the one with the focus. */
  function currentRow() {
    const hasFocus = (/** @type {Element} */ one) => one.parentElement?.matches(":focus-within");
    return rows().find((one) => (openId ? one.value === openId : hasFocus(one)));
  }

  /** @param {1 | -1} by */
  function step(by) {
    const [all, current] = [rows(), currentRow()];
    const gap = openId ? place + Math.min(by, 0) : 0;
    const target = all[current ? all.indexOf(current) + by : Math.min(gap, all.length - 1)];
    if (!target) return;
    if (openId) open(target.value);
    else target.focus();
    target.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} id Empty to close the open ticket. */
  function open(id) {
    const previous = currentRow() ?? rows()[place] ?? queue;
    openId = id;
    markOpen();
    showRoute();
    showTicket();
    (panel?.element ?? previous).focus();
    if (id) currentRow()?.scrollIntoView({ block: "nearest" });
  }

  function showRoute() {
    replaceRoute(openId ? [openId] : []);
  }

  function showTicket() {
    closing.abort();
    closing = new AbortController();
    element.classList.toggle("has-detail", openId !== "");
    const lifetime = AbortSignal.any([signal, closing.signal]);
    panel = openId
      ? ticketPanel({ ...desk, signal: lifetime }, openId, { refresh: list.refresh, open })
      : null;
    const back = button(
      [icon("back"), h("span", {}, t.backToQueue), icon("close")],
      () => open(""),
      "quiet back",
    );
    back.title = back.ariaLabel = t.backToQueue;
    fill(detail, panel && [back, panel.element]);
  }

  showTicket();
  void repeat(5_000, signal, list.refresh);
  listenForShortcuts(
    {
      next: () => step(1),
      previous: () => step(-1),
      close: () => openId && open(""),
      select: () => currentRow()?.parentElement?.querySelector("input")?.click(),
      take: () => panel?.take(),
      reply: () => panel?.reply(),
      note: () => panel?.note(),
      suggest: () => panel?.suggest(),
      finish: () => panel?.finish(),
      help: showShortcuts,
    },
    signal,
  );
  return {
    element,
    open,
    focusFirst: () => rows()[0]?.focus(),
    refresh: () => Promise.all([list.refresh(), panel?.reload()]),
    /** For when `load` now gives another list. */
    restart() {
      showRoute();
      place = list.element.scrollTop = 0;
      return list.restart();
    },
  };
}
