// Turns the inside of a Markdown block into nodes: emphasis, code, links and citation marks.

import { h } from "./dom.js";

/** @typedef {(number: number) => Element | null} Cite */

// Every span is bounded, so that a long reply with unclosed marks cannot stall the page.
const SPAN = new RegExp(
  [
    // Two backslashes stay two, as in the name of a Windows share.
    /\\(?<escaped>[!-/:-@[-`{-~])(?<!\\\\)/,
    /(?<ticks>`{1,3})(?<code>[^`].{0,1000}?)\k<ticks>/,
    /!?\[(?<label>[^[\]\n]{0,500})\]\((?<target>(?:[^\s()]|\([^\s()]{0,200}\)){1,2000})(?: "[^"\n]{0,200}")?\)/,
    /\[(?<mark>\d{1,3})\]/,
    /(?<address>https?:\/\/(?:[^\s<>()[\]"]|\([^\s()]{0,200}\)){1,2000}(?<![.,;:!?'*_]))/,
    /\*\*(?<strong>\S(?:.{0,1000}?\S)??)\*\*(?!\*)/,
    /~~(?<struck>\S(?:.{0,1000}?\S)??)~~/,
    /(?<![\p{L}\p{N}*_])(?<sign>[*_])(?<stressed>[^\s*_](?:.{0,1000}?[^\s*_])??)\k<sign>(?![\p{L}\p{N}*_])/u,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gu",
);

/**
 * @param {string} text
 * @param {Cite} [cite]
 * @returns {(Node | string)[]}
 */
export function inline(text, cite) {
  const nodes = [];
  let at = 0;
  for (const match of text.matchAll(SPAN)) {
    nodes.push(text.slice(at, match.index), span(match.groups ?? {}, cite) ?? match[0]);
    at = match.index + match[0].length;
  }
  return [...nodes, text.slice(at)];
}

/**
 * A link that opens in a new tab, or null unless it leads to the web or to a mail address.
 * @param {string} target
 * @param {string} label
 */
export function safeLink(target, label) {
  const url = URL.canParse(target) ? new URL(target) : null;
  if (!url || !["http:", "https:", "mailto:"].includes(url.protocol)) return null;
  const { href } = url;
  return h("a", { href, title: href, target: "_blank", rel: "noopener noreferrer" }, label);
}

/**
 * Null leaves the span as it was written.
 * @param {Partial<Record<string, string>>} parts
 * @param {Cite} [cite]
 */
function span({ escaped, code, label, target, mark, address, strong, struck, stressed }, cite) {
  if (code) return h("code", {}, code);
  // An image becomes a link too: loading it would tell its host what the user is reading.
  if (target) return safeLink(target, label || target);
  if (mark) return cite?.(Number(mark)) ?? null;
  if (address) return safeLink(address, address);
  if (strong) return h("strong", {}, inline(strong, cite));
  if (struck) return h("s", {}, inline(struck, cite));
  if (stressed) return h("em", {}, inline(stressed, cite));
  return escaped ?? null;
}
