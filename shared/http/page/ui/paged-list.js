// A list that the API gives a page at a time.

import { explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { button } from "./controls.js";
import { fill, h, reconcile } from "./dom.js";

/** @import { List } from "../wire.js" */

/**
 * Starts loading at once. `refresh` reads all the shown pages again, and redraws only what changed.
 * `restart` goes back to one page, for when `load` now gives another list.
 * @template Item
 * @param {object} list
 * @param {(cursor: string | null) => Promise<List<Item>>} list.load
 * @param {(item: Item) => Element} list.row Builds an `li`.
 * @param {(item: Item) => string} [list.key] Changes when the row must be redrawn.
 * @param {Element} list.empty
 * @param {(items: Item[]) => void} [list.onShown]
 */
export function pagedList({ load, row, key = JSON.stringify, empty, onShown }) {
  const rows = h("ul", { class: "rows" });
  const foot = h("div", { class: "list-foot" }, h("p", { class: "muted" }, t.loading));
  const more = button(t.showMore, () => refresh(pages + 1), "quiet");
  let pages = 1;
  let latest = 0;

  async function refresh(wanted = pages) {
    pages = wanted;
    const own = ++latest;
    try {
      let page = await load(null);
      const items = [...page.items];
      for (let count = 1; count < wanted && page.next; count++) {
        page = await load(page.next);
        items.push(...page.items);
      }
      if (own !== latest) return;
      reconcile(
        rows,
        items.map((item) => ({ key: key(item), build: () => row(item) })),
      );
      const end = page.next ? more : items.length === 0 ? empty : null;
      if (foot.firstChild !== end) fill(foot, end);
      onShown?.(items);
    } catch (error) {
      if (own !== latest) return;
      const retry = button(t.retry, () => refresh(), "quiet");
      fill(foot, h("p", { class: "error" }, explain(error)), retry);
    }
  }

  void refresh();
  return { element: h("div", {}, rows, foot), refresh: () => refresh(), restart: () => refresh(1) };
}
