//! Every key in the store. Changing one changes the stored format.
//!
//! A conversation's partition holds its owner's id, so no lookup can reach another user's.

use jiff::Timestamp;
use jiff::civil::Date;
use sha2::{Digest, Sha256};

use super::Shelf;
use crate::ids::{ActionId, BookingId, ConversationId, TicketId, TurnId, UserId};
use crate::ports::{Key, Table};
use crate::records::TicketStatus;
use crate::views::ReviewKind;

fn key(table: Table, partition: String, sort: impl Into<String>) -> Key {
    Key { table, partition, sort: sort.into() }
}

/// A sort key that orders by time.
pub(crate) fn by_time(at: Timestamp, id: &str) -> String {
    format!("{:018}-{id}", at.as_microsecond().max(0))
}

pub(crate) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

/// The items of one conversation. `entry#`, `head` and `inbox` are neighbours in sort order, so one
/// descending query loads all that a step needs.
#[derive(Debug, Clone)]
pub(crate) struct ConversationKeys {
    pub(crate) partition: String,
}

impl ConversationKeys {
    pub(crate) fn new(owner: &UserId, id: &ConversationId) -> Self {
        Self { partition: format!("conversation#{id}#{owner}") }
    }

    fn key(&self, sort: impl Into<String>) -> Key {
        key(Table::Conversations, self.partition.clone(), sort)
    }

    pub(crate) fn draft(&self) -> Key {
        self.key("draft")
    }

    pub(crate) fn entries(&self) -> Shelf {
        Shelf::new(Table::Conversations, self.partition.clone(), "entry#")
    }

    pub(crate) fn entry(&self, position: u64) -> Key {
        self.entries().key(&format!("{position:010}"))
    }

    pub(crate) fn head(&self) -> Key {
        self.key("head")
    }

    pub(crate) fn inbox(&self) -> Key {
        self.key("inbox")
    }

    pub(crate) fn turn(&self, turn: &TurnId) -> Key {
        self.key(format!("turn#{turn}"))
    }

    pub(crate) fn everything(&self) -> Shelf {
        Shelf::new(Table::Conversations, self.partition.clone(), "")
    }
}

fn of_user(table: Table, user: &UserId, prefix: &'static str) -> Shelf {
    Shelf::new(table, format!("user#{user}"), prefix)
}

pub(crate) fn conversations_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "conversation#")
}

pub(crate) fn audit_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "audit#")
}

pub(crate) fn ratings_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "rating#")
}

/// The keys of the anonymous reviews that came from this user, for export and erasure.
pub(crate) fn reviews_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "review#")
}

pub(crate) fn everything_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "")
}

pub(crate) fn idempotency(user: &UserId, chosen: &str) -> Key {
    of_user(Table::Conversations, user, "request#").key(&digest(chosen.as_bytes()))
}

pub(crate) fn mail(user: &UserId, record: &str, sequence: u64) -> Key {
    of_user(Table::Conversations, user, "mail#").key(&format!("{record}#{sequence}"))
}

/// Counters outlive an erasure, or erasing would lift the limits. They do not name the user.
pub(crate) fn counter(user: &UserId, name: &str, period: i64) -> Key {
    let partition = format!("usage#{}", digest(user.as_str().as_bytes()));
    key(Table::Conversations, partition, format!("{name}#{period}"))
}

/// Names the owner of a conversation that was handed over. Staff can find no other.
pub(crate) fn handover(id: &ConversationId) -> Key {
    key(Table::Conversations, format!("handover#{id}"), "owner")
}

pub(crate) fn reviews(kind: ReviewKind) -> Shelf {
    let partition = match kind {
        ReviewKind::Downvoted => "reviews#downvoted",
        ReviewKind::Unanswered => "reviews#unanswered",
    };
    Shelf::new(Table::Conversations, partition.into(), "review#").sharded()
}

pub(crate) fn approval(id: &ActionId) -> Key {
    key(Table::Conversations, format!("approval#{id}"), "record")
}

pub(crate) fn approvals_of(user: &UserId) -> Shelf {
    of_user(Table::Conversations, user, "approval#")
}

pub(crate) fn approval_queue() -> Shelf {
    Shelf::new(Table::Conversations, "approvals".into(), "approval#")
}

/// Names the ticket that a mail was filed under.
pub(crate) fn letter(digest: &str) -> Key {
    key(Table::Tickets, format!("letter#{digest}"), "ticket")
}

pub(crate) fn set_aside() -> Shelf {
    Shelf::new(Table::Tickets, "queue#set-aside".into(), "ticket#").sharded()
}

pub(crate) fn corrections() -> Shelf {
    Shelf::new(Table::Tickets, "corrections".into(), "ticket#")
}

pub(crate) fn ticket(id: &TicketId) -> Key {
    key(Table::Tickets, id.to_string(), "record")
}

pub(crate) fn tickets_of(user: &UserId) -> Shelf {
    of_user(Table::Tickets, user, "ticket#")
}

pub(crate) fn ticket_queue(status: TicketStatus) -> Shelf {
    Shelf::new(Table::Tickets, format!("queue#{status}"), "ticket#").sharded()
}

pub(crate) fn booking(id: &BookingId) -> Key {
    key(Table::Bookings, id.to_string(), "record")
}

pub(crate) fn bookings_of(user: &UserId) -> Shelf {
    of_user(Table::Bookings, user, "booking#")
}

/// The slots taken in a room on a UTC day.
pub(crate) fn room_day(room: &str, day: Date) -> Key {
    key(Table::Bookings, format!("room#{room}"), day.to_string())
}
