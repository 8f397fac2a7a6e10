// Outside writes that wait for staff: to be approved, or to be checked because no answer came.

import { agentName } from "../chat/message.js";
import { t } from "../strings/index.js";
import { askFirst, button, emptyState, facts, field } from "../ui/controls.js";
import { announce, h } from "../ui/dom.js";
import { pagedList } from "../ui/paged-list.js";
import { approvalBadge, readSummary } from "../ui/records.js";
import { age } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";

/** @import { Approval } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {Tab} */
export function approvalsTab({ session: { api, me }, signal }) {
  const list = pagedList({
    load: (cursor) => api.get("approvals", { all: "true", cursor }, signal),
    key: (/** @type {Approval} */ approval) => JSON.stringify([approval, age(approval.time)]),
    row,
    empty: emptyState("check", t.noApprovals),
  });
  void repeat(15_000, signal, list.refresh);

  /** @param {Approval} approval */
  function row(approval) {
    const isUnknown = approval.status === "Unknown";
    const [yes, no] = isUnknown ? [t.itHappened, t.itDidNotHappen] : [t.approve, t.reject];
    const choices = [
      button(yes, () => decide(approval, true, yes), "primary"),
      button(no, () => decide(approval, false, no)),
    ];
    const isOwn = approval.user_id === me.user_id;
    const byline = [
      h("strong", {}, agentName(approval.agent)),
      age(approval.time),
      approvalBadge(approval),
    ];
    return h(
      "li",
      { class: "card stacked" },
      h("div", { class: "byline" }, byline),
      h("h2", {}, readSummary(approval.summary).title),
      details(approval),
      h("details", {}, h("summary", {}, t.exactCall), exactCall(approval)),
      isUnknown && h("p", { class: "hint" }, t.unknownHint),
      isOwn ? h("p", { class: "hint" }, t.ownRequest) : h("div", { class: "actions" }, choices),
    );
  }

  /**
   * The dialog shows the request again, since the list can shift under the pointer.
   * @param {Approval} approval
   * @param {boolean} approve
   * @param {string} yes
   */
  function decide(approval, approve, yes) {
    const comment = h("textarea", { rows: 2, maxlength: 2000 });
    const warning = h(
      "div",
      { class: "stacked" },
      details(approval),
      field(t.commentForRequester, comment),
    );
    const question = readSummary(approval.summary).title;
    askFirst(
      { question, warning, yes, no: t.cancel, look: approve ? "primary" : "danger" },
      async () => {
        const [route, answer] =
          approval.status === "Unknown"
            ? ["outcome", { happened: approve }]
            : ["decision", { approve }];
        const body = { ...answer, comment: comment.value.trim() || undefined };
        const path = `approvals/${approval.approval_id}/${route}`;
        await api.send("POST", path, { body }).finally(list.refresh);
        announce(t.decided);
      },
    );
  }

  return h("div", { class: "sheet" }, h("div", { class: "column" }, list.element));
}

/** @param {Approval} approval */
function details({ summary, user_id }) {
  return facts([...readSummary(summary).rows, [t.requestedBy, user_id]]);
}

/** @param {Approval} approval */
function exactCall({ tool, arguments: input, approval_id }) {
  const call = { tool, arguments: input, idempotency_key: approval_id };
  return h("pre", {}, JSON.stringify(call, null, 2));
}
