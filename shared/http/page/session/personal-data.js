// Export and erasure, which take several requests for a user with much data.

import { hasStatus } from "./api.js";

/** @import { Api } from "./api.js" */

/** Each goes on for 20 seconds. */
const MAX_ERASE_REQUESTS = 10;

/**
 * All parts as one.
 * @param {Api} api
 */
export async function exportAll(api) {
  const { next: second, ...all } = await api.get("me/export");
  let next = second;
  while (next) {
    const part = await api.get("me/export", { cursor: next });
    const last = all.conversations.at(-1);
    if (last && last.conversation_id === part.conversations[0]?.conversation_id) {
      last.messages = last.messages.concat(part.conversations.shift().messages);
    }
    for (const [name, list] of Object.entries(part)) {
      if (Array.isArray(list)) all[name] = (all[name] ?? []).concat(list);
    }
    next = part.next;
  }
  return all;
}

/** @param {Api} api */
export async function eraseAll(api) {
  for (let requests = 1; ; requests++) {
    try {
      return await api.send("DELETE", "me");
    } catch (error) {
      const goesOn = hasStatus(error, 503);
      if (!goesOn || requests === MAX_ERASE_REQUESTS) throw error;
    }
  }
}
