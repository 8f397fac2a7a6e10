// What a ticket's assignee, priority and team can be set to.

import { t } from "../strings/index.js";
import { teamName } from "../ui/records.js";

/** @import { StaffMember, Me } from "../wire.js" */

/** @typedef {[value: string, label: string][]} Options */

/**
 * Those who can work on all of these teams' tickets, the user first, after "" for nobody.
 * @param {Me} me
 * @param {StaffMember[]} colleagues
 * @param {string[]} teams
 * @returns {Options}
 */
export function assigneeOptions({ user_id: own }, colleagues, teams) {
  const able = colleagues.filter((one) => teams.every((team) => one.teams.includes(team)));
  const name = colleagues.find(({ user_id }) => user_id === own)?.name;
  /** @type {Options} */
  const others = able.flatMap(({ user_id, name }) => (user_id === own ? [] : [[user_id, name]]));
  others.sort(([, a], [, b]) => a.localeCompare(b, t.language));
  return [["", t.nobody], [own, name ? t.nameOfMe(name) : t.you], ...others];
}

/** @returns {Options} */
export function priorityOptions() {
  return Object.entries(t.priorities).reverse();
}

/**
 * @param {Me} me
 * @returns {Options}
 */
export function teamOptions({ teams }) {
  return teams.map(({ name, confidential }) => [
    name,
    confidential ? t.confidentialTo(teamName(name)) : teamName(name),
  ]);
}
