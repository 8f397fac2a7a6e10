// The staff desk: a row of tabs, each a screen of its own.

import { href } from "../shell/route.js";
import { t } from "../strings/index.js";
import { emptyState } from "../ui/controls.js";
import { h, keyed, reconcile } from "../ui/dom.js";
import { approvalsTab } from "./approvals.js";
import { articlesTab } from "./articles.js";
import { mailTab } from "./mail.js";
import { queueTab } from "./queue.js";
import { reportTab } from "./report.js";
import { reviewsTab } from "./reviews.js";
import { roomsTab } from "./rooms.js";

/** @import { Screen, Stage } from "../shell/shell.js" */
/** @import { StaffMember } from "../wire.js" */

/**
 * What a tab is given. Its `route` and `replaceRoute` start after the tab's name.
 * @typedef {Stage & { colleagues: Promise<StaffMember[]> }} Desk
 * @typedef {(desk: Desk) => Element} Tab
 */

/** @type {{ name: string, label: () => string, show: Tab, forTeams?: true, needsAgent?: string }[]} */
const TABS = [
  { name: "tickets", label: () => t.tickets, show: queueTab, forTeams: true },
  { name: "approvals", label: () => t.approvals, show: approvalsTab },
  { name: "mail", label: () => t.mail, show: mailTab },
  { name: "rooms", label: () => t.rooms, show: roomsTab, needsAgent: "booking" },
  { name: "feedback", label: () => t.feedback, show: reviewsTab },
  { name: "articles", label: () => t.articles, show: articlesTab, forTeams: true },
  { name: "report", label: () => t.report, show: reportTab, forTeams: true },
];

/** @type {Screen} */
export function staffScreen(stage) {
  const { session, signal } = stage;
  stage.setTitle(t.staffDesk);
  // Only a courtesy: the API refuses these routes itself.
  if (!session.worksOnTickets) return { element: emptyState("alert", t.staffOnly) };

  const [name, ...route] = stage.route;
  const offered = TABS.filter(
    ({ forTeams, needsAgent }) =>
      (forTeams || session.me.staff) && (!needsAgent || session.hasAgent(needsAgent)),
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
    // Asking also puts the user on the list. Without it they can still take a ticket themselves.
    colleagues: session.api.get("staff", {}, signal).then(
      ({ items }) => items,
      () => [],
    ),
  });
  const tabs = h("nav", { class: "tabs", "aria-label": t.staffDesk }, links);
  // On a phone the row is wider than the screen.
  requestAnimationFrame(() =>
    links[offered.indexOf(current)].scrollIntoView({ block: "nearest", inline: "center" }),
  );
  return { element: h("div", { class: "desk" }, tabs, content), tools: waitingLink(stage) };
}

/**
 * Leads to the first person who waits in the chat. It is in the title bar, where it moves nothing.
 * @param {Stage} stage
 */
function waitingLink({ handovers, signal }) {
  const element = h("div");
  function show() {
    const {
      count,
      rows: [first],
    } = handovers;
    const build = () => {
      const attributes = {
        href: href("staff", "tickets", "open", first.ticket_id),
        title: first.content,
      };
      return h("a", { class: "badge live", ...attributes }, t.peopleWaiting(count));
    };
    reconcile(element, [first && keyed([count, first.ticket_id], build)]);
  }
  handovers.addEventListener("change", show, { signal });
  show();
  return element;
}
