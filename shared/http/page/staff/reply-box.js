// The one box in which staff write on a ticket: a reply or a private note, alone or with its end.

import { t } from "../strings/index.js";
import { draftBox } from "../tickets/draft-box.js";
import { askFirst, button, checkField, choice, errorLine } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { isOpen } from "../ui/records.js";
import { unlessStale } from "./open-ticket.js";
import { suggestionPanel } from "./suggestion.js";

/** @import { Ticket, TicketWork } from "../wire.js" */
/** @import { OpenTicket } from "./open-ticket.js" */

/** @param {OpenTicket} work */
export function replyBox(work) {
  const { session, id } = work;
  const error = errorLine();
  const box = draftBox(session, `reply ${id}`, { onSubmit: send, onChange: () => work.update() });
  // A note that is half written must not come back from a reload as a reply.
  let isNote = session.drafts.get(`is a note ${id}`) === true;
  let joined = 0;

  /** @type {["reply" | "note", string][]} */
  const kinds = [
    ["reply", t.replyKind],
    ["note", t.privateNote],
  ];
  const kind = choice(t.kindOfMessage, kinds, isNote ? "note" : "reply", (chosen) => {
    isNote = chosen === "note";
    work.update();
    box.input.focus();
  });
  const [replyTab, noteTab] = kind.querySelectorAll("button");
  const suggestion = suggestionPanel(work, (text) => (replyTab.click(), box.append(text)));
  const keepMove = h("input", { type: "checkbox" });
  const keepMoveField = checkField(t.keepMove, keepMove);
  keepMoveField.title = t.keepMoveHint;
  const toAll = h("input", { type: "checkbox" });
  const toAllWords = h("span");
  const toAllField = h("label", { class: "check" }, toAll, toAllWords);
  const sendButton = button(t.send, send, "primary");
  const finishButton = button(t.moves.Finished, finish);
  const top = h("div", { class: "actions" }, kind, suggestion.button);
  const options = h("div", { class: "reply-options" }, keepMoveField, toAllField);
  const bottom = h("div", { class: "actions" }, box.tray.button, options, finishButton, sendButton);
  const element = h(
    "div",
    { class: "reply-box" },
    top,
    box.input,
    box.tray.element,
    bottom,
    error.element,
  );

  function send() {
    if (box.isEmpty()) return box.input.focus();
    return error.attempt(() => submit(keepMove.checked && !isNote ? { waiting_for: "staff" } : {}));
  }

  function finish() {
    return error.attempt(() => submit({ finish: true }));
  }

  function cancel() {
    const warning = isToAll() ? `${t.cancelWarning} ${t.cancelsJoined(joined)}` : t.cancelWarning;
    const words = { question: t.cancelQuestion, warning, yes: t.moves.Canceled, no: t.keepTicket };
    askFirst(words, () => submit({ status: "Canceled" }));
  }

  function isToAll() {
    return toAll.checked && !toAllField.hidden;
  }

  /** @param {TicketWork} move What is typed goes along with it, in one mail. */
  function submit(move) {
    if (isToAll() && !box.tray.isEmpty()) return Promise.reject(new Error(t.noFilesToAll));
    const [name, isBlank] = [isNote ? "note" : "comment", box.isEmpty()];
    const rest = { ...move, all_joined: isToAll() || undefined };
    const sending = box.send(async ({ text, attachments, key }) => {
      const body = isBlank ? rest : { ...rest, [name]: text, attachments };
      await work.change(body, isBlank ? undefined : `${key} ${name} ${JSON.stringify(rest)}`);
      keepMove.checked = toAll.checked = false;
    });
    return unlessStale(sending);
  }

  /**
   * @param {Ticket} ticket
   * @param {number} joinedCount
   */
  function show(ticket, joinedCount) {
    joined = joinedCount;
    session.drafts.set(`is a note ${id}`, (isNote && !box.isEmpty()) || undefined);
    // What was being written when someone else closed the ticket stays, to be copied.
    element.hidden = !isOpen(ticket) && box.isEmpty();
    top.hidden = bottom.hidden = !isOpen(ticket);
    element.classList.toggle("note", isNote);
    box.input.ariaLabel = isNote ? t.yourNote : t.reply;
    box.input.placeholder = isNote ? t.noteHint : ticket.email ? t.replyHint : t.replyHintNoEmail;
    keepMoveField.hidden = isNote;
    toAllField.hidden = isNote || joined === 0;
    relabel(toAllWords, t.toAllJoined(joined));
    relabel(sendButton, isNote ? t.addNote : t.send);
    relabel(finishButton, box.isEmpty() || isNote ? t.moves.Finished : t.sendAndFinish);
  }

  return {
    element,
    show,
    finish,
    cancel,
    isEmpty: box.isEmpty,
    acceptFilesOn: box.tray.acceptFilesOn,
    reply: () => replyTab.click(),
    note: () => noteTab.click(),
    suggest: suggestion.ask,
    suggestion: suggestion.element,
  };
}

/**
 * Leaves an unchanged label alone, since a click that began on the old one would be lost.
 * @param {Element} element
 * @param {string} text
 */
function relabel(element, text) {
  if (element.textContent !== text) fill(element, text);
}
