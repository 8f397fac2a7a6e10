//! A room booking and its life cycle.

mod store;

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(crate) use store::{Slot, slots};

use crate::change::Change;
use crate::contact::Contact;
use crate::ids::{BookingId, UserId};
use crate::newtype::record;

record!(Booking(BookingFields));

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BookingFields {
    pub id: BookingId,
    pub owner: UserId,
    pub reason: String,
    pub start: Timestamp,
    pub end: Timestamp,
    /// The room's id.
    pub room: String,
    /// The room's name when it was booked.
    pub room_name: String,
    pub attendees: Option<u32>,
    pub note: Option<String>,
    pub status: BookingStatus,
    pub contact: Contact,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum BookingStatus {
    Scheduled,
    /// Never stored: a scheduled booking reads as finished once its end has passed.
    Finished,
    Canceled,
}

/// The part of a booking that its owner chooses.
#[derive(PartialEq)]
pub(crate) struct Plan {
    pub(crate) reason: String,
    pub(crate) start: Timestamp,
    pub(crate) end: Timestamp,
    pub(crate) room: String,
    pub(crate) room_name: String,
    pub(crate) attendees: Option<u32>,
    pub(crate) note: Option<String>,
    pub(crate) contact: Contact,
}

/// Why a transition left the booking as it was.
pub(crate) enum BookingError {
    Closed(BookingId, BookingStatus),
    Unchanged,
}

impl Booking {
    pub(crate) fn schedule(id: BookingId, owner: UserId, plan: Plan, now: Timestamp) -> Self {
        Self(BookingFields {
            id,
            owner,
            reason: plan.reason,
            start: plan.start,
            end: plan.end,
            room: plan.room,
            room_name: plan.room_name,
            attendees: plan.attendees,
            note: plan.note,
            status: BookingStatus::Scheduled,
            contact: plan.contact,
            created_at: now,
            updated_at: now,
        })
    }

    /// Only a scheduled booking has a plan to change.
    pub(crate) fn plan(&self) -> Result<Plan, BookingError> {
        if self.status != BookingStatus::Scheduled {
            return Err(BookingError::Closed(self.id.clone(), self.status));
        }
        let BookingFields { reason, start, end, room, room_name, attendees, note, contact, .. } =
            self.0.clone();
        Ok(Plan { reason, start, end, room, room_name, attendees, note, contact })
    }

    pub(crate) fn replan(&mut self, plan: Plan, now: Timestamp) -> Result<Change, BookingError> {
        if self.plan()? == plan {
            return Err(BookingError::Unchanged);
        }
        let planned = Self::schedule(self.id.clone(), self.owner.clone(), plan, now);
        self.0 = BookingFields { created_at: self.created_at, ..planned.0 };
        Ok(Change::Updated)
    }

    pub(crate) fn cancel(&mut self, now: Timestamp) -> Result<Change, BookingError> {
        self.plan()?;
        (self.0.status, self.0.updated_at) = (BookingStatus::Canceled, now);
        Ok(Change::Canceled)
    }

    pub(crate) fn seen_at(mut self, now: Timestamp) -> Self {
        if self.status == BookingStatus::Scheduled && self.end <= now {
            self.0.status = BookingStatus::Finished;
        }
        self
    }
}

impl fmt::Display for BookingStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
