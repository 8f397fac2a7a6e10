//! Reads tickets, and lets staff work on one.

use serde_json::json;

use super::idempotency::{Carried, Idempotency, NoMemo};
use super::{Desk, checked_text, require_staff};
use crate::conversation::Dialog;
use crate::ids::TicketId;
use crate::ports::{Change, Subject};
use crate::records::{Comment, Ticket, TicketStatus};
use crate::storage::{Ledger, Shelf, keys};
use crate::views::{Caller, DeskError, Page, Paging, TicketWork};

const MAX_COMMENT_CHARS: usize = 4_000;

impl Desk {
    pub async fn tickets(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Ticket>, DeskError> {
        keys::tickets_of(&caller.user).page(self.store(), &paging).await
    }

    /// Everyone's tickets, for staff.
    pub async fn ticket_queue(
        &self,
        caller: &Caller,
        status: Option<TicketStatus>,
        paging: Paging,
    ) -> Result<Page<Ticket>, DeskError> {
        require_staff(caller)?;
        let (cursor, limit) = paging.checked()?;
        // In the order in which tickets move, so one that moves meanwhile is not missed.
        let wanted = TicketStatus::ALL
            .into_iter()
            .filter(|each| status.is_none_or(|status| status == *each));
        let shelves: Vec<Shelf> = wanted.map(keys::ticket_queue).collect();
        Ok(Shelf::merge(&shelves, self.store(), cursor, limit).await?)
    }

    pub async fn ticket(&self, caller: &Caller, id: &TicketId) -> Result<Ticket, DeskError> {
        let ticket = Ledger::new(self).ticket(id).await?;
        ticket
            .filter(|ticket| ticket.owner == caller.user || caller.is_staff())
            .ok_or(DeskError::NotFound("ticket"))
    }

    /// Closing a handover's ticket also hands its conversation back.
    pub async fn work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        mut work: TicketWork,
    ) -> Result<Ticket, DeskError> {
        require_staff(caller)?;
        if work.status.is_some() || work.priority.is_some() {
            work.comment.take_if(|comment| comment.trim().is_empty());
        } else if work.comment.is_none() {
            return Err(DeskError::Invalid(
                "one of status, priority and comment is required".into(),
            ));
        }
        work.comment = work
            .comment
            .map(|text| checked_text("comment", &text, MAX_COMMENT_CHARS))
            .transpose()?;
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
    ) -> Result<Ticket, DeskError> {
        let mut ledger = Ledger::new(self);
        ledger.trace_id = self.new_trace_id();
        let before = ledger.ticket(id).await?.ok_or(DeskError::NotFound("ticket"))?;
        if !before.status.is_open() {
            return Err(DeskError::Conflict(format!(
                "{id} is {} and no longer changes",
                before.status
            )));
        }
        let status = work.status.unwrap_or(before.status);
        let moves = status != before.status;
        let only_status = work.comment.is_none() && work.priority.is_none();
        if (moves || only_status) && !before.status.may_become(status) {
            return Err(DeskError::Conflict(format!(
                "a {} ticket cannot become {status}",
                before.status
            )));
        }
        let priority = work.priority.unwrap_or(before.priority);
        let mut ticket = Ticket { status, priority, updated_at: self.now(), ..before.clone() };
        if let Some(text) = work.comment.clone() {
            let comment =
                Comment { author: caller.user.clone(), by_staff: true, text, at: self.now() };
            if !ticket.add_comment(comment) {
                return Err(DeskError::Conflict(format!("{id} has no room for more comments")));
            }
        }
        ledger.save_ticket(Some(&before), &ticket);
        idempotency.record(&mut ledger, NoMemo {});
        ledger.audit(
            &ticket.owner,
            &caller.user,
            &if moves { format!("set_status:{status}") } else { "work_ticket".into() },
            id.as_str(),
        );
        if moves || work.comment.is_some() {
            ledger.notify(
                Change::Worked { status_changed: moves, comment: work.comment.clone() },
                Subject::Ticket(ticket.clone()),
            );
        }
        if let Some(conversation) = ticket.conversation.as_ref().filter(|_| !status.is_open())
            && let Some(mut dialog) =
                Dialog::open(ledger.clone(), &ticket.owner, conversation).await?
            && dialog.head.with_human() == Some(id)
        {
            dialog.end_handover();
            dialog.commit().await?;
        } else {
            ledger.commit().await?;
        }
        Ok(ticket)
    }

    /// Stores a starting record for a test, without rules or mail.
    #[cfg(feature = "testing")]
    pub async fn plant_ticket(&self, ticket: Ticket) -> Result<(), DeskError> {
        let mut ledger = Ledger::new(self);
        ledger.save_ticket(None, &ticket);
        Ok(ledger.commit().await?)
    }
}
