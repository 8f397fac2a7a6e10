// The ticket queue, by status.

import { t } from "../strings/index.js";
import { choice } from "../ui/controls.js";
import { ticketBrowser } from "./ticket-browser.js";

/** @import { TicketStatus } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {TicketStatus[]} */
const STATUSES = ["Pending", "Resolving", "Finished", "Canceled"];

/** @type {Tab} */
export function queueTab(stage) {
  const { session, signal } = stage;
  const [named, ...route] = stage.route;
  let status = STATUSES.find((name) => name === named) ?? "Pending";

  /** @type {[TicketStatus, string][]} */
  const options = STATUSES.map((name) => [name, t.statuses[name]]);
  const toolbar = choice(t.status, options, status, (chosen) => {
    status = chosen;
    void browser.refresh();
  });
  const browser = ticketBrowser(
    { ...stage, route, replaceRoute: (parts) => stage.replaceRoute([status, ...parts]) },
    {
      toolbar,
      load: (cursor) => session.api.get("tickets", { all: "true", status, cursor }, signal),
      empty: t.queueEmpty,
    },
  );
  return browser.element;
}
