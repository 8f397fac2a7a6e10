// Line icons on a 24-unit grid. They are decoration: a name always stands beside them.

const SVG = "http://www.w3.org/2000/svg";
const RING = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18z";

const PATHS = {
  alert: `${RING}M12 7.5v5.5M12 16.4v.1`,
  attach:
    "M19 11.5l-7 7a4.6 4.6 0 0 1-6.5-6.5l7.3-7.3a3.1 3.1 0 0 1 4.4 4.4L10 16.3a1.5 1.5 0 0 1-2.2-2.2l6.4-6.4",
  back: "M14.5 6l-6 6 6 6",
  bell: "M4.5 16a7.5 7.5 0 0 1 15 0zM3 19.5h18M12 8.5v-3M9.8 5.5h4.4",
  book: "M12 7c-2-1.7-5-2-8.5-2v13c3.5 0 6.5.3 8.5 2c2-1.7 5-2 8.5-2V5C17 5 14 5.3 12 7zv13",
  calendar:
    "M5 5.5h14a1 1 0 0 1 1 1V19a1 1 0 0 1-1 1H5a1 1 0 0 1-1-1V6.5a1 1 0 0 1 1-1zM4 10h16M8.5 3.5v4M15.5 3.5v4",
  chat: "M6 5h12a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2h-7l-4 3.5V17H6a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2z",
  check: "M5 12.5l4.5 4.5L19 7.5",
  clock: `${RING}M12 7.5V12l3 2`,
  close: "M6 6l12 12M18 6L6 18",
  down: "M7.5 14H4V4h3.5v10l4 6.5c1.8 0 2.7-1.2 2.3-3l-.6-3h5a2 2 0 0 0 2-2.4l-1.4-6.5a2 2 0 0 0-2-1.6H7.5",
  file: "M6 3.5h8l4 4v13H6zM13.5 3.5V8H18",
  forward: "M9.5 6l6 6-6 6",
  inbox: "M4 13l2.5-8h11L20 13v6H4zh4.5l1 2.5h5l1-2.5H20",
  inspect: "M8.5 8l-4 4 4 4M15.5 8l4 4-4 4M13 6l-2 12",
  join: "M6 4v3c0 4 6 4 6 8v5M18 4v3c0 4-6 4-6 8M9 17l3 3 3-3",
  keyboard: "M3 6.5h18v11H3zM7 10h.1M10.3 10h.1M13.6 10h.1M17 10h.1M8 14h8",
  laptop: "M5.5 6h13v10h-13zM3 19h18",
  lock: "M6 11h12v8.5H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  mail: "M3.5 6h17v12h-17zl8.5 7 8.5-7",
  menu: "M4 7h16M4 12h16M4 17h16",
  person: "M12 4.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 0 0 0-7zM5 20c.5-3.5 3.2-5.5 7-5.5s6.5 2 7 5.5",
  plus: "M12 5v14M5 12h14",
  send: "M12 19V5M6 11l6-6 6 6",
  settings:
    "M4 8h9M17 8h3M4 16h3M11 16h9M15 6a2 2 0 1 0 0 4a2 2 0 0 0 0-4zM9 14a2 2 0 1 0 0 4a2 2 0 0 0 0-4z",
  spark:
    "M11 5c.6 4.5 2.5 6.4 7 7c-4.5.6-6.4 2.5-7 7c-.6-4.5-2.5-6.4-7-7c4.5-.6 6.4-2.5 7-7zM18.5 3.5v3M17 5h3",
  ticket: "M3.5 6.5h17V10a2 2 0 0 0 0 4v3.5h-17V14a2 2 0 0 0 0-4zM14.5 9v1M14.5 14v1",
  trash: "M5 7h14M10 7V4.5h4V7M7 7l.8 12.5h8.4L17 7",
  up: "M7.5 10H4v10h3.5V10l4-6.5c1.8 0 2.7 1.2 2.3 3l-.6 3h5a2 2 0 0 1 2 2.4l-1.4 6.5a2 2 0 0 1-2 1.6H7.5",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
