// The language and the colours, which belong to the browser rather than to a user.

import { LocalStore } from "../session/storage.js";
import { useLanguage } from "../strings/index.js";

export const preferences = new LocalStore("localStorage", "preferences");

export function applyPreferences() {
  useLanguage(preferences.get("language"));
  document.documentElement.dataset.theme = preferences.get("theme") ?? "system";
}
