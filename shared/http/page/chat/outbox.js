// Messages on their way to the desk. Each is stored with its idempotency key before it is sent, and
// sent until the desk answers, so a reload or a dropped connection neither loses nor repeats it.

import { ApiError } from "../session/api.js";
import { t } from "../strings/index.js";
import { backoff, pause } from "../ui/waiting.js";

/** @import { Chat, Turn } from "../wire.js" */
/** @import { Api } from "../session/api.js" */
/** @import { Shelf } from "../session/shelf.js" */

/**
 * @typedef {object} Letter
 * @property {string} key
 * @property {number} at
 * @property {string | null} conversationId Null until the desk has started the conversation.
 * @property {Chat} chat
 * @property {number} after The position of the last message that was shown when it was written.
 * @property {string} [turnId] Set once accepted. It stays here until the transcript shows it.
 * @property {string} [refusal] Why it will not be sent.
 */

/** Half a day on, the user may no longer mean it, and "tomorrow" may be another day. */
const STALE_AFTER = 12 * 3_600_000;
/** A longer wait, as when the day's budget is spent, is for the user to decide on. */
const LONGEST_WAIT = 120_000;

/** Fires `change`, and `started` with the id of a new conversation as its `detail`. */
export class Outbox extends EventTarget {
  /**
   * Why the last attempt failed, until one succeeds.
   * @type {ApiError | null}
   */
  delay = null;
  #api;
  #shelf;
  #isSending = false;

  /**
   * @param {Api} api
   * @param {Shelf} shelf One entry for each letter, so that tabs do not overwrite each other's.
   */
  constructor(api, shelf) {
    super();
    this.#api = api;
    this.#shelf = shelf;
    for (const letter of this.#all()) if (letter.turnId && isStale(letter)) this.remove(letter);
    void this.#sendAll();
  }

  /** @param {string | null} conversationId */
  of(conversationId) {
    return this.#all().filter((letter) => letter.conversationId === conversationId);
  }

  /** @param {Pick<Letter, "conversationId" | "chat" | "after">} content */
  post(content) {
    const at = Math.max(Date.now(), (this.#all().at(-1)?.at ?? 0) + 1);
    this.#save({ ...content, key: crypto.randomUUID(), at });
    this.#changed();
    void this.#sendAll();
  }

  /** @param {Letter} letter */
  remove({ key }) {
    this.#shelf.set(key, undefined);
  }

  /** @returns {Letter[]} Oldest first. */
  #all() {
    const letters = this.#shelf.names().flatMap((name) => this.#shelf.get(name) ?? []);
    return letters.sort((a, b) => a.at - b.at);
  }

  /** One at a time, so that they arrive in the order in which they were written. */
  async #sendAll() {
    if (this.#isSending) return;
    this.#isSending = true;
    let failures = 0;
    for (let letter; (letter = this.#all().find(isUnsent));) {
      this.delay = await this.#send(letter);
      this.#changed();
      failures = this.delay ? failures + 1 : 0;
      if (this.delay) await pause(Math.max(this.delay.retryAfter, backoff(failures)));
    }
    this.#isSending = false;
  }

  /**
   * @param {Letter} letter
   * @returns {Promise<ApiError | null>} An error if it must be sent again.
   */
  async #send(letter) {
    if (isStale(letter)) {
      this.#update(letter, { refusal: t.stale });
      return null;
    }
    try {
      const turn = await this.#api.send("POST", "chat", {
        query: { wait: 0 },
        headers: { "Idempotency-Key": letter.key },
        body: { ...letter.chat, conversation_id: letter.conversationId ?? undefined },
      });
      this.#accepted(letter, turn);
    } catch (error) {
      if (error instanceof ApiError && error.isTemporary && error.retryAfter <= LONGEST_WAIT)
        return error;
      this.#update(letter, { refusal: (error instanceof Error && error.message) || t.failed });
    }
    return null;
  }

  /**
   * @param {Letter} letter
   * @param {Turn} turn
   */
  #accepted(letter, { conversation_id: conversationId, turn_id: turnId }) {
    const unplaced = this.of(null);
    if (unplaced.some(({ key }) => key === letter.key)) {
      // What was written while the first message was under way belongs to the same conversation.
      for (const other of unplaced)
        if (other.key !== letter.key) this.#update(other, { conversationId });
    }
    this.#update(letter, { conversationId, turnId });
    if (letter.conversationId) return;
    this.dispatchEvent(new CustomEvent("started", { detail: conversationId }));
  }

  /**
   * Does nothing if another tab has finished with the letter meanwhile.
   * @param {Letter} letter
   * @param {Partial<Letter>} change
   */
  #update({ key }, change) {
    const stored = this.#shelf.get(key);
    if (stored) this.#save({ ...stored, ...change });
  }

  /** @param {Letter} letter */
  #save(letter) {
    this.#shelf.set(letter.key, letter);
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {Letter} letter */
function isUnsent(letter) {
  return !letter.turnId && !letter.refusal;
}

/** @param {Letter} letter */
function isStale(letter) {
  return Date.now() - letter.at > STALE_AFTER;
}
