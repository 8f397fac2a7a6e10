// Times and ages, in the page's language.

import { t } from "../strings/index.js";
import { h } from "./dom.js";

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const UNITS = [
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
];

/** English follows the browser's region, which decides between 15:00 and 3:00 PM. */
function locale() {
  return navigator.languages.find((tag) => /^[a-z]+/.exec(tag)?.[0] === t.language) ?? t.language;
}

/**
 * @param {string} time
 * @param {Intl.DateTimeFormatOptions} options
 */
export function formatTime(time, options) {
  return new Intl.DateTimeFormat(locale(), options).format(new Date(time));
}

/**
 * The time of day, with the date unless it is today.
 * @param {string} time
 */
export function timestamp(time) {
  const isToday = new Date(time).toDateString() === new Date().toDateString();
  const text = formatTime(time, { dateStyle: isToday ? undefined : "medium", timeStyle: "short" });
  return h("time", { datetime: time }, text);
}

/**
 * Such as "3 hours ago".
 * @param {string} time
 */
export function age(time) {
  const elapsed = Date.now() - Date.parse(time);
  const unit = UNITS.find(([, length]) => elapsed >= length);
  if (!unit) return t.justNow;
  return new Intl.RelativeTimeFormat(locale()).format(-Math.floor(elapsed / unit[1]), unit[0]);
}

/**
 * Such as "3 hr" or "2 days".
 * @param {number} milliseconds
 * @param {number} [digits] After the decimal point.
 */
export function duration(milliseconds, digits = 0) {
  // "36 hr" says more than "2 days".
  const [unit, length] =
    UNITS.find(([name, length]) => milliseconds >= length * (name === "day" ? 2 : 1)) ?? UNITS[2];
  const format = { unit, maximumFractionDigits: unit === "minute" ? 0 : digits };
  return Math.max(milliseconds / length, 1).toLocaleString(locale(), { style: "unit", ...format });
}

/**
 * A time in the days around now, such as "Mon 4 Jan, 10:30".
 * @param {string} time
 */
export function dayAndTime(time) {
  return formatTime(time, {
    weekday: "short",
    day: "numeric",
    month: "short",
    hour: "numeric",
    minute: "2-digit",
  });
}

/**
 * @param {{ time: string, end: string }} booking
 * @param {Intl.DateTimeFormatOptions} [options]
 */
export function period({ time, end }, options = {}) {
  const format = new Intl.DateTimeFormat(locale(), {
    hour: "numeric",
    minute: "2-digit",
    ...options,
  });
  return format.formatRange(new Date(time), new Date(end));
}
