//! Reads tickets, and lets staff work on one.

use serde_json::json;

use super::idempotency::{Carried, Idempotency, NoMemo};
use super::{Desk, checked_text, require_staff};
use crate::caller::Caller;
use crate::change::Change;
use crate::error::{DeskError, Result};
use crate::ids::TicketId;
use crate::notices::{Record, notify};
use crate::step::Step;
use crate::storage::{KeyRange, Page, Paging, Transaction, keys};
use crate::tickets::{Ticket, TicketStatus, TicketWork};

const MAX_COMMENT_CHARS: usize = 4_000;

impl Desk {
    pub async fn tickets(&self, caller: &Caller, paging: Paging) -> Result<Page<Ticket>> {
        keys::tickets_of(&caller.user).page(&self.services, &paging).await
    }

    /// Everyone's tickets, for staff.
    pub async fn ticket_queue(
        &self,
        caller: &Caller,
        status: Option<TicketStatus>,
        paging: Paging,
    ) -> Result<Page<Ticket>> {
        require_staff(caller)?;
        let (cursor, limit) = paging.checked()?;
        // In the order in which tickets move, so one that moves meanwhile is not missed.
        let wanted = status.as_ref().map_or(&TicketStatus::ALL[..], std::slice::from_ref);
        let ranges: Vec<KeyRange> = wanted.iter().map(keys::ticket_queue).collect();
        Ok(KeyRange::merge(&ranges, &self.services, cursor, limit).await?)
    }

    pub async fn ticket(&self, caller: &Caller, id: &TicketId) -> Result<Ticket> {
        let ticket = Ticket::load(&mut Transaction::new(&self.services), id).await?;
        ticket.filter(|it| caller.may_see(&it.owner)).ok_or(DeskError::NotFound("ticket"))
    }

    /// Closing a handover's ticket also hands its conversation back.
    pub async fn work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        mut work: TicketWork,
    ) -> Result<Ticket> {
        require_staff(caller)?;
        if work.status.is_some() || work.priority.is_some() {
            work.comment.take_if(|comment| comment.trim().is_empty());
        } else if work.comment.is_none() {
            let cause = "one of status, priority and comment is required";
            return Err(DeskError::Invalid(cause.into()));
        }
        let checked = |text: String| checked_text("comment", &text, MAX_COMMENT_CHARS);
        work.comment = work.comment.map(checked).transpose()?;
        let request = json!([id, work.status, work.priority, work.comment]);
        let idempotency = Idempotency::new(caller, work.idempotency_key.as_deref(), &request)?;
        let attempt = || self.try_work_ticket(caller, id, &work, &idempotency);
        match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(ticket) => Ok(ticket),
            Carried::Earlier(NoMemo {}) => self.ticket(caller, id).await,
        }
    }

    async fn try_work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        work: &TicketWork,
        idempotency: &Idempotency,
    ) -> Result<Ticket> {
        let mut tx = Transaction::traced(&self.services);
        let mut ticket = Ticket::load(&mut tx, id).await?.ok_or(DeskError::NotFound("ticket"))?;
        let change = ticket.work(&caller.user, work, self.now())?;
        ticket.save(&mut tx)?;
        idempotency.record(&mut tx, NoMemo {});
        let action = match change {
            Some(Change::Worked { status_changed: true, .. }) => {
                format!("set_status:{}", ticket.status)
            }
            _ => "work_ticket".into(),
        };
        tx.audit(&ticket.owner, &caller.user, &action, id.as_str());
        if let Some(change) = change {
            notify(&mut tx, change, Record::Ticket(ticket.clone()));
        }
        if let Some(handed_over) = ticket.conversation.as_ref().filter(|_| !ticket.status.is_open())
            && let Some(mut step) = Step::open(tx.clone(), &ticket.owner, handed_over).await?
            && step.conversation.with_human() == Some(id)
        {
            step.conversation.hand_back(self.now());
            step.commit().await?;
        } else {
            tx.commit().await?;
        }
        Ok(ticket)
    }
}
