//! What follows from a change to a ticket, whoever makes it: its due time, its mail, and where a
//! requester's words end up.

use crate::caller::Caller;
use crate::change::Change;
use crate::config::Priority;
use crate::ids::{TicketId, UserId};
use crate::language::{Matter, Phrases};
use crate::notices::{Record, call_off_reminder, notify, notify_team, remind_team};
use crate::ports::Concern;
use crate::services::Services;
use crate::storage::{Result, Transaction};
use crate::tickets::{Comment, Row, Ticket};

/// How many of a user's newest tickets are looked through for an open one.
const RECENT: usize = 50;

/// With its due time, and the reminder for that. It must be new, or have been loaded by `tx`.
pub(crate) async fn save(tx: &mut Transaction, ticket: &mut Ticket) -> Result<()> {
    let before = Ticket::known(tx, &ticket.id)?;
    let terms = |it: &Ticket| {
        let wait = (it.waiting_for, it.waiting_since);
        (it.team.clone(), it.priority, wait, it.status.is_open(), it.is_set_aside())
    };
    // The requester was told a time, which a new configuration must not move.
    if before.as_ref().is_none_or(|before| terms(before) != terms(ticket)) {
        ticket.set_due(&tx.services.config);
    }
    let reminder = before.as_ref().and_then(|before| Some((before, before.reminder_at?)));
    let was_reminded = reminder
        .is_some_and(|(before, at)| at <= tx.now() && before.waiting_since == ticket.waiting_since);
    if !(was_reminded && ticket.due_at.is_some()) {
        // The reminder holds the ticket as it is, so each save writes it anew.
        reminder.inspect(|(before, at)| call_off_reminder(tx, before, *at));
        let due = ticket.due_at.filter(|_| ticket.joined.as_ref().is_none_or(|it| it.has_news));
        ticket.set_reminder(due.filter(|due| remind_team(tx, ticket, *due)));
    }
    ticket.save(tx).await
}

/// Saves a new ticket, and tells its owner and its team.
pub(crate) async fn open(tx: &mut Transaction, ticket: &mut Ticket) -> Result<()> {
    save(tx, ticket).await?;
    notify(tx, Change::Created, Record::Ticket(ticket.clone()));
    notify_team(tx, ticket);
    Ok(())
}

/// Whether a report must not go on this ticket, since it can have one that fewer people read.
pub(crate) fn has_safer_place(services: &Services, ticket: &Ticket) -> bool {
    let config = &services.config;
    !ticket.confidential && config.is_confidential(&config.team_for(None, true))
}

/// The ticket itself if it is open, or else the open one of these owners' that follows it.
pub(crate) async fn current(
    tx: &mut Transaction,
    ticket: &Ticket,
    owners: &[UserId],
) -> Result<Option<Ticket>> {
    if ticket.status.is_open() {
        return Ok(Some(ticket.clone()));
    }
    let rows = Row::own(&tx.services, owners, None, RECENT).await?.items;
    // A report that was written on it follows it too, and is another matter.
    let follows = |row: &&Row| {
        row.status.is_open()
            && row.follows.as_ref() == Some(&ticket.id)
            && row.sensitive == ticket.sensitive
    };
    match rows.iter().find(follows) {
        Some(row) => Ticket::load(tx, &row.id).await,
        None => Ok(None),
    }
}

/// Gives the ticket that now has the requester's words: this one or its follow-up as a comment, or
/// else a new follow-up as its description.
pub(crate) async fn hear(
    tx: &mut Transaction,
    requester: &Caller,
    ticket: &Ticket,
    comment: Comment,
) -> Result<Ticket> {
    let services = tx.services.clone();
    let (config, concern) = (&*services.config, services.classifier.concern(&comment.text));
    let is_astray = |it: &Ticket| concern.is_sensitive() && has_safer_place(&services, it);
    let at_least = if concern >= Concern::Danger { Priority::Urgent } else { Priority::Low };
    if let Some(mut open) =
        current(tx, ticket, &requester.identities()).await?.filter(|it| !is_astray(it))
        && open.comment(comment.clone()).is_ok()
    {
        open.raise(at_least, comment.at);
        let mut open = if concern.is_sensitive() { open.made_sensitive(config) } else { open };
        save(tx, &mut open).await?;
        return Ok(open);
    }
    let title = match is_astray(ticket) {
        true => Phrases::of(ticket.contact.language).report_title.text().into(),
        false => ticket.content.clone(),
    };
    let (id, sensitive) =
        (TicketId::mint(&*services.entropy), ticket.sensitive || concern.is_sensitive());
    let (owner, priority) = (ticket.owner.clone(), ticket.priority.max(at_least));
    let own_address = requester.verified_email().or(ticket.own_address.clone());
    let team = config.team_for(Some(ticket.team.clone()), concern.is_sensitive());
    let mut new =
        Ticket::open(id, owner, title, comment.text, priority, ticket.contact.clone(), comment.at)
            .with_attachments(comment.attachments)
            .following(ticket)
            .for_team(team, sensitive, own_address, config);
    open(tx, &mut new).await?;
    Ok(new)
}

/// The caller's open ticket on the same matter as this new one. One that fewer people may know of is
/// not named, since the conversation may go to a person.
pub(crate) async fn already_open(
    services: &Services,
    caller: &Caller,
    new: &Ticket,
) -> Result<Option<Row>> {
    let (mut rows, matter) = (
        Row::own(services, &caller.identities(), None, RECENT).await?.items,
        Matter::of(&new.content),
    );
    rows.retain(|row| {
        row.status.is_open() && !row.sensitive && (!row.confidential || row.team == new.team)
    });
    Ok(rows.into_iter().find(|row| Matter::of(&row.content).is_like(&matter)))
}
