// The tickets that are ticked in the queue. Each is kept as it was then, so that a later change to
// it makes a bulk action on it stale.

import { t } from "../strings/index.js";
import { h } from "../ui/dom.js";
import { isOpen } from "../ui/records.js";

/** @import { Row } from "../wire.js" */

/** Fires `change`. */
export class Selection extends EventTarget {
  /** @type {Map<string, Row>} */
  #ticked = new Map();
  /** @type {Row[]} */
  #offered = [];
  /** @type {Map<string, HTMLInputElement>} */
  #boxes = new Map();
  #all = h("input", { type: "checkbox", "aria-label": t.selectAll });
  /** The id from which a click with Shift extends. */
  #anchor = "";

  get rows() {
    return [...this.#ticked.values()];
  }

  /** @param {Row[]} rows Those that the queue now shows. */
  offer(rows) {
    this.#offered = rows.filter(isOpen);
    const shown = new Set(rows.map((row) => row.ticket_id));
    for (const id of this.#boxes.keys()) if (!shown.has(id)) this.#boxes.delete(id);
    this.#draw();
  }

  /** @param {Row} row */
  checkbox(row) {
    const id = row.ticket_id;
    const attributes = { type: "checkbox", disabled: !isOpen(row), "data-focus": `tick ${id}` };
    const box = h("input", { ...attributes, "aria-label": t.selectTicket(id) });
    box.addEventListener("click", ({ shiftKey }) => {
      const ends = [this.#anchor, id].map((end) =>
        this.#offered.findIndex((it) => it.ticket_id === end),
      );
      const range = this.#offered.slice(Math.min(...ends), Math.max(...ends) + 1);
      this.#anchor = id;
      this.#set(shiftKey && !ends.includes(-1) ? range : [row], box.checked);
    });
    this.#boxes.set(id, box);
    return h("label", { class: "tick" }, box);
  }

  allBox() {
    this.#all.onclick = () =>
      this.#set(this.#all.checked ? this.#offered : this.rows, this.#all.checked);
    return h("label", { class: "tick" }, this.#all);
  }

  /** @param {string[]} [kept] These stay ticked if they are still shown, as they are now. */
  clear(kept = []) {
    this.#ticked.clear();
    this.#set(
      this.#offered.filter((row) => kept.includes(row.ticket_id)),
      true,
    );
  }

  /**
   * @param {Row[]} rows
   * @param {boolean} isTicked
   */
  #set(rows, isTicked) {
    for (const row of rows) {
      if (isTicked) this.#ticked.set(row.ticket_id, row);
      else this.#ticked.delete(row.ticket_id);
    }
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  #draw() {
    for (const [id, box] of this.#boxes) box.checked = this.#ticked.has(id);
    const some = this.#ticked.size > 0;
    this.#all.checked = some && this.#offered.every((row) => this.#ticked.has(row.ticket_id));
    this.#all.indeterminate = some && !this.#all.checked;
  }
}
