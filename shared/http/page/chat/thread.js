// Keeps a copy of one conversation current. All that is shown comes from the desk's own records,
// so a reloaded page goes the same way as one that never left.

import { ApiError } from "../session/api.js";
import { backoff, pause } from "../ui/waiting.js";

/** @import { Conversation, List, Message, Turn } from "../wire.js" */
/** @import { Api } from "../session/api.js" */

/** How often to look for what staff say or decide, and for messages from another device. */
const AWAITING_STAFF = 3_000;
const IDLE = 30_000;
/** A hidden tab looks again as soon as it is shown. */
const HIDDEN = 3_600_000;

export class Thread {
  /** @type {Conversation | null} */
  conversation = null;
  /**
   * Oldest first.
   * @type {Message[]}
   */
  messages = [];
  /**
   * The running turn, or else the last.
   * @type {Turn | null}
   */
  turn = null;
  /**
   * Turns whose results are all in `messages` and `conversation`.
   * @type {Set<string>}
   */
  settled = new Set();
  /** @type {unknown} */
  trouble = null;
  /** @type {string | null} */
  earlierCursor = null;

  #api;
  #path;
  #options;
  #nudge = new AbortController();

  /**
   * @param {Api} api
   * @param {string} id
   * @param {object} options
   * @param {AbortSignal} options.signal Ends the watch.
   * @param {() => void} options.onChange
   * @param {() => string[]} [options.awaited] The owner's accepted turns. Staff read no turns.
   */
  constructor(api, id, options) {
    this.#api = api;
    this.#path = `conversations/${encodeURIComponent(id)}`;
    this.#options = options;
    void this.#watch();
  }

  /** Looks again now, unless a turn is being followed anyway. */
  nudge() {
    this.#nudge.abort();
  }

  async loadEarlier() {
    const page = await this.#page(this.earlierCursor);
    this.earlierCursor = page.next ?? null;
    this.#merge(page.items);
    this.#changed();
  }

  async handBack() {
    await this.#api.send("POST", `${this.#path}/hand-back`);
    this.nudge();
  }

  /**
   * @param {string} turnId
   * @param {{ rating: "up" | "down" | null, comment?: string }} body
   */
  rate(turnId, body) {
    return this.#api.send("PUT", `${this.#path}/turns/${turnId}/feedback`, { body });
  }

  async #watch() {
    const { signal, awaited } = this.#options;
    for (let failures = 0; !signal.aborted;) {
      this.#nudge = new AbortController();
      const woken = AbortSignal.any([signal, this.#nudge.signal]);
      try {
        const { open_turns } = await this.#refresh();
        failures = 0;
        if (awaited && open_turns.length > 0) await this.#follow(open_turns[0]);
        else await pause(this.#interval(), woken);
      } catch (error) {
        this.trouble = error;
        this.#changed();
        const isTemporary = error instanceof ApiError && error.isTemporary;
        await pause(isTemporary ? backoff(++failures) : IDLE, woken);
      }
    }
  }

  #interval() {
    if (document.hidden) return HIDDEN;
    const receipt = this.messages.findLast((message) => message.receipt)?.receipt;
    return this.conversation?.with_human || receipt?.status === "Waiting" ? AWAITING_STAFF : IDLE;
  }

  async #refresh() {
    // In this order, a turn that was accepted before and is no longer open is in the messages.
    const accepted = this.#options.awaited?.() ?? [];
    /** @type {Conversation} */
    const conversation = await this.#get("");
    const messages = await this.#newMessages();
    const last = this.#options.awaited && (messages[0] ?? this.messages.at(-1))?.turn_id;
    const isKnown = this.turn?.turn_id === last && this.turn?.status !== "working";
    if (last && !isKnown && conversation.open_turns.length === 0) {
      this.turn = await this.#get(`/turns/${last}`).catch(() => null);
    }
    this.conversation = conversation;
    this.#merge(messages);
    for (const id of accepted) if (!conversation.open_turns.includes(id)) this.settled.add(id);
    this.trouble = null;
    this.#changed();
    return conversation;
  }

  /**
   * Shows each step and draft of a turn until it settles.
   * @param {string} id
   */
  async #follow(id) {
    for (let after, said = 0; ;) {
      /** @type {Turn} */
      const turn = await this.#get(`/turns/${id}`, { wait: after === undefined ? 0 : 25, after });
      // The draft stays on the screen until the next refresh brings the message that replaces it.
      if (turn.status !== "working") return;
      if (turn.messages.length > said) this.#merge(await this.#newMessages());
      [this.turn, after, said] = [turn, turn.progress, turn.messages.length];
      this.#changed();
    }
  }

  /** Newest first, back to the last one that is known. */
  async #newMessages() {
    const known = this.messages.at(-1)?.position;
    let page = await this.#page(null);
    if (known === undefined) this.earlierCursor = page.next ?? null;
    const found = [...page.items];
    while (known !== undefined && page.next && !found.some(({ position }) => position <= known)) {
      page = await this.#page(page.next);
      found.push(...page.items);
    }
    return found;
  }

  /**
   * @param {string | null} cursor
   * @returns {Promise<List<Message>>}
   */
  #page(cursor) {
    return this.#get("/messages", { cursor });
  }

  /** @param {Message[]} messages */
  #merge(messages) {
    const all = new Map([...this.messages, ...messages].map((one) => [one.position, one]));
    this.messages = [...all.values()].sort((a, b) => a.position - b.position);
  }

  /**
   * @param {string} rest
   * @param {Record<string, string | number | null | undefined>} [query]
   */
  #get(rest, query) {
    return this.#api.get(this.#path + rest, query, this.#options.signal);
  }

  #changed() {
    if (!this.#options.signal.aborted) this.#options.onChange();
  }
}
