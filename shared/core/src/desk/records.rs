//! Reads tickets and bookings, and lets staff work on a ticket.

use jiff::civil::Date;

use super::{Desk, checked_text, require_staff};
use crate::conversation::Dialog;
use crate::ids::{BookingId, TicketId};
use crate::ports::{Change, Subject};
use crate::records::{Booking, Comment, Ticket, TicketStatus, Zone};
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
        self.transact(|| self.try_work_ticket(caller, id, &work)).await
    }

    async fn try_work_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        work: &TicketWork,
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

    pub async fn bookings(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Booking>, DeskError> {
        let page: Page<Booking> =
            keys::bookings_of(&caller.user).page(self.store(), &paging).await?;
        Ok(page.map(|booking| booking.seen_at(self.now())))
    }

    pub async fn booking(&self, caller: &Caller, id: &BookingId) -> Result<Booking, DeskError> {
        let booking = Ledger::new(self).booking(id).await?;
        booking
            .filter(|booking| booking.owner == caller.user || caller.is_staff())
            .ok_or(DeskError::NotFound("booking"))
    }

    /// Every room's bookings on a day, earliest first, for staff.
    pub async fn schedule(
        &self,
        caller: &Caller,
        date: Date,
        zone: Option<Zone>,
    ) -> Result<Vec<Booking>, DeskError> {
        require_staff(caller)?;
        let zone = zone.as_ref().unwrap_or(&self.config().company.timezone).time_zone();
        let midnight = |date: Date| zone.to_timestamp(date.at(0, 0, 0, 0));
        let (Ok(start), Ok(end)) = (midnight(date), date.tomorrow().and_then(midnight)) else {
            return Err(DeskError::Invalid("date is out of range".into()));
        };
        let rooms: Vec<&str> = self.config().rooms.iter().map(|room| room.id.as_str()).collect();
        let mut ledger = Ledger::new(self);
        let slots = ledger.slots(&rooms, start, end).await?.concat();
        ledger
            .fetch(slots.iter().map(|slot| keys::booking(&slot.booking)).collect::<Vec<_>>())
            .await?;
        let mut bookings = Vec::new();
        for slot in slots {
            bookings.extend(ledger.booking(&slot.booking).await?);
        }
        bookings.sort_by(|a, b| (a.start, &a.room).cmp(&(b.start, &b.room)));
        Ok(bookings)
    }

    /// Stores a starting record for a test, without rules or mail.
    #[cfg(feature = "testing")]
    pub async fn plant_ticket(&self, ticket: Ticket) -> Result<(), DeskError> {
        let mut ledger = Ledger::new(self);
        ledger.save_ticket(None, &ticket);
        Ok(ledger.commit().await?)
    }

    /// Stores a starting record for a test, without rules or mail.
    #[cfg(feature = "testing")]
    pub async fn plant_booking(&self, booking: Booking) -> Result<(), DeskError> {
        let mut ledger = Ledger::new(self);
        ledger.save_booking(None, &booking).await?;
        Ok(ledger.commit().await?)
    }
}
