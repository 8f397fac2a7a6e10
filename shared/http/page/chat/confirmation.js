// The card that shows exactly what will be written, with Approve and Decline.

import { t } from "../strings/index.js";
import { button, facts } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { readSummary } from "../ui/records.js";

/** @import { Decision, PendingAction } from "../wire.js" */

/**
 * With several actions, each can be left out of the approval.
 * @param {PendingAction[]} actions
 * @param {(decisions: Decision[]) => void} decide
 */
export function confirmationCard(actions, decide) {
  const boxes = actions.map(() => h("input", { type: "checkbox", checked: true }));
  /** @param {boolean} approve */
  const answer = (approve) =>
    decide(
      actions.map(({ action_id }, at) => ({ action_id, approve: approve && boxes[at].checked })),
    );
  const sections = actions.map(({ summary }, at) => {
    const { title, rows } = readSummary(summary);
    const heading = actions.length > 1 ? h("label", {}, boxes[at], title) : title;
    return h("div", { class: "card-section" }, h("h2", {}, heading), facts(rows));
  });
  return h(
    "div",
    { class: "confirmation", role: "group", "aria-label": t.needsApproval },
    h("p", { class: "card-label" }, t.needsApproval),
    sections,
    h(
      "div",
      { class: "card-section actions" },
      button([icon("check"), t.approve], () => answer(true), "primary"),
      button(t.decline, () => answer(false)),
      h("p", { class: "hint" }, t.approvalHint),
    ),
  );
}
