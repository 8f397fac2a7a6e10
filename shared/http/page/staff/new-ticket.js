// A ticket that staff open on someone's behalf, such as after a call.

import { t } from "../strings/index.js";
import { draftBox } from "../tickets/draft-box.js";
import { field, openDialog, openForm, select } from "../ui/controls.js";
import { announce, h } from "../ui/dom.js";
import { teamName } from "../ui/records.js";
import { priorityOptions, teamOptions } from "./options.js";

/** @import { Session } from "../session/session.js" */
/** @import { Ticket } from "../wire.js" */

/**
 * @param {Session} session
 * @param {(id: string) => unknown} onOpened
 */
export function openOnBehalf(session, onOpened) {
  const { api, me } = session;
  const requester = h("input", { required: true, pattern: "\\s*\\S+\\s*", autocomplete: "off" });
  const name = h("input", { maxlength: 200, autocomplete: "off" });
  const title = h("input", { required: true, maxlength: 200 });
  const box = draftBox(session, "new ticket", { onSubmit: () => title.form?.requestSubmit() });
  const priority = select(priorityOptions(), "normal");
  const team = select([["", t.teamByContent], ...teamOptions(me)]);
  const fields = [
    h("div", { class: "pair" }, field(t.requesterAddress, requester), field(t.name, name)),
    field(t.title, title),
    field(t.description, box.input),
    h("div", { class: "actions" }, box.tray.button, box.tray.element),
    h(
      "div",
      { class: "pair" },
      field(t.priority, priority),
      me.teams.length > 1 && field(t.team, team),
    ),
  ];
  /** Rises with each edit, so that only the same form sent again has the same idempotency key. */
  let edits = 0;

  const dialog = openForm({ title: t.onBehalf, yes: t.openTicket }, fields, async () => {
    const who = requester.value.trim();
    /** @type {Ticket | false} */
    const ticket = await box.send(({ text, attachments, key }) => {
      const body = {
        [who.includes("@") ? "email" : "user_id"]: who,
        name: name.value.trim() || undefined,
        content: title.value,
        description: text || undefined,
        priority: priority.value,
        team: team.value || undefined,
        attachments,
      };
      return api.send("POST", "tickets", {
        body,
        headers: { "Idempotency-Key": `${key} ${edits}` },
      });
    });
    if (!ticket) return false;
    dialog.close();
    const opened = t.ticketOpened(ticket.ticket_id);
    const isMember = me.teams.some(({ name, member }) => member && name === ticket.team);
    if (ticket.confidential && !isMember)
      return openDialog(opened, h("p", {}, t.movedTo(teamName(ticket.team))));
    announce(opened);
    onOpened(ticket.ticket_id);
  });
  dialog.addEventListener("input", () => edits++);
  box.tray.acceptFilesOn(dialog);
}
