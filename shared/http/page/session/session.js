// One user's visit: who they are, what this browser keeps for them, and their unsent messages.

import { SendQueue } from "../chat/send-queue.js";
import { LocalStore } from "./storage.js";

/** @import { Context, Me } from "../wire.js" */
/** @import { Api } from "./api.js" */
/** @import { Identity } from "./identity.js" */

export class Session {
  /** Rises each time that the details are saved. */
  detailsVersion = 0;
  /** "conversations" and "tickets" say that the user's list of these is out of date. */
  events = new EventTarget();

  /**
   * @param {Api} api
   * @param {Identity} identity
   * @param {Me} me
   */
  constructor(api, identity, me) {
    this.api = api;
    this.identity = identity;
    this.me = me;
    this.kept = new LocalStore("localStorage", "user", me.user_id);
    /** What is typed but not sent, by conversation or ticket. */
    this.drafts = new LocalStore("sessionStorage", "drafts", me.user_id);
    this.sendQueue = new SendQueue(
      api,
      new LocalStore("localStorage", "user", me.user_id, "outbox"),
    );
  }

  /**
   * What the user has saved in the settings or else what the issuer says, and the browser's time zone.
   * @returns {Context}
   */
  get details() {
    const person = this.kept.get("details") ?? this.identity.person;
    return { ...person, timezone: browserZone(this.me.timezone) };
  }

  /** @param {Context} details */
  saveDetails(details) {
    this.kept.set("details", details);
    this.detailsVersion++;
  }

  /** @param {string} agent */
  hasAgent(agent) {
    return this.me.agents.some(({ name }) => name === agent);
  }

  /** Whether the user is staff, or a member of a team. */
  get worksOnTickets() {
    return this.me.staff || this.me.teams.some(({ member }) => member);
  }

  /** Removes all that this browser keeps for the user. */
  forget() {
    this.kept.clear();
    this.drafts.clear();
  }
}

/**
 * Browsers use old names, such as Asia/Saigon, so the company's name for the same zone is preferred.
 * @param {string} companyZone
 */
function browserZone(companyZone) {
  /** @param {string} [timeZone] */
  const resolve = (timeZone) => Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  try {
    return [resolve(companyZone), "Etc/Unknown"].includes(resolve()) ? companyZone : resolve();
  } catch {
    // The browser does not know the company's zone.
    return resolve();
  }
}
