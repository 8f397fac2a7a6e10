// Messages on their way to the desk. Each is stored with its idempotency key before it is sent, and
// sent until the desk answers, so a reload or a dropped connection neither loses nor repeats it.

import { ApiError } from "../session/api.js";
import { t } from "../strings/index.js";
import { backoff, pause } from "../ui/waiting.js";

/** @import { Chat, Turn } from "../wire.js" */
/** @import { Uploaded } from "../attachments/tray.js" */
/** @import { Api } from "../session/api.js" */
/** @import { LocalStore } from "../session/storage.js" */

/**
 * @typedef {object} Outgoing
 * @property {string} key
 * @property {number} at
 * @property {string | null} conversationId Null until the desk has started the conversation.
 * @property {Chat} chat
 * @property {Uploaded[]} [files] Those of `chat.attachments`.
 * @property {number} after The position of the last message that was shown when it was written.
 * @property {string} [turnId] Set once accepted. It stays here until the transcript shows it.
 * @property {string} [refusal] Why it will not be sent.
 */

/** Half a day on, the user may no longer mean it, and "tomorrow" may be another day. */
const STALE_AFTER = 12 * 3_600_000;
/** A longer wait, as when the day's budget is spent, is for the user to decide on. */
const LONGEST_WAIT = 120_000;

/** Fires `change`, and `started` with the id of a new conversation as its `detail`. */
export class SendQueue extends EventTarget {
  /**
   * Why the last attempt failed, until one succeeds.
   * @type {ApiError | null}
   */
  delay = null;
  #api;
  #storage;
  #isSending = false;

  /**
   * @param {Api} api
   * @param {LocalStore} storage One entry for each item, so that tabs do not overwrite each other's.
   */
  constructor(api, storage) {
    super();
    this.#api = api;
    this.#storage = storage;
    for (const item of this.#all()) if (item.turnId && isStale(item)) this.remove(item);
    void this.#sendAll();
  }

  /** @param {string | null} conversationId */
  of(conversationId) {
    return this.#all().filter((item) => item.conversationId === conversationId);
  }

  /** @param {Pick<Outgoing, "conversationId" | "chat" | "files" | "after">} content */
  post(content) {
    const at = Math.max(Date.now(), (this.#all().at(-1)?.at ?? 0) + 1);
    this.#save({ ...content, key: crypto.randomUUID(), at });
    this.#changed();
    void this.#sendAll();
  }

  /** @param {Outgoing} item */
  remove({ key }) {
    this.#storage.set(key, undefined);
  }

  /** @returns {Outgoing[]} Oldest first. */
  #all() {
    const items = this.#storage.names().flatMap((name) => this.#storage.get(name) ?? []);
    return items.sort((a, b) => a.at - b.at);
  }

  /** One at a time, so that they arrive in the order in which they were written. */
  async #sendAll() {
    if (this.#isSending) return;
    this.#isSending = true;
    let failures = 0;
    for (let item; (item = this.#all().find(isUnsent));) {
      this.delay = await this.#send(item);
      this.#changed();
      failures = this.delay ? failures + 1 : 0;
      if (this.delay) await pause(Math.max(this.delay.retryAfter, backoff(failures)));
    }
    this.#isSending = false;
  }

  /**
   * @param {Outgoing} item
   * @returns {Promise<ApiError | null>} An error if it must be sent again.
   */
  async #send(item) {
    if (isStale(item)) {
      this.#update(item, { refusal: t.stale });
      return null;
    }
    try {
      const turn = await this.#api.send("POST", "chat", {
        query: { wait: 0 },
        headers: { "Idempotency-Key": item.key },
        body: { ...item.chat, conversation_id: item.conversationId ?? undefined },
      });
      this.#accepted(item, turn);
    } catch (error) {
      if (error instanceof ApiError && error.isTemporary && error.retryAfter <= LONGEST_WAIT)
        return error;
      this.#update(item, { refusal: (error instanceof Error && error.message) || t.failed });
    }
    return null;
  }

  /**
   * @param {Outgoing} item
   * @param {Turn} turn
   */
  #accepted(item, { conversation_id: conversationId, turn_id: turnId }) {
    const unplaced = this.of(null);
    if (unplaced.some(({ key }) => key === item.key)) {
      // What was written while the first message was under way belongs to the same conversation.
      for (const other of unplaced)
        if (other.key !== item.key) this.#update(other, { conversationId });
    }
    this.#update(item, { conversationId, turnId });
    if (item.conversationId) return;
    this.dispatchEvent(new CustomEvent("started", { detail: conversationId }));
  }

  /**
   * Does nothing if another tab has finished with the item meanwhile.
   * @param {Outgoing} item
   * @param {Partial<Outgoing>} change
   */
  #update({ key }, change) {
    const stored = this.#storage.get(key);
    if (stored) this.#save({ ...stored, ...change });
  }

  /** @param {Outgoing} item */
  #save(item) {
    this.#storage.set(item.key, item);
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {Outgoing} item */
function isUnsent(item) {
  return !item.turnId && !item.refusal;
}

/** @param {Outgoing} item */
function isStale(item) {
  return Date.now() - item.at > STALE_AFTER;
}
