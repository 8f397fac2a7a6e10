// Who the page calls the API as. The local program has no sign-in, only a choice of people.

import { LocalStore } from "./storage.js";

/**
 * @typedef {object} Identity
 * @property {(renew: boolean) => Promise<Record<string, string>>} headers
 * @property {{ name?: string, email?: string }} [person] As the issuer knows them.
 * @property {() => Promise<void>} [signOut]
 * @property {RoleSwitch} [roles]
 *
 * @typedef {object} RoleSwitch
 * @property {string[]} teams
 * @property {string} current "employee", "staff", or "team " and a team's name.
 * @property {(role: string) => void} become
 */

/**
 * The role is kept for each tab, so that one person can play both sides of a handover.
 * @param {Record<string, string>} groups Each team's, by its name.
 * @returns {Identity}
 */
export function localIdentity(groups) {
  const storage = new LocalStore("sessionStorage", "local");
  /** @type {Record<string, Record<string, string>>} */
  const people = {
    employee: { "X-User-Id": "local" },
    staff: { "X-User-Id": "local-staff", "X-User-Groups": "staff" },
  };
  for (const [team, group] of Object.entries(groups)) {
    // A header holds bytes, which the desk reads as UTF-8.
    const bytes = String.fromCharCode(...new TextEncoder().encode(group));
    people[`team ${team}`] = { "X-User-Id": `local-${team}`, "X-User-Groups": bytes };
  }
  const current = Object.hasOwn(people, storage.get("role")) ? storage.get("role") : "employee";
  return {
    headers: async () => people[current],
    roles: { teams: Object.keys(groups), current, become: (role) => storage.set("role", role) },
  };
}
