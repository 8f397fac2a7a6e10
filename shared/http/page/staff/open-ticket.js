// Keeps the ticket that staff have open current, and changes it only from a version they have seen.

import { explain, hasStatus } from "../session/api.js";
import { t } from "../strings/index.js";
import { describe, entriesOf, requesterName } from "../tickets/thread.js";
import { announce } from "../ui/dom.js";
import { teamName } from "../ui/records.js";
import { repeat } from "../ui/waiting.js";

/** @import { Session } from "../session/session.js" */
/** @import { Entry } from "../tickets/thread.js" */
/** @import { Ticket, TicketWork } from "../wire.js" */

/**
 * What the user has taken in of a ticket. It is kept with their draft.
 * @typedef {{ version: number, entries: string[], text: string }} Seen
 */

/**
 * The headers that make a change count once, and only on the version that the user looked at.
 * @param {number} version
 * @param {string} [key]
 */
export function onlyOnce(version, key = crypto.randomUUID()) {
  return { "If-Match": String(version), "Idempotency-Key": key };
}

/** Fires `change` when there is something to draw, and `worked` or `refused` after the user's own. */
export class OpenTicket extends EventTarget {
  /** @type {Ticket | null} */
  ticket = null;
  /** Why it cannot be shown, or no longer. */
  gone = "";
  /**
   * What had happened when the user's last change was refused as stale.
   * @type {string[] | null}
   */
  refusal = null;
  /** While this holds, what arrives does not count as seen. */
  isWriting = () => false;

  /** @type {Seen | undefined} */
  #seen;
  #isChanging = false;

  /**
   * @param {Session} session
   * @param {string} id
   * @param {AbortSignal} signal
   */
  constructor(session, id, signal) {
    super();
    this.session = session;
    this.id = id;
    this.signal = signal;
    this.path = `tickets/${encodeURIComponent(id)}`;
    this.#seen = session.drafts.get(`seen ${id}`);
    void this.load();
    void repeat(3_000, signal, () => this.load());
  }

  /** What has happened behind the user's back, in sentences. */
  get news() {
    // A look during their own change may already find it.
    if (!this.ticket || !this.#seen || this.#isChanging) return [];
    const { ticket } = this;
    const known = new Set(this.#seen.entries);
    const fresh = entriesOf(ticket).filter((entry) => !known.has(nameOf(entry)));
    const news = fresh.map((entry) => describe(entry, requesterName(ticket)));
    if (this.#seen.text !== textOf(ticket)) news.push(t.descriptionChanged);
    return [...new Set(news)];
  }

  async load() {
    try {
      this.#take(await this.session.api.get(this.path, {}, this.signal));
    } catch (cause) {
      // After a move out of sight, the word on where it went says more.
      if (hasStatus(cause, 404) && this.ticket?.content !== "") this.gone = t.noSuchTicket;
      else if (!this.ticket) this.gone = explain(cause);
    }
    this.update();
  }

  /** Draws again. To be called also when `isWriting` may have changed. */
  update() {
    if (this.signal.aborted) return;
    const isLookingAway = this.isWriting() || document.querySelector("dialog[open]");
    if (!this.#isChanging && (!isLookingAway || this.news.length === 0)) this.#markSeen();
    this.session.drafts.set(`seen ${this.id}`, this.isWriting() ? this.#seen : undefined);
    this.dispatchEvent(new Event("change"));
  }

  /** The user says that they have read the news. */
  acknowledge() {
    this.refusal = null;
    this.#markSeen();
    this.update();
  }

  /**
   * Throws as the API does. Use `unlessStale` to leave a 412 to be told by `refusal`.
   * @param {TicketWork} body
   * @param {string} [key]
   */
  async change(body, key) {
    const headers = onlyOnce(this.#seen?.version ?? 0, key);
    this.#isChanging = true;
    try {
      this.#take(await this.session.api.send("PATCH", this.path, { body, headers }));
    } catch (cause) {
      // The look must not count as seen before the user has been told what it found.
      await this.load();
      this.#isChanging = false;
      if (hasStatus(cause, 412)) {
        this.refusal = this.news;
        this.#markSeen();
      }
      this.update();
      if (hasStatus(cause, 412)) this.dispatchEvent(new Event("refused"));
      throw cause;
    }
    this.#isChanging = false;
    this.acknowledge();
    announce(t.ticketUpdated);
    this.dispatchEvent(new Event("worked"));
  }

  /** The user has changed it by another route than `change`. */
  async changedElsewhere() {
    await this.load();
    this.dispatchEvent(new Event("worked"));
  }

  /** @param {Ticket} ticket */
  #take(ticket) {
    // An answer can overtake an earlier one.
    if (this.ticket && ticket.version < this.ticket.version) return;
    this.ticket = ticket;
    // It comes without its texts if its mover may no longer read it.
    this.gone = ticket.content ? "" : t.movedTo(teamName(ticket.team));
  }

  #markSeen() {
    if (!this.ticket) return;
    const entries = entriesOf(this.ticket).map(nameOf);
    this.#seen = { version: this.ticket.version, entries, text: textOf(this.ticket) };
  }
}

/** @param {Promise<unknown>} change */
export function unlessStale(change) {
  return change.catch((cause) => hasStatus(cause, 412) || Promise.reject(cause));
}

/** @param {Entry} entry */
function nameOf(entry) {
  return entry.kind === "change"
    ? `${entry.time} ${entry.field} ${entry.value}`
    : `${entry.kind} ${entry.position}`;
}

/** @param {Ticket} ticket */
function textOf({ content, description }) {
  return `${content}\n${description}`;
}
