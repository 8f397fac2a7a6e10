//! The effect that tells, by mail, what has become of a ticket or a booking: its owner, or its team.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::bookings::Booking;
pub use crate::change::Change;
use crate::chat_notices;
use crate::config::Config;
use crate::contact::{Contact, Email};
use crate::ids::UserId;
use crate::language::Language;
use crate::posts::ChatEffect;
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
    /// After the change. A discreet ticket is without its texts.
    #[serde(rename = "subject")]
    pub record: Record,
    /// 0 at the record's creation, rising with each change: a calendar `SEQUENCE`. For a reminder,
    /// the second that it is due.
    pub sequence: u64,
    pub at: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(
    clippy::large_enum_variant,
    reason = "there is one for each mail, and never a list of them"
)]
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

impl Notice {
    /// With `sequence`, it tells this mail from any other.
    pub fn name(&self) -> String {
        name(self.record.id(), &self.change)
    }
}

fn name(record: &str, change: &Change) -> String {
    match change {
        Change::NewWork => format!("{record}-team"),
        Change::Overdue => format!("{record}-overdue"),
        _ => record.into(),
    }
}

impl Effect for Notice {
    const KIND: &'static str = "mail";

    fn key(&self) -> (&UserId, String, u64) {
        (self.record.owner(), self.name(), self.sequence)
    }
}

/// Owes the owner a mail about a record that `tx` writes, if it has an address that may be mailed.
pub(crate) fn notify(tx: &mut Transaction, change: Change, record: Record) {
    let contact = match &record {
        Record::Ticket(ticket) => ticket.contact.clone(),
        Record::Booking(booking) => booking.contact.clone(),
    };
    if let Some(notice) = write(tx, contact, change, record) {
        tx.owe(&notice, notice.at);
    }
}

/// The same for a ticket's team, which may also have a channel.
pub(crate) fn notify_team(tx: &mut Transaction, ticket: &Ticket) {
    chat_notices::tell_team(tx, ticket);
    if let Some(notice) = write_to_team(tx, Change::NewWork, ticket) {
        tx.owe(&notice, notice.at);
    }
}

/// Owes the team a reminder for when the ticket is `due`, and says whether it can be reached.
pub(crate) fn remind_team(tx: &mut Transaction, ticket: &Ticket, due: Timestamp) -> bool {
    let in_chat = chat_notices::reminder(tx, ticket, due).inspect(|it| tx.owe(it, due)).is_some();
    let Some(notice) = write_to_team(tx, Change::Overdue, ticket) else { return in_chat };
    let (sequence, at) = (due.as_second().unsigned_abs(), notice.at.max(due));
    tx.owe(&Notice { sequence, at, ..notice }, due);
    true
}

pub(crate) fn call_off_reminder(tx: &mut Transaction, ticket: &Ticket, due: Timestamp) {
    let name = name(ticket.id.as_str(), &Change::Overdue);
    tx.call_off::<Notice>((&ticket.owner, name, due.as_second().unsigned_abs()), due);
    if let Some(reminder) = chat_notices::reminder(tx, ticket, due) {
        tx.call_off::<ChatEffect>(reminder.key(), due);
    }
}

fn write_to_team(tx: &Transaction, change: Change, ticket: &Ticket) -> Option<Notice> {
    let Config { teams, company, .. } = &*tx.services.config;
    let contact = Contact {
        email: teams.get(&ticket.team).and_then(|team| team.email.clone()),
        language: company.language,
        timezone: company.timezone.clone(),
        ..Contact::default()
    };
    write(tx, contact, change, Record::Ticket(ticket.clone()))
}

fn write(tx: &Transaction, reader: Contact, change: Change, record: Record) -> Option<Notice> {
    let config = &tx.services.config;
    let to = reader.email.filter(|to| config.mail.allows(to))?;
    let key = match &record {
        Record::Ticket(ticket) => keys::ticket(&ticket.id),
        Record::Booking(booking) => keys::booking(&booking.id),
    };
    let (change, record) = match record {
        Record::Ticket(ticket) if ticket.is_discreet() => {
            let has_text = matches!(change, Change::Worked { .. } | Change::Replied(_));
            (if has_text { Change::Updated } else { change }, Record::Ticket(ticket.sealed()))
        }
        record => (change, record),
    };
    Some(Notice {
        to,
        company: config.company.name.clone(),
        language: reader.language,
        timezone: reader.timezone.to_string(),
        change,
        sequence: tx.version(&key),
        at: tx.now(),
        record,
    })
}
