// Bar charts and tables for the report. Every chart has its numbers in a table too.

import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";

/** @import { Child } from "../ui/dom.js" */

/**
 * @typedef {{ name: string, label: string }} Series Its name is also its colour's class.
 * @typedef {{ label: string, values: number[] }} Column One value for each series.
 */

/**
 * One stacked bar for each column.
 * @param {string} title
 * @param {Series[]} series
 * @param {Column[]} columns
 */
export function barChart(title, series, columns) {
  const totals = columns.map(({ values }) => values.reduce((sum, value) => sum + value, 0));
  const top = roundUp(Math.max(1, ...totals));
  const bars = columns.map(({ label, values }) => {
    const parts = values.map((value, at) => bar(series[at].name, value / top));
    const lines = values.map((value, at) => `${series[at].label}: ${value}`);
    return h("div", { title: [label, ...lines].join("\n") }, parts);
  });
  const scale = [top, top / 2, 0].map((value) => h("span", {}, value.toLocaleString(t.language)));
  const marked = new Set([0, Math.floor((columns.length - 1) / 2), columns.length - 1]);
  const plot = h(
    "div",
    { class: "chart", role: "img", "aria-label": t.chartOf(title) },
    h("div", { class: "chart-scale" }, scale),
    h("div", { class: "chart-bars" }, bars),
    h(
      "div",
      { class: "chart-days" },
      [...marked].map((at) => h("span", {}, columns[at]?.label)),
    ),
  );
  const keys = series.map(({ name, label }) => h("li", {}, h("i", { class: name }), label));
  const numbers = table(
    title,
    [t.day, ...series.map(({ label }) => label)],
    columns.map(({ label, values }) => [label, ...values.map(String)]),
  );
  return [
    plot,
    series.length > 1 && h("ul", { class: "legend" }, keys),
    h("details", {}, h("summary", {}, t.showNumbers), numbers),
  ];
}

/**
 * @param {string} look
 * @param {number} share From 0 to 1.
 */
export function bar(look, share) {
  const element = h("i", { class: look });
  element.style.setProperty("--share", String(share));
  return element;
}

/**
 * @param {string} label
 * @param {string[]} names
 * @param {Child[][]} rows The first cell of each names it.
 */
export function table(label, names, rows) {
  const head = h(
    "tr",
    {},
    names.map((name) => h("th", { scope: "col" }, name)),
  );
  const body = rows.map(([name, ...cells]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, name),
      cells.map((cell) => h("td", {}, cell)),
    ),
  );
  const grid = h("table", {}, h("thead", {}, head), h("tbody", {}, body));
  return h("div", { class: "table", role: "group", "aria-label": label, tabindex: 0 }, grid);
}

/**
 * The least round number that is not below `value`, and whose half is whole.
 * @param {number} value
 */
function roundUp(value) {
  const step = 2 * 10 ** Math.max(Math.floor(Math.log10(value / 2)), 0);
  return Math.ceil(value / step) * step;
}
