// The staff desk: a row of tabs, each a screen of its own.

import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { emptyState } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { approvalsTab } from "./approvals.js";
import { mailTab } from "./mail.js";
import { queueTab } from "./queue.js";
import { reviewsTab } from "./reviews.js";
import { roomsTab } from "./rooms.js";

/** @import { Screen, Stage } from "../shell/shell.js" */

/**
 * Its `route` and `replaceRoute` start after the tab's name.
 * @typedef {(stage: Stage) => Element} Tab
 */

/** @type {{ name: string, label: () => string, show: Tab, needsAgent?: string }[]} */
const TABS = [
  { name: "tickets", label: () => t.tickets, show: queueTab },
  { name: "approvals", label: () => t.approvals, show: approvalsTab },
  { name: "mail", label: () => t.mail, show: mailTab },
  { name: "rooms", label: () => t.rooms, show: roomsTab, needsAgent: "booking" },
  { name: "feedback", label: () => t.feedback, show: reviewsTab },
];

/** @type {Screen} */
export function staffScreen(stage) {
  stage.setTitle(t.staffDesk);
  // Only a courtesy: the API refuses these routes itself.
  if (!stage.session.worksOnTickets) return { element: emptyState("alert", t.staffOnly) };

  const [name, ...route] = stage.route;
  // A member of a team works on tickets alone.
  const offered = TABS.slice(0, stage.session.me.staff ? undefined : 1).filter(
    ({ needsAgent }) => !needsAgent || stage.session.hasAgent(needsAgent),
  );
  const current = offered.find((tab) => tab.name === name) ?? TABS[0];
  const links = offered.map((tab) => {
    const attributes = { href: href("staff", tab.name), "aria-current": tab === current && "page" };
    return h("a", attributes, tab.label());
  });
  const content = current.show({
    ...stage,
    route,
    replaceRoute: (parts) => stage.replaceRoute(["staff", current.name, ...parts]),
  });
  const tabs = h("nav", { class: "tabs", "aria-label": t.staffDesk }, links);
  return { element: h("div", { class: "desk" }, tabs, content) };
}
