// Values that survive a reload. Where the browser refuses to store them, they last for this visit.

/** @type {Map<string, string>} */
const refused = new Map();

/** JSON values under one prefix of a browser store. */
export class LocalStore {
  #store;
  #prefix;

  /**
   * @param {"localStorage" | "sessionStorage"} store
   * @param {string[]} path
   */
  constructor(store, ...path) {
    this.#store = store;
    // Two stages of one gateway share an origin, but are different desks.
    const parts = ["frontdesk", new URL(document.baseURI).pathname, ...path];
    this.#prefix = `${parts.map(encodeURIComponent).join(":")}:`;
  }

  /**
   * @param {string} name
   * @returns {any} What was set, or undefined.
   */
  get(name) {
    const key = this.#prefix + name;
    try {
      return JSON.parse(refused.get(key) ?? window[this.#store].getItem(key) ?? "");
    } catch {
      return undefined;
    }
  }

  /**
   * @param {string} name
   * @param {unknown} value Undefined removes it.
   */
  set(name, value) {
    const key = this.#prefix + name;
    refused.delete(key);
    try {
      if (value === undefined) window[this.#store].removeItem(key);
      else window[this.#store].setItem(key, JSON.stringify(value));
    } catch {
      if (value !== undefined) refused.set(key, JSON.stringify(value));
    }
  }

  names() {
    const keys = new Set(refused.keys());
    try {
      for (const key of Object.keys(window[this.#store])) keys.add(key);
    } catch {
      // Storage is switched off, so all that there is was refused.
    }
    const own = [...keys].filter((key) => key.startsWith(this.#prefix));
    return own.map((key) => key.slice(this.#prefix.length));
  }

  /** Also empties every store whose path starts with this one's. */
  clear() {
    for (const name of this.names()) this.set(name, undefined);
  }
}
