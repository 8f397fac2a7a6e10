// What the queue shows: a search, a counted view, and filters. All but the view are kept for the tab.

import { t } from "../strings/index.js";
import { select } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { assigneeOptions, priorityOptions, teamOptions } from "./options.js";

/** @import { Queue } from "../wire.js" */
/** @import { Options } from "./options.js" */
/** @import { Desk } from "./screen.js" */

/** Each view's query, by its name in the address. Mail names an open ticket's status there. */
const VIEWS = {
  open: {},
  mine: { assignee: "me" },
  unassigned: { assignee: "none" },
  waiting: { waiting_for: "requester" },
  overdue: { overdue: "true" },
  Finished: { status: "Finished", sort: "newest" },
  Canceled: { status: "Canceled", sort: "newest" },
};

/** @typedef {keyof typeof VIEWS} View */

const NAMES = /** @type {View[]} */ (Object.keys(VIEWS));
/** How long the typing must pause before the search is made. */
const TYPING = 200;

/**
 * @param {Desk} desk
 * @param {string} named The view in the address.
 * @param {() => unknown} onChange
 */
export function queueFilter({ session: { me, drafts }, colleagues, signal }, named, onChange) {
  let view = NAMES.find((name) => name === named) ?? "open";
  /** @type {Record<string, string | undefined>} */
  const chosen = drafts.get("queue filter") ?? {};
  let timer = 0;

  const search = h("input", {
    type: "search",
    value: chosen.q,
    placeholder: t.searchPlaceholder,
    maxlength: 200,
    "aria-label": t.search,
    "aria-describedby": "reach",
    oninput() {
      clearTimeout(timer);
      timer = setTimeout(searchNow, TYPING);
    },
  });
  const reach = h("p", { class: "hint reach", id: "reach" });
  const views = NAMES.map((name) => {
    const count = h("b");
    const tab = h(
      "button",
      { type: "button", onclick: () => showView(name) },
      t.views[name],
      " ",
      count,
    );
    return { name, count, tab };
  });
  const visibleTeams = me.teams.filter((team) => team.member || (me.staff && !team.confidential));
  const teams = teamOptions({ ...me, teams: visibleTeams });
  const pickers = {
    team: picker("team", t.filterByTeam, [["", t.team], ...teams]),
    priority: picker("priority", t.filterByPriority, [
      ["", t.columns.priority],
      ...priorityOptions(),
    ]),
    assignee: picker("assignee", t.filterByAssignee, [["", t.assignee]]),
    sort: picker("sort", t.order, [
      ["", t.mostUrgentFirst],
      ["newest", t.newestFirst],
    ]),
  };
  pickers.team.hidden = teams.length < 2;
  void colleagues.then((found) => {
    for (const [id, name] of assigneeOptions(me, found, []).slice(1)) {
      pickers.assignee.add(new Option(name, id, false, id === chosen.assignee));
    }
  });

  /**
   * @param {string} name
   * @param {string} label
   * @param {Options} options
   */
  function picker(name, label, options) {
    const control = select(options, chosen[name], { "aria-label": label });
    control.addEventListener("change", () => choose(name, control.value));
    return control;
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  function choose(name, value) {
    chosen[name] = value || undefined;
    drafts.set("queue filter", chosen);
    draw();
    return onChange();
  }

  function searchNow() {
    clearTimeout(timer);
    const words = search.value.trim();
    if (signal.aborted || words === (chosen.q ?? "")) return;
    // A new search looks everywhere, and can then be narrowed.
    if (!chosen.q) view = "open";
    return choose("q", words);
  }

  /** @param {View} name */
  function showView(name) {
    view = name;
    draw();
    onChange();
  }

  function draw() {
    for (const { name, tab } of views) tab.ariaPressed = String(name === view);
    for (const [name, control] of Object.entries(pickers)) {
      control.disabled = name in VIEWS[view];
      control.classList.toggle("chosen", Boolean(chosen[name]) && !control.disabled);
    }
  }

  /** @param {Queue} queue */
  function showCounts({ counts, reach: newest }) {
    const { teams: byTeam, priorities, ...byView } = counts;
    const numbers = new Map(Object.entries(byView));
    for (const { name, count } of views) {
      write(count, String(numbers.get(name) ?? ""));
      count.classList.toggle("overdue", name === "overdue" && counts.overdue > 0);
    }
    countOptions(pickers.team, teams, byTeam);
    countOptions(pickers.priority, priorityOptions(), priorities);
    write(reach, t.reach(newest.toLocaleString(t.language)));
  }

  draw();
  return {
    search,
    searchNow,
    reach,
    views: h(
      "div",
      { class: "views", role: "group", "aria-label": t.view },
      views.map(({ tab }) => tab),
    ),
    pickers: h("div", { class: "filters" }, Object.values(pickers)),
    view: () => view,
    query: () => ({ ...chosen, ...VIEWS[view] }),
    showCounts,
    /** @param {string} digit */
    showNumbered: (digit) => showView(NAMES[Number(digit) - 1]),
  };
}

/**
 * @param {HTMLSelectElement} control Its first option stands for all.
 * @param {Options} options
 * @param {object} counts By value.
 */
function countOptions(control, options, counts) {
  const numbers = new Map(Object.entries(counts));
  options.forEach(([value, label], at) =>
    write(control.options[at + 1], `${label} (${numbers.get(value) ?? 0})`),
  );
}

/**
 * Leaves what is unchanged alone, so that an open list of options does not flicker.
 * @param {Element} element
 * @param {string} text
 */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
