// Who the page calls the API as. The local program has no sign-in, only a choice of two people.

import { LocalStore } from "./storage.js";

/**
 * @typedef {object} Identity
 * @property {(renew: boolean) => Promise<Record<string, string>>} headers
 * @property {{ name?: string, email?: string }} [person] As the issuer knows them.
 * @property {() => Promise<void>} [signOut]
 * @property {(role: Role) => void} [becomeRole]
 *
 * @typedef {"employee" | "staff"} Role
 */

/** @type {Record<Role, Record<string, string>>} */
const HEADERS = {
  employee: { "X-User-Id": "local" },
  staff: { "X-User-Id": "local-staff", "X-User-Groups": "staff" },
};

/**
 * The role is kept for each tab, so that one person can play both sides of a handover.
 * @returns {Identity}
 */
export function localIdentity() {
  const storage = new LocalStore("sessionStorage", "local");
  const headers = HEADERS[storage.get("role") === "staff" ? "staff" : "employee"];
  return { headers: async () => headers, becomeRole: (role) => storage.set("role", role) };
}
