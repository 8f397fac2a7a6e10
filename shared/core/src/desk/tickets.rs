//! Reads tickets, and lets their teams work on them.

use serde_json::json;

use super::idempotency::{Carried, Idempotency, NoMemo};
use super::{Desk, checked_text};
use crate::caller::Caller;
use crate::change::Change;
use crate::error::{DeskError, Result};
use crate::ids::{TeamName, TicketId};
use crate::language::Phrases;
use crate::notices::{Record, notify, notify_team};
use crate::storage::{KeyRange, Page, Paging, Transaction, keys, transact};
use crate::tickets::{Access, Ticket, TicketStatus, TicketWork};

const MAX_COMMENT_CHARS: usize = 4_000;
pub(super) const OWN_TICKET: DeskError =
    DeskError::Forbidden("you raised this ticket, so someone else must work on it");

impl Desk {
    pub async fn tickets(&self, caller: &Caller, paging: Paging) -> Result<Page<Ticket>> {
        let (cursor, limit) = paging.checked()?;
        Ok(Ticket::own(&self.services, caller, cursor, limit).await?)
    }

    /// All that the caller may work on.
    pub async fn ticket_queue(
        &self,
        caller: &Caller,
        status: Option<TicketStatus>,
        team: Option<&str>,
        paging: Paging,
    ) -> Result<Page<Ticket>> {
        // In the order in which tickets move, so one that moves meanwhile is not missed.
        let wanted = status.as_ref().map_or(&TicketStatus::ALL[..], std::slice::from_ref);
        let lists: Vec<KeyRange> = wanted.iter().map(keys::ticket_queue).collect();
        self.work_list(caller, &lists, team, paging).await
    }

    /// The part of any list of tickets that the caller may work on.
    pub(super) async fn work_list(
        &self,
        caller: &Caller,
        lists: &[KeyRange],
        team: Option<&str>,
        paging: Paging,
    ) -> Result<Page<Ticket>> {
        self.require_team(caller)?;
        let (config, team) = (self.config(), team.map(|name| self.team(name)).transpose()?);
        let is_wanted = |ticket: &Ticket| {
            ticket.access(caller, config) == Access::Team
                && team.as_ref().is_none_or(|team| *team == ticket.team)
        };
        let keep = |tickets: Vec<Ticket>| async {
            Ok(tickets.into_iter().map(|it| Some(it.under(config)).filter(is_wanted)).collect())
        };
        let (cursor, limit) = paging.checked()?;
        let page = KeyRange::sift(lists, &self.services, cursor, limit, keep).await?;
        self.audit_reads(caller, "list_ticket", &Vec::from_iter(&page.items)).await?;
        Ok(page)
    }

    pub async fn ticket(&self, caller: &Caller, id: &TicketId) -> Result<Ticket> {
        let found = Ticket::load_for(&mut Transaction::new(&self.services), caller, id).await?;
        let (ticket, _) = found.ok_or(DeskError::NotFound("ticket"))?;
        self.whole_or_sealed(caller, ticket).await
    }

    /// For an answer that must name a ticket even to a caller who may not read it.
    pub async fn whole_or_sealed(&self, caller: &Caller, ticket: Ticket) -> Result<Ticket> {
        if ticket.access(caller, self.config()) == Access::None {
            return Ok(ticket.sealed());
        }
        self.audit_reads(caller, "read_ticket", &[&ticket]).await?;
        Ok(ticket.with_whole_texts(&self.services).await?)
    }

    /// Closing a handover's ticket also hands its conversation back.
    pub async fn work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        mut work: TicketWork,
    ) -> Result<Ticket> {
        self.require_team(caller)?;
        if work.status.is_some() || work.sets_more_than_status() {
            work.comment.take_if(|comment| comment.trim().is_empty());
        } else if work.comment.is_none() {
            let cause = "one of status, priority, team, requester and comment is required";
            return Err(DeskError::Invalid(cause.into()));
        }
        let checked = |text: String| checked_text("comment", &text, MAX_COMMENT_CHARS);
        work.comment = work.comment.map(checked).transpose()?;
        let team = work.team.as_deref().map(|name| self.team(name)).transpose()?;
        let request = [json!(id), json!(work.status), json!(work.priority), json!(work.comment)];
        let more = [team.as_ref().map(|it| json!(it)), work.requester.as_ref().map(|it| json!(it))];
        let request = request.into_iter().chain(more.into_iter().flatten()).collect();
        let idempotency = Idempotency::new(caller, work.idempotency_key.as_deref(), &request)?;
        let attempt = || self.try_work_ticket(caller, id, &work, team.as_ref(), &idempotency);
        let ticket = match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(ticket) => Some(ticket),
            Carried::Earlier(NoMemo {}) => {
                Ticket::load(&mut Transaction::new(&self.services), id).await?
            }
        };
        self.whole_or_sealed(caller, ticket.ok_or(DeskError::NotFound("ticket"))?).await
    }

    async fn try_work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        work: &TicketWork,
        team: Option<&TeamName>,
        idempotency: &Idempotency,
    ) -> Result<Ticket> {
        let (mut tx, mut ticket) = self.take_up(caller, id).await?;
        let moves_to = team.filter(|team| **team != ticket.team);
        if let Some(team) = moves_to {
            ticket.move_to(team.clone(), self.config())?;
            tx.audit(&ticket.owner, &caller.user, &format!("set_team:{team}"), id.as_str());
        }
        if let Some(address) = work.requester.as_ref().filter(|it| !ticket.is_requester(it)) {
            tx.audit(&ticket.owner, &caller.user, "set_requester", id.as_str());
            ticket.give_to(address, self.now())?;
            notify(&mut tx, Change::Created, Record::Ticket(ticket.clone()));
        }
        let change = ticket.work(&caller.user, work, self.now())?;
        ticket.save(&mut tx)?;
        idempotency.record(&mut tx, NoMemo {});
        let action = match change {
            Some(Change::Worked { status_changed: true, .. }) => {
                Some(format!("set_status:{}", ticket.status))
            }
            None if moves_to.is_some() => None,
            _ => Some("work_ticket".into()),
        };
        if let Some(action) = action {
            tx.audit(&ticket.owner, &caller.user, &action, id.as_str());
        }
        if let Some(change) = change {
            notify(&mut tx, change, Record::Ticket(ticket.clone()));
        }
        if !ticket.status.is_open() {
            ticket.end_handover(&mut tx).await?;
        } else if moves_to.is_some() {
            notify_team(&mut tx, &ticket);
        }
        tx.commit().await?;
        Ok(ticket)
    }

    /// Removes the text of a comment for good. `position` counts from 0.
    pub async fn redact_comment(
        &self,
        caller: &Caller,
        id: &TicketId,
        position: usize,
    ) -> Result<Ticket> {
        self.require_team(caller)?;
        transact(&self.services, || async {
            let (mut tx, mut ticket) = self.take_up(caller, id).await?;
            let placeholder = Phrases::of(ticket.contact.language).redacted.text();
            ticket.redact(position, placeholder).ok_or(DeskError::NotFound("comment"))?;
            ticket.save(&mut tx)?;
            tx.audit(
                &ticket.owner,
                &caller.user,
                &format!("redact_comment:{position}"),
                id.as_str(),
            );
            tx.commit().await?;
            Ok(ticket)
        })
        .await
    }

    /// A ticket that the caller may work on, and the transaction for that work.
    pub(super) async fn take_up(
        &self,
        caller: &Caller,
        id: &TicketId,
    ) -> Result<(Transaction, Ticket)> {
        let mut tx = Transaction::traced(&self.services);
        match Ticket::load_for(&mut tx, caller, id).await?.ok_or(DeskError::NotFound("ticket"))? {
            (ticket, Access::Team) => Ok((tx, ticket)),
            _ => Err(OWN_TICKET),
        }
    }

    fn team(&self, typed: &str) -> Result<TeamName> {
        self.config().team_named(typed).ok_or_else(|| {
            let names = Vec::from_iter(self.config().team_names().iter().map(TeamName::to_string));
            DeskError::Invalid(format!("team must be one of {}", names.join(", ")))
        })
    }
}
