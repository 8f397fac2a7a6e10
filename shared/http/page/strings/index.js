// The page's words, in the chosen language.

import { en } from "./en.js";
import { vi } from "./vi.js";

export const LANGUAGES = [en, vi];

export const t = { ...en };

/** @param {string} [chosen] Without a choice, the browser's first language that the page has. */
export function useLanguage(chosen) {
  const wanted = [chosen, ...navigator.languages.map((tag) => tag.split("-")[0])];
  const known = wanted.flatMap((code) => LANGUAGES.filter(({ language }) => language === code));
  Object.assign(t, known[0] ?? en);
  document.documentElement.lang = t.language;
}

/**
 * The entry for a name that the server gave, such as an agent's, if there is one.
 * @param {Record<string, string>} table
 * @param {string} name
 */
export function lookUp(table, name) {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/**
 * What to call an agent or a category. A company's own is shown by its configured name.
 * @param {Record<string, string>} table
 * @param {string} name
 */
export function nameIn(table, name) {
  return lookUp(table, name) ?? name.replaceAll("_", " ").replace(/^./, (c) => c.toUpperCase());
}
