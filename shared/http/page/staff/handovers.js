// Watches for people who wait in the chat, on every screen and even while the tab is hidden.

import { t } from "../strings/index.js";
import { announce } from "../ui/dom.js";
import { pause } from "../ui/waiting.js";

/** @import { Session } from "../session/session.js" */
/** @import { Queue, Row } from "../wire.js" */

const VISIBLE = 10_000;
const HIDDEN = 30_000;

/** Fires `change`. It stays empty for someone who does not work on tickets. */
export class Handovers extends EventTarget {
  count = 0;
  /**
   * The first few of them.
   * @type {Row[]}
   */
  rows = [];
  #nudge = new AbortController();

  /**
   * @param {Session} session
   * @param {AbortSignal} signal
   */
  constructor(session, signal) {
    super();
    if (session.worksOnTickets) void this.#watch(session, signal);
  }

  /** @param {number} count As the queue has just been told. If it is news, this looks at once. */
  compare(count) {
    if (count !== this.count) this.#nudge.abort();
  }

  /**
   * @param {Session} session
   * @param {AbortSignal} signal
   */
  async #watch({ api }, signal) {
    while (!signal.aborted) {
      this.#nudge = new AbortController();
      // A failure is passed over: the screen that is open tells of a lost connection.
      const queue = await api.get("queue", { limit: 10 }, signal).catch(() => null);
      if (queue) this.#take(queue);
      await pause(
        document.hidden ? HIDDEN : VISIBLE,
        AbortSignal.any([signal, this.#nudge.signal]),
      );
    }
  }

  /** @param {Queue} queue */
  #take({ items, counts }) {
    const known = new Set(this.rows.map((row) => row.ticket_id));
    this.rows = items.filter((row) => row.live);
    this.count = counts.live;
    for (const { ticket_id, content } of this.rows) {
      if (!known.has(ticket_id)) announce(`${t.live}: ${content}`);
    }
    this.dispatchEvent(new Event("change"));
  }
}
