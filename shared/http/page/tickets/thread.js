// A ticket as one thread, for its requester and for staff. Only staff are sent notes and history.

import { attachmentList, ownWords } from "../attachments/list.js";
import { lookUp, t } from "../strings/index.js";
import { button } from "../ui/controls.js";
import { h, keyed } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { teamName } from "../ui/records.js";
import { timestamp } from "../ui/times.js";

/** @import { Api } from "../session/api.js" */
/** @import { Child, Keyed } from "../ui/dom.js" */
/** @import { Comment, FieldChange, Ticket } from "../wire.js" */

/**
 * @typedef {{ kind: "comment" | "note", position: number } & Comment} Written
 * @typedef {Written | ({ kind: "change" } & FieldChange)} Entry
 *
 * @typedef {object} Reader
 * @property {Api} api
 * @property {string} requester What to call them.
 * @property {(position: number) => unknown} [redact] For staff.
 */

/**
 * All that has happened since the ticket was opened, oldest first.
 * @param {Ticket} ticket
 */
export function entriesOf({ comments, notes, history }) {
  /** @type {(kind: Written["kind"], list: Comment[]) => Entry[]} */
  const written = (kind, list) => list.map((comment, position) => ({ ...comment, kind, position }));
  /** @type {Entry[]} */
  const changes = (history ?? []).map((change) => ({ ...change, kind: "change" }));
  const entries = [...written("comment", comments), ...written("note", notes ?? []), ...changes];
  return entries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}

/** @param {Ticket} ticket */
export function requesterName({ customer_name, email, mail, user_id }) {
  return customer_name ?? email ?? mail?.from ?? user_id;
}

/**
 * One sentence on an entry, such as "Chi Nguyễn started work."
 * @param {Entry} entry
 * @param {string} requester
 */
export function describe(entry, requester) {
  if (entry.kind !== "change") return t.wrote[entry.kind](authorOf(entry, requester));
  const { field, value } = entry;
  const [who, did] = [entry.author_name, t.changes];
  if (field === "opened") return did.opened(who);
  if (field === "assignee" && value === who) return did.took(who);
  if (field === "assignee") return value ? did.assigned(who, value) : did.unassigned(who);
  if (field === "joined_to") return value ? did.joined(who, value) : did.separated(who);
  const text = value ?? "";
  if (field === "status") return did.status(who, lookUp(t.statuses, text) ?? text);
  if (field === "priority") return did.priority(who, lookUp(t.priorities, text) ?? text);
  return field === "team" ? did.team(who, teamName(text)) : did.requester(who, text);
}

/**
 * What the ticket was opened with.
 * @param {Ticket} ticket
 * @param {Reader} reader
 * @param {string} [contact] Stands beside the requester's name.
 * @returns {Keyed}
 */
export function openingLine(ticket, { api, requester }, contact) {
  const { content, description, opening_attachments: files, mail, time } = ticket;
  return keyed(["opening", description, files, requester, contact], () => {
    const byline = [h("strong", {}, requester), contact && h("span", {}, contact), timestamp(time)];
    // After its summary, a handover's description repeats its conversation.
    const [lead, ...rest] = ticket.conversation_id ? description.split("\n\n") : [description];
    const more = [fold(t.showMore, rest.join("\n\n")), fold(t.wholeMail, mail?.whole_text)];
    const text = h("p", { class: "plain" }, lead || content);
    return post("", byline, text, ...more, attachmentList(api, files));
  });
}

/**
 * @param {Ticket} ticket
 * @param {Reader} reader
 * @returns {Keyed[]}
 */
export function entryLines(ticket, reader) {
  return entriesOf(ticket).map((entry) =>
    keyed([entry, reader.requester], () => {
      if (entry.kind !== "change") return writtenLine(entry, reader);
      return h(
        "li",
        { class: "change" },
        describe(entry, reader.requester),
        " ",
        timestamp(entry.time),
      );
    }),
  );
}

/**
 * @param {Written} entry
 * @param {Reader} reader
 */
function writtenLine(entry, { api, requester, redact }) {
  const { kind, by_staff, redacted, position, time } = entry;
  const isNote = kind === "note";
  const byline = [
    h("strong", {}, authorOf(entry, requester)),
    isNote && h("span", { class: "tag" }, icon("lock"), t.privateNote),
    timestamp(time),
    redact && !isNote && !redacted && button(t.redact, () => redact(position), "quiet"),
  ];
  const text = ownWords(entry);
  return post(
    isNote ? "note" : by_staff ? "by-staff" : "",
    byline,
    text && h("p", { class: "plain" }, text),
    fold(t.wholeMail, entry.whole_text),
    attachmentList(api, entry.attachments),
  );
}

/**
 * @param {Comment} comment
 * @param {string} requester
 */
function authorOf({ by_staff, author_name, from }, requester) {
  return by_staff ? (author_name ?? t.helpDesk) : (from ?? requester);
}

/**
 * @param {string} look
 * @param {Child[]} byline
 * @param {Child[]} content
 */
function post(look, byline, ...content) {
  return h("li", { class: `post ${look}` }, h("div", { class: "byline" }, byline), content);
}

/**
 * Text that may be long, and is laid out only when it is unfolded.
 * @param {string} label
 * @param {string | null | undefined} text
 */
function fold(label, text) {
  if (!text) return null;
  const whole = h("p", { class: "plain muted" });
  const ontoggle = () => (whole.textContent = text);
  return h("details", { ontoggle }, h("summary", {}, label), whole);
}
