//! A room booking and its life cycle.

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Contact;
use crate::ids::{BookingId, UserId};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Booking {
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

impl Booking {
    pub(crate) fn seen_at(mut self, now: Timestamp) -> Self {
        if self.status == BookingStatus::Scheduled && self.end <= now {
            self.status = BookingStatus::Finished;
        }
        self
    }
}

impl fmt::Display for BookingStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
