// What triage made of a ticket that came by mail, and the correction of its category.

import { nameIn, t } from "../strings/index.js";
import { button, facts, field, select } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";

/** @import { MailOrigin, Ticket } from "../wire.js" */

/** Mail in these categories is set aside. */
const UNWANTED = ["spam", "automatic"];

/** @param {Pick<MailOrigin, "category" | "needs_human">} mail */
export function mailTag({ category, needs_human }) {
  const text = needs_human ? t.checkCategory : nameIn(t.categories, category);
  return h("span", { class: needs_human ? "tag doubtful" : "tag" }, icon("mail"), text);
}

/**
 * @param {MailOrigin} mail
 * @param {Ticket} ticket
 * @param {string[]} categories Those that it can be moved to: none once the ticket is closed.
 * @param {(change: { category?: string, requester?: string }) => unknown} change
 */
export function mailPanel(mail, { email, copied, attachments }, categories, change) {
  /** @param {string | null | undefined} requester */
  const give = (requester) =>
    requester &&
    requester !== email &&
    categories.length > 0 &&
    button(t.makeRequester, () => change({ requester }), "quiet");
  const other = mail.other_address;
  const doubt = !mail.authentic && h("span", { class: "badge pending" }, t.unverified);
  const confidence = mail.confidence.toLocaleString(t.language, { style: "percent" });
  const lost = mail.attachments.filter((name) => !attachments.some((kept) => kept.name === name));
  const details = facts([
    [t.from, h("span", {}, mail.from, " ", doubt, give(mail.from))],
    [t.otherAddress, other && h("span", {}, other, " ", give(other))],
    [t.copied, copied.join("\n")],
    [t.sortedAs, `${nameIn(t.categories, mail.predicted)} (${confidence})`],
    [t.reason, mail.reason],
    [t.summary, mail.summary],
    [t.suggestedActions, mail.actions.join("\n")],
    [t.filesNotKept, lost.join("\n")],
  ]);
  const heading = h("h3", {}, t.cameByMail, mailTag(mail));
  const foot =
    categories.length > 0 && categoryForm(mail, categories, (category) => change({ category }));
  return h("section", { class: "panel" }, heading, details, foot);
}

/**
 * Saving the category as it stands confirms it.
 * @param {MailOrigin} mail
 * @param {string[]} categories
 * @param {(category: string) => unknown} correct
 */
function categoryForm({ category, set_aside }, categories, correct) {
  const offered = categories.filter((name) => !set_aside || !UNWANTED.includes(name));
  const picker = select(
    offered.map((name) => [name, nameIn(t.categories, name)]),
    category,
  );
  const save = button(set_aside ? t.rescue : t.setCategory, () => correct(picker.value));
  return h("div", { class: "panel-foot actions" }, field(t.category, picker), save);
}
