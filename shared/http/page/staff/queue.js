// The ticket queue: its filter, its rows, and what can be done to several at once.

import { t } from "../strings/index.js";
import { button, iconButton } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { isOpen, priorityBadge, statusBadge, teamTag } from "../ui/records.js";
import { formatTime } from "../ui/times.js";
import { bulkBar } from "./bulk.js";
import { mailTag } from "./mail-origin.js";
import { moveMark, moveText } from "./marks.js";
import { openOnBehalf } from "./new-ticket.js";
import { queueFilter } from "./queue-filter.js";
import { Selection } from "./selection.js";
import { listenForShortcuts, showShortcuts } from "./shortcuts.js";
import { ticketBrowser } from "./ticket-browser.js";

/** @import { Queue, Row } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {Tab} */
export function queueTab(desk) {
  const { session, handovers, signal } = desk;
  const [named, ...route] = desk.route;
  const selection = new Selection();
  /** @type {Promise<unknown> | undefined} */
  let loading;
  const filter = queueFilter(desk, named, () => {
    selection.clear();
    loading = browser.restart();
  });

  /** @param {string | null} cursor */
  async function load(cursor) {
    /** @type {Queue} */
    const queue = await session.api.get("queue", { ...filter.query(), cursor }, signal);
    filter.showCounts(queue);
    handovers.compare(queue.counts.live);
    return queue;
  }

  function create() {
    if (session.me.staff) openOnBehalf(session, (id) => (browser.open(id), browser.refresh()));
  }

  const creator = session.me.staff && button([icon("plus"), h("span", {}, t.newTicket)], create);
  if (creator) creator.ariaLabel = t.newTicket;
  const help = iconButton("keyboard", t.keyboardShortcuts, showShortcuts);
  const head = h(
    "div",
    { class: "queue-head" },
    h("div", { class: "queue-search" }, filter.search, filter.reach, creator, help),
    filter.views,
    filter.pickers,
    columnNames(selection),
  );
  /** @type {ReturnType<typeof ticketBrowser>} */
  const browser = ticketBrowser(
    { ...desk, route, replaceRoute: (parts) => desk.replaceRoute([filter.view(), ...parts]) },
    {
      head,
      foot: bulkBar(desk, selection, () => browser.refresh()),
      load,
      cells,
      checkbox: (row) => selection.checkbox(row),
      key: (row) => JSON.stringify([row, moveText(row)]),
      onShown: (rows) => selection.offer(rows),
      empty: t.queueEmpty,
    },
  );

  filter.search.addEventListener("keydown", async ({ key, isComposing }) => {
    if (key !== "Enter" || isComposing) return;
    filter.searchNow();
    await loading;
    browser.focusFirst();
  });
  function search() {
    // On a narrow screen the open ticket covers the queue.
    if (!filter.search.checkVisibility()) browser.open("");
    filter.search.select();
    filter.search.focus();
  }
  listenForShortcuts({ search, view: filter.showNumbered, create }, signal);
  return browser.element;
}

/** @param {Selection} selection */
function columnNames(selection) {
  const names = Object.entries(t.columns).map(([name, text]) =>
    h("span", { class: `cell-${name}` }, text),
  );
  return h(
    "div",
    { class: "queue-columns" },
    selection.allBox(),
    h("div", { class: "queue-row", "aria-hidden": "true" }, names),
  );
}

/** @param {Row} row */
function cells(row) {
  const {
    ticket_id,
    content,
    requester,
    user_id,
    assignee,
    assignee_name,
    joined,
    joined_to,
    mail,
  } = row;
  const join =
    (joined > 0 || joined_to) &&
    h("span", { class: "tag" }, icon("join"), joined_to ? t.joined : t.joinedCount(joined));
  const title = [
    h("strong", { title: `${ticket_id} · ${content}` }, content),
    join,
    mail?.needs_human && mailTag(mail),
  ];
  const closed = formatTime(row.updated_at, { day: "numeric", month: "short" });
  const live = row.live && h("span", { class: "badge live" }, t.live);
  return [
    h("span", { class: "cell-priority" }, priorityBadge(row)),
    h("span", { class: "cell-title" }, title),
    h("span", { class: "cell-requester" }, requester ?? user_id),
    h("span", { class: "cell-team" }, teamTag(row)),
    h("span", { class: "cell-assignee" }, assignee_name ?? assignee),
    h(
      "span",
      { class: "cell-move" },
      live || (isOpen(row) ? moveMark(row) : [closed, " ", statusBadge(row)]),
    ),
    h("span", { class: "unseen" }, ticket_id),
  ];
}
