// How the lines of a transcript look, to its owner and to staff.

import { attachmentList, ownWords } from "../attachments/list.js";
import { nameIn, t } from "../strings/index.js";
import { button, errorLine } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { markdown } from "../ui/markdown.js";
import { timestamp } from "../ui/times.js";
import { citationMark, sourceList } from "./citation.js";

/** @import { Child, Keyed } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Message, Receipt } from "../wire.js" */
/** @import { Api } from "../session/api.js" */
/** @import { Thread } from "./thread.js" */

/** @type {Map<string, IconName>} */
const ICONS = new Map([
  ["faq", "book"],
  ["it", "laptop"],
  ["booking", "calendar"],
  ["ticket", "ticket"],
]);

/** @param {string} agent A built-in agent's name, or a company's own. */
export function agentName(agent) {
  return nameIn(t.agents, agent);
}

/** @param {string} agent */
export function agentIcon(agent) {
  return icon(ICONS.get(agent) ?? "bell");
}

/** @param {Message} message */
export function speakerName({ role, agent }) {
  return role === "staff" ? t.helpDesk : agentName(agent ?? "primary");
}

/**
 * A line by an agent or, without one, by a member of staff.
 * @param {string | null} agent
 * @param {Child} aside Stands beside the name.
 * @param {Child[]} content
 */
export function deskLine(agent, aside, ...content) {
  const name = h("strong", {}, agent ? agentName(agent) : t.helpDesk);
  return h(
    "li",
    { class: `line ${agent ? "from-agent" : "from-staff"}` },
    h("span", { class: "avatar" }, agent ? agentIcon(agent) : icon("person")),
    h("div", { class: "line-body" }, h("div", { class: "byline" }, name, aside), content),
  );
}

/**
 * @param {string} author
 * @param {string} text
 * @param {Child[]} below
 */
export function userLine(author, text, ...below) {
  const bubble = text && h("p", { class: "bubble plain" }, text);
  return h(
    "li",
    { class: "line from-user" },
    h("span", { class: "unseen" }, author),
    bubble,
    below,
  );
}

/**
 * @param {Message} message
 * @param {string} owner What to call the conversation's owner.
 * @param {Api} api
 */
export function messageLine(message, owner, api) {
  const { role, agent, citations, attachments, receipt, time } = message;
  const [text, files] = [ownWords(message), attachmentList(api, attachments)];
  if (role === "user") return userLine(owner, text, files);
  const content = receipt
    ? [receiptCard(receipt)]
    : [markdown(text, (number) => citationMark(citations, number)), sourceList(citations), files];
  return deskLine(role === "staff" ? null : (agent ?? "primary"), timestamp(time), ...content);
}

/**
 * The button for the previous page of a long transcript, if there is one.
 * @param {Thread} thread
 * @returns {Keyed[]}
 */
export function earlierLine(thread) {
  const build = () => {
    const error = errorLine();
    const load = button(t.earlier, () => error.attempt(() => thread.loadEarlier()), "quiet");
    return h("li", { class: "line aside" }, load, error.element);
  };
  return thread.earlierCursor ? [{ key: "earlier", build }] : [];
}

/** @param {Receipt} receipt */
function receiptCard({ summary, status }) {
  // Nothing has been done yet, so it must not look like a success.
  const isWaiting = status === "Waiting";
  const label = h("strong", {}, isWaiting ? t.approvalStatuses.Waiting : t.receipt);
  const text = h("div", {}, label, h("p", { class: "plain" }, summary));
  const attributes = { class: isWaiting ? "receipt waiting" : "receipt" };
  return h("div", attributes, icon(isWaiting ? "clock" : "check"), text);
}
