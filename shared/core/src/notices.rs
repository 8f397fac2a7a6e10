//! The effect that tells the owner of a ticket or a booking, by mail, what has become of it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::bookings::Booking;
pub use crate::change::Change;
use crate::contact::Email;
use crate::ids::UserId;
use crate::language::Language;
use crate::storage::outbox::Effect;
use crate::storage::{Transaction, keys};
use crate::tickets::Ticket;

/// All that is needed to write one mail.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    pub to: Email,
    pub company: String,
    pub language: Language,
    /// The IANA zone in which to show times.
    pub timezone: String,
    pub change: Change,
    /// After the change.
    #[serde(rename = "subject")]
    pub record: Record,
    /// 0 at the record's creation, rising with each change: a calendar `SEQUENCE`.
    pub sequence: u64,
    pub at: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    Ticket(Ticket),
    Booking(Booking),
}

impl Record {
    pub fn id(&self) -> &str {
        match self {
            Self::Ticket(ticket) => ticket.id.as_str(),
            Self::Booking(booking) => booking.id.as_str(),
        }
    }

    pub fn owner(&self) -> &UserId {
        match self {
            Self::Ticket(ticket) => &ticket.owner,
            Self::Booking(booking) => &booking.owner,
        }
    }
}

impl Effect for Notice {
    const KIND: &'static str = "mail";

    fn key(&self) -> (&UserId, &str, u64) {
        (self.record.owner(), self.record.id(), self.sequence)
    }
}

/// Owes a mail about a record that `tx` writes, if it has an address that may be mailed.
pub(crate) fn notify(tx: &mut Transaction, change: Change, record: Record) {
    let (contact, key) = match &record {
        Record::Ticket(ticket) => (&ticket.contact, keys::ticket(&ticket.id)),
        Record::Booking(booking) => (&booking.contact, keys::booking(&booking.id)),
    };
    let config = &tx.services.config;
    let Some(to) = contact.email.clone().filter(|to| config.mail.allows(to)) else { return };
    let notice = Notice {
        to,
        company: config.company.name.clone(),
        language: contact.language,
        timezone: contact.timezone.to_string(),
        change,
        sequence: tx.version(&key),
        at: tx.now(),
        record,
    };
    tx.owe(&notice, notice.at);
}
