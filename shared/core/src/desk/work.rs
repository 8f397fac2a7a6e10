//! Staff work on a ticket: they take it, answer it, pass it on and close it.

use serde_json::{Value, json};

use super::idempotency::{Carried, Idempotency, NoMemo};
use super::joined::Forward;
use super::{Desk, checked_post};
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::change::Change;
use crate::chat_notices;
use crate::conversation::Conversation;
use crate::error::{DeskError, Result};
use crate::ids::{TeamName, TicketId, UserId};
use crate::notices::{Record, notify, notify_team};
use crate::staff::{Person, StaffMember};
use crate::storage::{Transaction, keys};
use crate::ticketing;
use crate::tickets::{Access, Field, Ticket, TicketStatus, TicketWork, WholeTicket};
use crate::uploads::Upload;

const MAX_COMMENT_CHARS: usize = 4_000;

impl Desk {
    /// Those who have opened the staff desk, each with the teams whose tickets they can work on.
    pub async fn staff(&self, caller: &Caller) -> Result<Vec<(Person, Vec<TeamName>)>> {
        self.require_team(caller)?;
        let config = self.config();
        let with_teams = |member: StaffMember| {
            let (them, mut teams) = (member.as_caller(), config.team_names());
            teams.retain(|it| {
                Access::to(it, config.is_confidential(it), false, &them, config) == Access::Team
            });
            (member.person, teams)
        };
        Ok(StaffMember::all_with(&self.services, caller)
            .await?
            .into_iter()
            .map(with_teams)
            .collect())
    }

    /// A comment also goes to the ticket's conversation while a person has that, and closing the
    /// ticket hands it back.
    pub async fn work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        work: TicketWork,
    ) -> Result<WholeTicket> {
        self.require_team(caller)?;
        let work = checked(work)?;
        let team = work.team.as_deref().map(|name| self.team(name)).transpose()?;
        let idempotency =
            Idempotency::new(caller, work.idempotency_key.as_deref(), &request(id, &work, &team))?;
        let attempt = || self.try_work_ticket(caller, id, &work, team.as_ref(), &idempotency);
        match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(forwards) => self.forward_now(&forwards).await,
            Carried::Earlier(NoMemo {}) => {}
        }
        self.whole_or_sealed(caller, id).await
    }

    async fn try_work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        work: &TicketWork,
        team: Option<&TeamName>,
        idempotency: &Idempotency,
    ) -> Result<Vec<Forward>> {
        let (mut tx, mut ticket) = self.take_up(caller, id).await?;
        let (by, now) = (Person::of(caller), self.now());
        refuse_collision(&ticket, &by, work)?;
        ticket.require_open()?;
        let moves_to = team.filter(|team| **team != ticket.team);
        if let Some(team) = moves_to {
            ticket.move_to(&by, team.clone(), self.config(), now)?;
            tx.audit(&ticket.owner, &caller.user, &format!("set_team:{team}"), id.as_str());
        }
        if let Some(address) = work.requester.as_ref().filter(|it| !ticket.is_requester(it)) {
            tx.audit(&ticket.owner, &caller.user, "set_requester", id.as_str());
            ticket.give_to(address, now)?;
            ticket.log(&by, Field::Requester, Some(address.to_string()), now);
            notify(&mut tx, Change::Created, Record::Ticket(ticket.clone()));
        }
        if let Some(typed) = &work.assignee {
            let to = match typed {
                Some(typed) => Some(self.assignee(&mut tx, caller, &ticket, typed).await?),
                None => None,
            };
            ticket.assign(&by, to, now);
        }
        if let Some(to) = &work.joined_to {
            let lead = self.lead_for(caller, &ticket, to.as_ref()).await?;
            ticket.join(&by, lead, now);
        }
        let files = Upload::send(&mut tx, &caller.user, &work.attachments, None).await?;
        let is_only_a_move = moves_to.is_some() && work.comment.is_none() && work.note.is_none();
        carry_out(&mut tx, &mut ticket, &by, work, files, is_only_a_move).await?;
        if moves_to.is_some() && ticket.status.is_open() {
            notify_team(&mut tx, &ticket);
        }
        let forwards =
            if work.all_joined { self.forwards(caller, &ticket, work).await? } else { Vec::new() };
        forwards.iter().for_each(|forward| tx.owe(forward, now));
        idempotency.record(&mut tx, NoMemo {});
        tx.commit().await?;
        Ok(forwards)
    }

    /// Someone whom the desk does not know is taken on trust: an assignment grants nothing.
    async fn assignee(
        &self,
        tx: &mut Transaction,
        caller: &Caller,
        ticket: &Ticket,
        typed: &str,
    ) -> Result<Person> {
        let user = user_named(caller, typed)?;
        let (person, them) = match tx.read::<StaffMember>(&keys::staff_member(&user)).await? {
            _ if user == caller.user => (Person::of(caller), caller.clone()),
            Some(member) => (member.person.clone(), member.as_caller()),
            None => return Ok(Person { name: user.to_string(), user }),
        };
        if ticket.access(&them, self.config()) != Access::Team {
            let cause =
                format!("{} cannot work on this ticket of the team {}", person.name, ticket.team);
            return Err(DeskError::Invalid(cause));
        }
        Ok(person)
    }
}

pub(super) fn user_named(caller: &Caller, typed: &str) -> Result<UserId> {
    match typed.trim() {
        me if me.eq_ignore_ascii_case("me") => Ok(caller.user.clone()),
        id => id.parse().map_err(|cause| DeskError::Invalid(format!("assignee: {cause}"))),
    }
}

/// Stages the work with its audit record, its mail and what its conversation is told.
pub(super) async fn carry_out(
    tx: &mut Transaction,
    ticket: &mut Ticket,
    by: &Person,
    work: &TicketWork,
    files: Vec<Attachment>,
    is_audited: bool,
) -> Result<()> {
    let reply =
        work.comment.as_ref().map(|text| (Attachment::or_caption(text, &files), files.clone()));
    let work = TicketWork { comment: reply.as_ref().map(|(text, _)| text.clone()), ..work.clone() };
    let change = ticket.work(by, &work, files, tx.now())?;
    ticketing::save(tx, ticket).await?;
    let action = match change {
        Some(Change::Worked { status_changed: true, .. }) => {
            Some(format!("set_status:{}", ticket.status))
        }
        _ => (!is_audited).then(|| "work_ticket".into()),
    };
    if let Some(action) = action {
        tx.audit(&ticket.owner, &by.user, &action, ticket.id.as_str());
    }
    let (is_news, ends) = (change.is_some(), !ticket.status.is_open());
    if let Some(change) = change {
        notify(tx, change, Record::Ticket(ticket.clone()));
    }
    let mut is_told = false;
    if let Some(conversation) = ticket.conversation.as_ref().filter(|_| ends || reply.is_some()) {
        let (owner, id) = (&ticket.owner, &ticket.id);
        is_told = Conversation::tell_from_ticket(tx, owner, conversation, id, reply.clone(), ends)
            .await?;
    }
    if is_news && (ends || !is_told) {
        chat_notices::tell_requester(tx, ticket, reply.filter(|_| !is_told));
    }
    Ok(())
}

fn refuse_collision(ticket: &Ticket, by: &Person, work: &TicketWork) -> Result<()> {
    let other = ticket.assignee.as_ref().filter(|it| it.user != by.user && ticket.status.is_open());
    let (id, has_it) = (&ticket.id, other.map(|it| format!("{} has it", it.name)));
    match has_it {
        _ if work.version.is_some_and(|seen| seen != ticket.version) => {
            let now = has_it.unwrap_or_else(|| format!("it is {}", ticket.status));
            Err(DeskError::Stale(format!("{id} has changed since you read it, and {now}")))
        }
        Some(has_it) if work.status == Some(TicketStatus::Resolving) && work.assignee.is_none() => {
            Err(DeskError::Conflict(format!(
                "{id} is {}, and {has_it}; to take it over, set assignee",
                ticket.status
            )))
        }
        _ => Ok(()),
    }
}

fn checked(mut work: TicketWork) -> Result<TicketWork> {
    let invalid = |cause: &str| Err(DeskError::Invalid(cause.into()));
    let is_blank = |text: &mut String| text.trim().is_empty();
    if !work.attachments.is_empty() && work.note.is_none() {
        work.comment.get_or_insert_default();
    } else if work.status.is_some() || work.sets_more() {
        work.comment.take_if(is_blank);
    }
    if work.attachments.is_empty() || work.comment.is_some() {
        work.note.take_if(is_blank);
    }
    let check = |field, text: &Option<String>| {
        text.as_ref()
            .map(|text| checked_post(field, text, MAX_COMMENT_CHARS, &work.attachments))
            .transpose()
    };
    (work.comment, work.note) = (check("comment", &work.comment)?, check("note", &work.note)?);
    if work.status.is_none() && work.comment.is_none() && !work.sets_more() {
        invalid("one of status, priority, team, assignee, requester, comment and note is required")
    } else if work.finish && work.status.is_some_and(|status| status != TicketStatus::Finished) {
        invalid("finish cannot go with another status")
    } else if work.all_joined && !work.attachments.is_empty() {
        invalid(
            "attachments cannot go to all joined tickets: a file belongs to one requester's ticket",
        )
    } else {
        Ok(work)
    }
}

/// What an `Idempotency-Key` is bound to. Without the newer fields it is as format 1 stored it.
fn request(id: &TicketId, work: &TicketWork, team: &Option<TeamName>) -> Value {
    let mut request =
        vec![json!(id), json!(work.status), json!(work.priority), json!(work.comment)];
    request.extend(team.as_ref().map(|it| json!(it)));
    request.extend(work.requester.as_ref().map(|it| json!(it)));
    let newer = |it: &TicketWork| {
        let settable = json!([it.assignee.as_slice(), it.joined_to.as_slice()]);
        json!([it.finish, it.note, it.attachments, it.waiting_for, it.all_joined, settable])
    };
    request.extend(Some(newer(work)).filter(|given| *given != newer(&TicketWork::default())));
    request.into()
}
