// Builds elements. Strings always become text nodes: the page never parses HTML.

/**
 * @typedef {Node | string | null | undefined | false} Child
 * @typedef {string | number | boolean | null | undefined | ((event: Event) => unknown)} Attribute
 */

/**
 * An attribute that is a function, such as `onclick`, becomes a listener.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, Attribute>} attributes
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value || value === 0) element.setAttribute(name, String(value));
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children, leaving out the empty ones.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat().flatMap((child) => (child ? [child] : [])));
  return parent;
}

/** @typedef {{ key: string, build: () => Element }} Keyed */

/** @type {WeakMap<Element, string>} */
const keys = new WeakMap();

/**
 * Makes `parent` hold these items. One whose key is already there is left alone, so that a refresh
 * keeps the focus, the selection and a screen reader's place.
 * @param {Element} parent
 * @param {Keyed[]} items
 */
export function reconcile(parent, items) {
  // Two items can look alike, such as one question asked twice in a day.
  const counts = new Map();
  const unique = items.map(({ key, build }) => {
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return { key: `${counts.get(key)} ${key}`, build };
  });
  const existing = new Map([...parent.children].map((child) => [keys.get(child), child]));
  const wanted = new Set(unique.map((item) => item.key));
  for (const [key, child] of existing) if (key === undefined || !wanted.has(key)) child.remove();
  let next = parent.firstElementChild;
  for (const { key, build } of unique) {
    const child = existing.get(key) ?? build();
    keys.set(child, key);
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/**
 * Has a screen reader say this, without moving the focus.
 * @param {string} text
 */
export function announce(text) {
  const line = h("p", {}, text);
  document.getElementById("announcer")?.append(line);
  setTimeout(() => line.remove(), 10_000);
}
