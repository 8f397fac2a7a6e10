// Decides what the owner's transcript shows: the stored messages, then all that is still under way.

import { fileLabel } from "../attachments/list.js";
import { lookUp, t } from "../strings/index.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { markdown } from "../ui/markdown.js";
import { confirmationCard } from "./confirmation.js";
import { feedback } from "./feedback.js";
import { deskLine, earlierLine, messageLine, userLine } from "./message.js";

/** @import { Keyed } from "../ui/dom.js" */
/** @import { Decision, Message, Turn } from "../wire.js" */
/** @import { Session } from "../session/session.js" */
/** @import { Outgoing } from "./send-queue.js" */
/** @import { Thread } from "./thread.js" */

/**
 * @typedef {object} Actions
 * @property {(decisions: Decision[]) => void} decide
 * @property {(item: Outgoing, edit: boolean) => void} withdraw
 */

/**
 * @param {Session} session
 * @param {Thread | null} thread Null in a conversation that the desk has not started yet.
 * @param {Outgoing[]} items
 * @param {Actions} actions
 * @returns {Keyed[]}
 */
export function transcriptLines(session, thread, items, actions) {
  const live = items.filter((item) => !item.refusal);
  const outgoing = items
    .filter((item) => !isInTranscript(item, thread))
    .flatMap((item) => outgoingLine(item, session, actions));
  const running = thread?.conversation?.open_turns[0];
  const isWorking = running !== undefined || live.some((item) => item.turnId);
  const turn = thread?.turn?.turn_id === running ? (thread?.turn ?? null) : null;
  const agent = turn?.agent ?? thread?.conversation?.stack.at(-1) ?? "primary";
  const working = isWorking && !thread?.conversation?.with_human ? workLines(agent, turn) : [];
  const stored = thread
    ? storedLines(session, thread, !isWorking && live.length === 0, actions)
    : [];
  // A message that waits its turn stands below the reply that is being written.
  return running ? [...stored, ...working, ...outgoing] : [...stored, ...outgoing, ...working];
}

/**
 * @param {Session} session
 * @param {Thread} thread
 * @param {boolean} isIdle
 * @param {Actions} actions
 * @returns {Keyed[]}
 */
function storedLines(session, thread, isIdle, { decide }) {
  const { conversation, messages, turn } = thread;
  if (!conversation) return [];
  const { pending, open_turns, stack } = conversation;
  const last = messages.at(-1);
  const hasCard = isIdle && pending.length > 0;
  // The card takes the place of the question in words, which is meant for clients without buttons.
  const isQuestion = hasCard && last?.role === "assistant" && !last.receipt;
  const replies = messages.filter(({ role, receipt }) => role === "assistant" && !receipt);
  const lastReplies = new Map(replies.map((reply) => [reply.turn_id, reply]));

  const lines = earlierLine(thread);
  for (const message of isQuestion ? messages.slice(0, -1) : messages) {
    const { position, turn_id } = message;
    lines.push({
      key: `message ${position}`,
      build: () => messageLine(message, t.you, session.api),
    });
    if (lastReplies.get(turn_id) !== message || open_turns.includes(turn_id)) continue;
    const build = () => h("li", { class: "line under" }, feedback(session, thread, turn_id));
    lines.push({ key: `feedback ${turn_id}`, build });
  }
  if (hasCard) {
    const build = () =>
      deskLine(stack.at(-1) ?? "primary", null, confirmationCard(pending, decide));
    lines.push({ key: `card ${pending.map((action) => action.action_id).join()}`, build });
  }
  if (isIdle && turn?.degraded) {
    lines.push({ key: "degraded", build: () => h("li", { class: "line under hint" }, t.degraded) });
  }
  return lines;
}

/**
 * If the answer to its request was lost, an item has no turn id yet, but may have arrived.
 * @param {Outgoing} item
 * @param {Thread | null} thread
 */
function isInTranscript({ turnId, refusal, after, chat }, thread) {
  const own = thread?.messages.filter(({ role, position }) => role === "user" && position > after);
  if (turnId) return own?.some(({ turn_id }) => turn_id === turnId);
  const file = chat.attachments?.[0];
  /** @param {Message} message */
  const isSame = ({ text, attachments }) =>
    file ? attachments[0]?.attachment_id === file : text === chat.message;
  return !refusal && own?.some(isSame);
}

/**
 * @param {Outgoing} item
 * @param {Session} session
 * @param {Actions} actions
 * @returns {Keyed[]}
 */
function outgoingLine(item, { sendQueue: { delay } }, { withdraw }) {
  const { key, chat, files = [], turnId, refusal } = item;
  if (turnId && chat.decisions) return [];
  const decision = chat.decisions?.some((one) => one.approve) ? t.approve : t.decline;
  const text = chat.decisions ? decision : (chat.message ?? "");
  const names = () =>
    files.length > 0 &&
    h(
      "ul",
      { class: "files" },
      files.map((file) => h("li", { class: "file" }, fileLabel(file))),
    );
  const waiting = delay?.status === 429 ? t.rateLimited(delay.message) : t.willRetry;
  const state = turnId ? "" : delay ? waiting : t.sending;
  const note = () => {
    if (!refusal) return state && h("p", { class: "hint", role: "status" }, state);
    return h(
      "div",
      { class: "actions" },
      h("p", { class: "error", role: "alert" }, t.notSent(refusal)),
      !chat.decisions && button(t.edit, () => withdraw(item, true), "quiet"),
      button(t.discard, () => withdraw(item, false), "quiet"),
    );
  };
  return [
    {
      key: `outgoing ${key} ${refusal ?? state}`,
      build: () => userLine(t.you, text, names(), note()),
    },
  ];
}

/**
 * Who is working and on what, with the reply as far as it is written.
 * @param {string} agent
 * @param {Turn | null} turn Null until its first step has been read.
 * @returns {Keyed[]}
 */
function workLines(agent, turn) {
  const step = turn?.steps.at(-1);
  const doing = (step && lookUp(t.toolActivities, step.tool)) ?? lookUp(t.activities, agent);
  const draft = turn?.draft ?? "";
  const activity = draft ? t.writing : (doing ?? t.working);
  const build = () => {
    const content = draft ? markdown(draft) : h("div", { class: "dots" }, h("i"), h("i"), h("i"));
    const line = deskLine(agent, h("span", {}, `${activity}…`), content);
    line.classList.add("working");
    return line;
  };
  return [{ key: `work ${agent} ${activity} ${draft}`, build }];
}
