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
 * @property {LocalPerson[]} people
 * @property {string} current A person's id.
 * @property {(id: string) => void} become
 *
 * @typedef {{ id: string, name?: string, group?: string, team?: string }} LocalPerson
 */

/**
 * Two of each, so that one can see a colleague's work, or an answer reach another employee.
 * @type {LocalPerson[]}
 */
const PEOPLE = [
  { id: "local" },
  { id: "local-2", name: "Minh Phạm" },
  { id: "local-staff", name: "Chi Nguyễn", group: "staff" },
  { id: "local-staff-2", name: "Bình Trần", group: "staff" },
];

/**
 * The choice is kept for each tab, so that one person can play both sides of a handover.
 * @param {Record<string, string>} groups Each team's, by its name.
 * @returns {Identity}
 */
export function localIdentity(groups) {
  const storage = new LocalStore("sessionStorage", "local");
  const members = Object.entries(groups).map(([team, group]) => ({
    id: `local-${team}`,
    group,
    team,
  }));
  const people = PEOPLE.concat(members.filter(({ id }) => !PEOPLE.some((one) => one.id === id)));
  const { id, name, group } = people.find((one) => one.id === storage.get("person")) ?? people[0];
  const given = Object.entries({ "X-User-Id": id, "X-User-Name": name, "X-User-Groups": group });
  const headers = given.flatMap(([header, text]) => (text ? [[header, asBytes(text)]] : []));
  return {
    headers: async () => Object.fromEntries(headers),
    person: name ? { name } : undefined,
    roles: { people, current: id, become: (chosen) => storage.set("person", chosen) },
  };
}

/**
 * A header holds bytes, which the desk reads as UTF-8.
 * @param {string} text
 */
function asBytes(text) {
  return String.fromCharCode(...new TextEncoder().encode(text));
}
