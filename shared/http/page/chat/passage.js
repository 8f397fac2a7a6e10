// A cited passage, with its quote marked. Its tables and links are Markdown, and all else is text.

import { h } from "../ui/dom.js";
import { safeLink } from "../ui/markdown-inline.js";

const TABLE = /\n*^(\| .* \|)\n\|(?:---\|)+((?:\n\| .* \|$)+)\n*/dgm;
const CELL = /(?<=(?<!\\)\| )(?:\\\||[^|\n])*(?= \|)/g;
const LINK = /\[([^[\]\n]*)\]\(([^\s()]+)\)/g;

/**
 * @param {string} passage
 * @param {string} quote
 */
export function passageNodes(passage, quote) {
  const from = passage.indexOf(quote);
  const to = from < 0 ? from : from + quote.length;

  /** @typedef {(start: number, end: number) => (Node | string)[]} Reader */

  /** @type {Reader} */
  function text(start, end) {
    const [first, last] = [from, to].map((at) => Math.min(Math.max(at, start), end));
    /** @type {(a: number, b: number) => string} */
    const part = (a, b) => passage.slice(a, b).replaceAll("\\|", "|");
    const marked = last > first ? h("mark", {}, part(first, last)) : "";
    return [part(start, first), marked, part(last, end)];
  }

  /** @type {Reader} */
  function linked(start, end) {
    const nodes = [];
    let at = start;
    for (const { 0: whole, 1: label, 2: target, index } of passage
      .slice(start, end)
      .matchAll(LINK)) {
      const link = safeLink(target, "");
      if (!link) continue;
      link.append(...text(start + index + 1, start + index + 1 + label.length));
      nodes.push(...text(at, start + index), link);
      at = start + index + whole.length;
    }
    return [...nodes, ...text(at, end)];
  }

  /** @type {(start: number, lines: string, tag: "th" | "td") => Element[]} */
  function rows(start, lines, tag) {
    return [...lines.matchAll(/.+/g)].map((line) => {
      const cells = [...line[0].matchAll(CELL)].map((cell) => {
        const at = start + line.index + cell.index;
        return h(tag, {}, linked(at, at + cell[0].length));
      });
      return h("tr", {}, cells);
    });
  }

  const nodes = [];
  let at = 0;
  for (const { 0: whole, 1: names, 2: body, index, indices } of passage.matchAll(TABLE)) {
    const [namesAt, bodyAt] = [1, 2].map((group) => indices?.[group]?.[0] ?? 0);
    const head = /[^| ]/.test(names) && h("thead", {}, rows(namesAt, names, "th"));
    const table = h("table", {}, head, h("tbody", {}, rows(bodyAt, body, "td")));
    nodes.push(...linked(at, index), h("div", { class: "table", tabindex: 0 }, table));
    at = index + whole.length;
  }
  return [...nodes, ...linked(at, passage.length)];
}
