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
 * keeps the focus, the selection and a screen reader's place. A control that is built anew gets the
 * focus back if it has the same `data-focus`.
 * @param {Element} parent
 * @param {(Keyed | null | undefined | false | "")[]} items
 */
export function reconcile(parent, items) {
  // Two items can look alike, such as one question asked twice in a day.
  const counts = new Map();
  const unique = items
    .flatMap((item) => item || [])
    .map(({ key, build }) => {
      counts.set(key, (counts.get(key) ?? 0) + 1);
      return { key: `${counts.get(key)} ${key}`, build };
    });
  const focused = parent.contains(document.activeElement) && document.activeElement;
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
  if (!(focused instanceof HTMLElement) || focused === document.activeElement) return;
  const twin = `[data-focus="${CSS.escape(focused.dataset.focus ?? "")}"]`;
  const heir = focused.isConnected ? focused : parent.querySelector(twin);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/**
 * An item for `reconcile` that is built again whenever `state` changes.
 * @param {unknown} state
 * @param {() => Element} build
 * @returns {Keyed}
 */
export function keyed(state, build) {
  return { key: JSON.stringify(state), build };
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
