// Turns the blocks of a reply's Markdown into elements. It knows no HTML, so markup stays text.

import { h } from "./dom.js";
import { inline } from "./markdown-inline.js";

/** @import { Cite } from "./markdown-inline.js" */

/**
 * Reads one block that starts at `lines[at]`, if it is of its kind.
 * @typedef {(lines: string[], at: number, scope: Scope) => [Element, number] | null} Reader
 * @typedef {{ cite: Cite | undefined, depth: number }} Scope
 */

const MAX_DEPTH = 8;
const FENCE = /^\s*(`{3,}|~{3,})[^`]*$/;
const HEADING = /^ {0,3}#{1,6}\s+(.*)$/;
const RULE = /^ {0,3}([-*_])(?: ?\1){2,} *$/;
const QUOTE = /^ {0,3}> ?/;
const ITEM = /^( *)(?:[-*+•]|(\d{1,9})[.)]) +(?=\S)/;
const STARTS = [FENCE, HEADING, RULE, QUOTE, ITEM];

/**
 * @param {string} text
 * @param {Cite} [cite] Builds the element for a mark such as `[1]`.
 */
export function markdown(text, cite) {
  const lines = text.replaceAll("\t", "    ").split(/\r\n?|\n/);
  return h("div", { class: "prose" }, blocks(lines, { cite, depth: 0 }));
}

/**
 * @param {string[]} lines
 * @param {Scope} outer
 * @returns {Element[]}
 */
function blocks(lines, outer) {
  const scope = { ...outer, depth: outer.depth + 1 };
  const readers = scope.depth > MAX_DEPTH ? [] : [code, heading, rule, quote, table, list];
  const found = [];
  for (let at = 0; (at = skip(lines, at, isBlank)) < lines.length;) {
    let block = null;
    for (const read of readers) block ??= read(lines, at, scope);
    block ??= paragraph(lines, at, scope);
    found.push(block[0]);
    at = block[1];
  }
  return found;
}

/**
 * The index of the first line from `at` on that fails the test.
 * @param {string[]} lines
 * @param {number} at
 * @param {(line: string, at: number) => boolean} test
 */
function skip(lines, at, test) {
  while (at < lines.length && test(lines[at], at)) at++;
  return at;
}

/** @param {string} line */
function isBlank(line) {
  return line.trim() === "";
}

/** @type {Reader} */
function code(lines, at) {
  const fence = FENCE.exec(lines[at])?.[1];
  if (!fence) return null;
  const end = skip(lines, at + 1, (line) => !line.trim().startsWith(fence));
  return [h("pre", {}, h("code", {}, lines.slice(at + 1, end).join("\n"))), end + 1];
}

/**
 * A reply's headings are bold lines: real ones would break the page's own outline.
 * @type {Reader}
 */
function heading(lines, at, { cite }) {
  const match = HEADING.exec(lines[at]);
  return match && [h("p", {}, h("strong", {}, inline(match[1], cite))), at + 1];
}

/** @type {Reader} */
function rule(lines, at) {
  return RULE.test(lines[at]) ? [h("hr"), at + 1] : null;
}

/** @type {Reader} */
function quote(lines, at, scope) {
  const end = skip(lines, at, (line) => QUOTE.test(line));
  const inner = lines.slice(at, end).map((line) => line.replace(QUOTE, ""));
  return end > at ? [h("blockquote", {}, blocks(inner, scope)), end] : null;
}

/** @param {string} line */
function cells(line) {
  const inner = line.trim().replace(/^\||(?<!\\)\|$/g, "");
  return inner.split(/(?<!\\)\|/).map((cell) => cell.trim());
}

/**
 * @param {string[]} lines
 * @param {number} at
 */
function startsTable(lines, at) {
  const below = lines[at + 1] ?? "";
  const isDivider = below.includes("|") && cells(below).every((cell) => /^:?-+:?$/.test(cell));
  return isDivider && lines[at].includes("|");
}

/** @type {Reader} */
function table(lines, at, { cite }) {
  if (!startsTable(lines, at)) return null;
  const end = skip(lines, at + 2, (line) => line.includes("|"));
  /** @type {(line: string, tag: "th" | "td") => Element} */
  const row = (line, tag) =>
    h(
      "tr",
      {},
      cells(line).map((cell) => h(tag, {}, inline(cell, cite))),
    );
  const body = lines.slice(at + 2, end).map((line) => row(line, "td"));
  const head = cells(lines[at]).some(Boolean) && h("thead", {}, row(lines[at], "th"));
  const element = h("table", {}, head, h("tbody", {}, body));
  return [h("div", { class: "table", tabindex: 0 }, element), end];
}

/** @type {Reader} */
function list(lines, at, scope) {
  const first = ITEM.exec(lines[at]);
  if (!first) return null;
  const element = first[2] ? h("ol", { start: Number(first[2]) }) : h("ul");
  const inside = " ".repeat(first[1].length + 2);
  for (let item; (item = ITEM.exec(lines[at] ?? "")) && !item[2] === !first[2];) {
    const end = skip(lines, at + 1, (line) => isBlank(line) || line.startsWith(inside));
    const margin = new RegExp(`^ {0,${item[0].length}}`);
    const rest = lines.slice(at + 1, end).map((line) => line.replace(margin, ""));
    element.append(h("li", {}, blocks([lines[at].slice(item[0].length), ...rest], scope)));
    at = end;
  }
  return [element, at];
}

/**
 * @param {string[]} lines
 * @param {number} at
 * @param {Scope} scope
 * @returns {[Element, number]}
 */
function paragraph(lines, at, { cite }) {
  const end = skip(lines, at + 1, (line, index) => {
    return (
      !isBlank(line) && !STARTS.some((start) => start.test(line)) && !startsTable(lines, index)
    );
  });
  return [h("p", {}, inline(lines.slice(at, end).join("\n"), cite)), end];
}
