//! Every key in the store. Changing one changes the stored format.
//!
//! A conversation's partition holds its owner's id, so no lookup can reach another user's.

use std::fmt::Display;

use jiff::Timestamp;
use jiff::civil::Date;

use super::KeyRange;
use crate::ids::{
    ActionId, AttachmentId, BookingId, ConversationId, TicketId, TurnId, UserId, digest,
};
use crate::ports::{EffectRef, Key, Query, Table};

fn key(table: Table, partition: String, sort: impl Into<String>) -> Key {
    Key { table, partition, sort: sort.into() }
}

/// A sort key that orders by time.
pub(crate) fn by_time(at: Timestamp, id: &str) -> String {
    format!("{:018}-{id}", at.as_microsecond().max(0))
}

/// The time in such a key.
pub(crate) fn time_of(sort: &str) -> Option<Timestamp> {
    Timestamp::from_microsecond(sort.split('-').next()?.parse().ok()?).ok()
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

    pub(crate) fn entries(&self) -> KeyRange {
        KeyRange::new(Table::Conversations, self.partition.clone(), "entry#")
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

    pub(crate) fn turns(&self) -> KeyRange {
        KeyRange::new(Table::Conversations, self.partition.clone(), "turn#")
    }

    pub(crate) fn turn(&self, turn: &TurnId) -> Key {
        self.turns().key(turn.as_str())
    }

    /// The items from the entry at `first` up to `last`.
    pub(crate) fn query(&self, first: u64, last: Key, limit: usize) -> Query {
        let Key { table, partition, sort: low } = self.entry(first);
        Query { table, partition, low, high: last.sort, descending: false, limit }
    }

    pub(crate) fn everything(&self) -> KeyRange {
        KeyRange::new(Table::Conversations, self.partition.clone(), "")
    }
}

fn of_user(table: Table, user: &UserId, prefix: &'static str) -> KeyRange {
    KeyRange::new(table, format!("user#{user}"), prefix)
}

pub(crate) fn conversations_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "conversation#")
}

pub(crate) fn audit_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "audit#")
}

/// When a reader's look at one of the user's confidential tickets was last audited.
pub(crate) fn last_read(user: &UserId, reading: &str) -> Key {
    of_user(Table::Conversations, user, "read#").key(&digest(reading.as_bytes()))
}

pub(crate) fn ratings_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "rating#")
}

/// The keys of the anonymous reviews that came from this user, for export and erasure.
pub(crate) fn reviews_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "review#")
}

pub(crate) fn answer(name: &str) -> Key {
    key(Table::Conversations, format!("answer#{name}"), "record")
}

/// By turn, the keys of the saved answers that this user was given.
pub(crate) fn answers_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "answer#")
}

/// All in the user's partition that is no kind of record, for erasure.
pub(crate) fn bookkeeping_of(user: &UserId) -> [KeyRange; 6] {
    ["due#", "effect#", "mail#", "notice#", "read#", "request#"]
        .map(|it| of_user(Table::Conversations, user, it))
}

pub(crate) fn idempotency(user: &UserId, chosen: &str) -> Key {
    of_user(Table::Conversations, user, "request#").key(&digest(chosen.as_bytes()))
}

/// An effect that is due.
pub(crate) fn effect(EffectRef { kind, user, record, sequence, .. }: &EffectRef) -> Key {
    // Format 1 has mail without the prefix, which keeps other kinds apart from the user's records.
    let prefix = if kind == "mail" { "" } else { "effect#" };
    of_user(Table::Conversations, user, prefix).key(&format!("{kind}#{record}#{sequence}"))
}

/// That effect, and those of its kind and record that have lower numbers.
pub(crate) fn effects_up_to(last: &EffectRef, limit: usize) -> Query {
    let Key { table, partition, sort: high } = effect(last);
    let low = high.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    Query { table, partition, low, high, descending: false, limit }
}

/// It holds one item, if the user is someone in a chat.
pub(crate) fn chat_user(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "chat#")
}

/// Names the ticket that a message in the user's chat was about.
pub(crate) fn notice(user: &UserId, message: &str) -> Key {
    of_user(Table::Conversations, user, "notice#").key(&digest(message.as_bytes()))
}

/// The chats that are joined to an account.
pub(crate) fn joined(account: &UserId) -> Key {
    of_user(Table::Conversations, account, "").key("joined")
}

/// Names the chat user who asked for a one-time link.
pub(crate) fn link(token: &str) -> Key {
    key(Table::Conversations, format!("link#{}", digest(token.as_bytes())), "record")
}

/// Everyone's effects that are not due yet, in the order in which they will be.
pub(crate) fn schedule() -> KeyRange {
    KeyRange::new(Table::Conversations, "schedule".into(), "due#").sharded()
}

/// The keys of this user's items in the schedule, for erasure.
pub(crate) fn schedule_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "due#")
}

/// Counters outlive an erasure, or erasing would lift the limits. They do not name the user.
pub(crate) fn counter(user: &UserId, name: &str, period: i64) -> Key {
    let partition = format!("usage#{}", digest(user.as_str().as_bytes()));
    key(Table::Conversations, partition, format!("{name}#{period}"))
}

/// The model calls that all incoming mail has caused on a day.
pub(crate) fn mail_calls(day: i64) -> Key {
    key(Table::Conversations, "usage#mail".into(), format!("calls#{day}"))
}

/// Names the owner of a conversation that was handed over. Staff can find no other.
pub(crate) fn handover(id: &ConversationId) -> Key {
    key(Table::Conversations, format!("handover#{id}"), "owner")
}

pub(crate) fn reviews(kind: &str) -> KeyRange {
    KeyRange::new(Table::Conversations, format!("reviews#{kind}"), "review#").sharded()
}

/// The anonymous figures of conversations, by time. One partition, as a list of rows is.
pub(crate) fn tallies() -> KeyRange {
    KeyRange::new(Table::Conversations, "tallies".into(), "tally#")
}

/// Beside the conversations, since every agent that searches reads them.
pub(crate) fn articles() -> KeyRange {
    KeyRange::new(Table::Conversations, "articles".into(), "article#")
}

/// Changes with any article.
pub(crate) fn articles_revision() -> Key {
    key(Table::Conversations, "articles".into(), "revision")
}

pub(crate) fn upload(id: &AttachmentId) -> Key {
    key(Table::Conversations, format!("upload#{id}"), "record")
}

/// The user's files that are on no ticket.
pub(crate) fn uploads_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "upload#")
}

pub(crate) fn approval(id: &ActionId) -> Key {
    key(Table::Conversations, format!("approval#{id}"), "record")
}

pub(crate) fn approvals_of(user: &UserId) -> KeyRange {
    of_user(Table::Conversations, user, "approval#")
}

pub(crate) fn approval_queue() -> KeyRange {
    KeyRange::new(Table::Conversations, "approvals".into(), "approval#")
}

/// Names the ticket that a mail was filed under.
pub(crate) fn filed_mail(digest: &str) -> Key {
    key(Table::Tickets, format!("letter#{digest}"), "ticket")
}

/// Names the ticket of the authentic mail that had this `Message-ID`.
pub(crate) fn mail_thread(message_id: &str) -> Key {
    key(Table::Tickets, format!("thread#{}", digest(message_id.as_bytes())), "ticket")
}

/// The whole texts of a ticket's mails, in parts.
pub(crate) fn whole_mails(id: &TicketId) -> KeyRange {
    KeyRange::new(Table::Tickets, id.to_string(), "whole#")
}

pub(crate) fn set_aside() -> KeyRange {
    KeyRange::new(Table::Tickets, "queue#set-aside".into(), "ticket#").sharded()
}

pub(crate) fn corrections() -> KeyRange {
    KeyRange::new(Table::Tickets, "corrections".into(), "ticket#")
}

pub(crate) fn ticket(id: &TicketId) -> Key {
    key(Table::Tickets, id.to_string(), "record")
}

/// A ticket's record, and all of its thread.
pub(crate) fn whole_ticket(id: &TicketId) -> KeyRange {
    KeyRange::new(Table::Tickets, id.to_string(), "")
}

/// A `comment`, a `note` or a `change`, by its number among those.
pub(crate) fn in_thread(id: &TicketId, kind: &str, number: usize) -> Key {
    whole_ticket(id).key(&format!("{kind}#{number:06}"))
}

/// Everyone who has opened the staff desk.
pub(crate) fn staff() -> KeyRange {
    KeyRange::new(Table::Tickets, "staff".into(), "member#")
}

pub(crate) fn staff_member(user: &UserId) -> Key {
    staff().key(&digest(user.as_str().as_bytes()))
}

pub(crate) fn tickets_of(user: &UserId) -> KeyRange {
    of_user(Table::Tickets, user, "ticket#")
}

/// The rows of all open tickets, or of the closed ones of a status. Each list is one partition,
/// so that it takes one request to read. That bounds the desk at about 500 ticket changes a second.
pub(crate) fn ticket_rows(list: impl Display) -> KeyRange {
    KeyRange::new(Table::Tickets, format!("rows#{list}"), "ticket#")
}

/// Says that the lists of [`old_ticket_queue`] are empty.
pub(crate) fn old_queues_moved() -> Key {
    key(Table::Tickets, "rows".into(), "moved")
}

/// Formats 1 and 2 kept a whole copy of each ticket here.
pub(crate) fn old_ticket_queue(status: impl Display) -> KeyRange {
    KeyRange::new(Table::Tickets, format!("queue#{status}"), "ticket#").sharded()
}

pub(crate) fn booking(id: &BookingId) -> Key {
    key(Table::Bookings, id.to_string(), "record")
}

pub(crate) fn bookings_of(user: &UserId) -> KeyRange {
    of_user(Table::Bookings, user, "booking#")
}

/// The slots taken in a room on a UTC day.
pub(crate) fn room_day(room: &str, day: Date) -> Key {
    key(Table::Bookings, format!("room#{room}"), day.to_string())
}
