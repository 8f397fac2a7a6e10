// One day of every room, in the company's time zone.

import { explain } from "../session/api.js";
import { t } from "../strings/index.js";
import { button, emptyState, iconButton, openDialog } from "../ui/controls.js";
import { h, reconcile } from "../ui/dom.js";
import { bookingFacts } from "../ui/records.js";
import { formatTime, period } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";

/** @import { Booking, List, Room } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** The hours that are always shown. An earlier or a later booking widens them. */
const OFFICE_HOURS = { from: 8, to: 18 };

/** @type {Tab} */
export function roomsTab({ session: { api, me }, route, signal, replaceRoute }) {
  const zone = me.timezone;
  const today = () => wallClock(Date.now(), zone).date;
  /** @type {HTMLInputElement} */
  const picker = h("input", {
    type: "date",
    "aria-label": t.day,
    onchange: () => go(picker.value),
  });
  const attributes = { class: "day-scroller", role: "region", "aria-label": t.rooms, tabindex: 0 };
  const board = h("div", attributes);
  let date = today();

  /** @param {string} day */
  function go(day) {
    if (!/^\d{4}-\d\d-\d\d$/.test(day) || Number.isNaN(Date.parse(day))) return;
    date = day;
    if (picker.value !== day) picker.value = day;
    replaceRoute([day]);
    return load();
  }

  /** @param {number} days */
  function move(days) {
    return go(new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10));
  }

  async function load() {
    const day = date;
    try {
      /** @type {[List<Room>, List<Booking>]} */
      const [rooms, bookings] = await Promise.all([
        api.get("rooms", {}, signal),
        api.get("schedule", { date: day, timezone: zone }, signal),
      ]);
      while (bookings.next) {
        const query = { date: day, timezone: zone, cursor: bookings.next };
        /** @type {List<Booking>} */
        const more = await api.get("schedule", query, signal);
        bookings.items.push(...more.items);
        bookings.next = more.next;
      }
      const build = () => dayGrid(rooms.items, bookings.items, day, zone);
      if (day === date) reconcile(board, [{ key: JSON.stringify([day, rooms, bookings]), build }]);
    } catch (error) {
      const build = () => emptyState("alert", explain(error));
      if (day === date) reconcile(board, [{ key: explain(error), build }]);
    }
  }

  void (go(route[0] ?? "") ?? go(date));
  void repeat(30_000, signal, load);
  const toolbar = h(
    "div",
    { class: "actions" },
    iconButton("back", t.previousDay, () => move(-1)),
    picker,
    iconButton("forward", t.nextDay, () => move(1)),
    button(t.today, () => go(today())),
    h("p", { class: "hint" }, t.timesIn(zone)),
  );
  return h("div", { class: "rooms" }, toolbar, board);
}

/**
 * @param {Room[]} rooms
 * @param {Booking[]} bookings
 * @param {string} date
 * @param {string} zone
 */
function dayGrid(rooms, bookings, date, zone) {
  if (rooms.length === 0) return emptyState("calendar", t.noRooms);
  /** @param {string} time A booking may run over midnight at either end. */
  const hourOf = (time) => {
    const clock = wallClock(Date.parse(time), zone);
    return clock.date < date ? 0 : clock.date > date ? 24 : clock.hour;
  };
  const slots = bookings
    .filter(({ status }) => status !== "Canceled")
    .map((booking) => ({ booking, from: hourOf(booking.time), to: hourOf(booking.end) }))
    .sort((a, b) => a.from - b.from);
  const first = Math.floor(Math.min(OFFICE_HOURS.from, ...slots.map(({ from }) => from)));
  const last = Math.ceil(Math.max(OFFICE_HOURS.to, ...slots.map(({ to }) => to)));

  const hours = Array.from({ length: last - first }, (_, at) => {
    const time = new Date(Date.UTC(2000, 0, 1, first + at)).toISOString();
    return h("span", {}, formatTime(time, { timeStyle: "short", timeZone: "UTC" }));
  });
  const columns = rooms.map(({ id, name, capacity }) => {
    const own = slots.filter(({ booking }) => booking.room === id);
    const items = own.map(({ booking, from, to }) => slot(booking, zone, from - first, to - from));
    const heading = h("h2", {}, name, " ", h("small", {}, t.seats(capacity)));
    return h("div", { class: "room" }, heading, h("ol", { "aria-label": name }, items));
  });
  const ruler = h("div", { class: "hours", "aria-hidden": "true" }, hours);
  const grid = h("div", { class: "day" }, ruler, columns);
  grid.style.setProperty("--hours", String(last - first));
  return grid;
}

/**
 * @param {Booking} booking
 * @param {string} timeZone
 * @param {number} offset In hours from the top.
 * @param {number} length In hours.
 */
function slot(booking, timeZone, offset, length) {
  const id = h("code", {}, booking.booking_id);
  const onclick = () => openDialog(booking.reason, id, bookingFacts(booking, timeZone));
  const words = [h("strong", {}, booking.reason), h("small", {}, period(booking, { timeZone }))];
  const item = h("li", {}, h("button", { type: "button", onclick }, words));
  item.style.setProperty("--offset", String(offset));
  item.style.setProperty("--length", String(length));
  return item;
}

/**
 * The date and the hour, with its fraction, that a clock in the zone shows.
 * @param {number} instant
 * @param {string} timeZone
 */
function wallClock(instant, timeZone) {
  // Swedish writes these as ISO 8601 does.
  const [date, time] = new Date(instant).toLocaleString("sv-SE", { timeZone }).split(" ");
  const [hour, minute] = time.split(":").map(Number);
  return { date, hour: hour + minute / 60 };
}
