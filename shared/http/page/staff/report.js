// The manager's report for a range of days, and its CSV.

import { explain } from "../session/api.js";
import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { button, download, emptyState, errorLine, field } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { teamName } from "../ui/records.js";
import { duration, formatTime } from "../ui/times.js";
import { bar, barChart, table } from "./chart.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Report } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

const OUTCOMES = /** @type {const} */ (["confirmed", "assumed", "with_person", "unsolved"]);

/** @type {Tab} */
export function reportTab({ session: { api, me }, route, signal, replaceRoute }) {
  const [from, to] = [route[0], route[1]].map((value) =>
    h("input", { type: "date", value, onchange: load }),
  );
  const range = () => ({ from: from.value || undefined, to: to.value || undefined });
  const error = errorLine();
  const content = h("div", { class: "report-body" }, h("p", { class: "muted" }, t.loading));
  let latest = 0;

  async function load() {
    // A year that is being typed passes through 0002 and 0020.
    if ([from, to].some(({ value }) => value.startsWith("0"))) return;
    const own = ++latest;
    try {
      /** @type {Report} */
      const report = await api.get("report", range(), signal);
      if (own !== latest) return;
      if (from.value && to.value) replaceRoute([report.from, report.to]);
      if (own === 1) [from.value, to.value] = [report.from, report.to];
      fill(content, sections(report, me.staff));
    } catch (cause) {
      if (own === latest) fill(content, emptyState("alert", explain(cause)));
    }
  }

  async function save() {
    const csv = await api.file("report", { ...range(), format: "csv" });
    download(`frontdesk-report-${from.value}-${to.value}.csv`, csv);
  }

  void load();
  const toolbar = h(
    "div",
    { class: "actions" },
    field(t.firstDay, from),
    field(t.lastDay, to),
    h("p", { class: "hint" }, t.timesIn(me.timezone)),
    button(t.saveCsv, () => error.attempt(save)),
  );
  return h(
    "div",
    { class: "sheet" },
    h("div", { class: "column report" }, toolbar, error.element, content),
  );
}

/**
 * @param {Report} report
 * @param {boolean} isWhole A member of a team is told only of their tickets.
 */
function sections(report, isWhole) {
  const { days, teams, unanswered } = report;
  /** @param {string} date */
  const day = (date) => formatTime(date, { day: "numeric", month: "short", timeZone: "UTC" });
  const conversations = barChart(
    t.conversationsByDay,
    OUTCOMES.map((name) => ({ name, label: t.outcomes[name] })),
    days.map((it) => ({
      label: day(it.date),
      values: OUTCOMES.map((name) => it.conversations[name]),
    })),
  );
  const tickets = barChart(
    t.ticketsByDay,
    [{ name: "with_person", label: t.tickets }],
    days.map((it) => ({ label: day(it.date), values: [it.tickets] })),
  );
  const most = Math.max(1, ...teams.map(({ opened }) => opened));
  const byTeam = teams.map((it) => [
    teamName(it.team),
    h(
      "span",
      { class: "meter" },
      h("span", {}, bar("with_person", it.opened / most)),
      number(it.opened),
    ),
    ...[it.open, it.overdue, it.finished, it.canceled].map(number),
    ...[it.first_reply_minutes, it.finish_minutes].map(minutes),
  ]);
  const subjects = unanswered.map(({ subject, count }) => [subject, number(count)]);
  const toFeedback = h("a", { href: href("staff", "feedback", "unanswered") }, t.answerThem);
  return [
    tiles(report, isWhole),
    h(
      "div",
      { class: "pair" },
      isWhole && card(t.conversationsByDay, ...conversations),
      card(t.ticketsByDay, ...tickets),
    ),
    card(t.ticketsByTeam, table(t.ticketsByTeam, [t.team, ...Object.values(t.figures)], byTeam)),
    isWhole &&
      (subjects.length > 0
        ? card(
            t.commonestUnanswered,
            table(t.commonestUnanswered, [t.subject, t.timesAsked], subjects),
            toFeedback,
          )
        : card(t.commonestUnanswered, h("p", { class: "hint" }, t.allAnswered))),
  ];
}

/**
 * @param {Report} report
 * @param {boolean} isWhole
 */
function tiles({ conversations: talks, tickets, ratings, cost_usd }, isWhole) {
  const rated = ratings.up + ratings.down;
  const cost = { style: /** @type {const} */ ("currency"), currency: "USD" };
  const ofConversations = [
    [t.conversations, number(talks.total), t.reachedPerson(number(talks.with_person))],
    [
      t.outcomes.confirmed,
      percent(talks.confirmed, talks.total),
      t.confirmedHint(number(talks.confirmed)),
    ],
    [t.outcomes.assumed, percent(talks.assumed, talks.total), t.assumedHint(number(talks.assumed))],
    [
      t.ratedHelpful,
      percent(ratings.up, rated),
      t.ratingsHint(number(ratings.up), number(ratings.down)),
    ],
  ];
  const ofTickets = [
    [
      t.ticketsOpened,
      number(tickets.opened),
      t.stillOpen(number(tickets.open), number(tickets.overdue)),
    ],
    [t.figures.first_reply, minutes(tickets.first_reply_minutes), t.median],
    [t.figures.finish, minutes(tickets.finish_minutes), t.median],
  ];
  const ofCost = [t.modelCost, cost_usd.toLocaleString(t.language, cost), ""];
  const all = isWhole ? [...ofConversations, ...ofTickets, ofCost] : ofTickets;
  const items = all.map(([name, value, hint]) =>
    h(
      "div",
      { class: "card" },
      h("dt", {}, name),
      h("dd", {}, h("strong", {}, value), h("small", {}, hint)),
    ),
  );
  return h("dl", { class: "tiles" }, items);
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
function card(title, ...content) {
  return h("div", { class: "card stacked" }, h("h2", {}, title), content);
}

/** @param {number} value */
function number(value) {
  return value.toLocaleString(t.language);
}

/**
 * @param {number} part
 * @param {number} whole
 */
function percent(part, whole) {
  return whole > 0 ? (part / whole).toLocaleString(t.language, { style: "percent" }) : "–";
}

/** @param {number | null | undefined} value */
function minutes(value) {
  return typeof value === "number" ? duration(value * 60_000, 1) : "–";
}
