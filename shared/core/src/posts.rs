//! What is owed to a company's chat: a post, or the hearing of what someone did there.
//!
//! A person's are one line in the outbox, so nothing overtakes a reply, and no two handlers meet.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::attachment::Attachment;
use crate::contact::ReplyAddress;
use crate::ids::{ActionId, ConversationId, TicketId, TurnId, UserId, digest};
use crate::language::Phrases;
use crate::ports::EffectRef;
use crate::ports::channel::{Arrival, Button, Part};
use crate::storage::Transaction;
use crate::storage::outbox::Effect;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ChatEffect {
    pub(crate) owner: UserId,
    pub(crate) line: String,
    pub(crate) number: u64,
    pub(crate) job: Job,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Job {
    Hear(Heard),
    Post(Post),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Heard {
    /// With its text masked, or left out if it was too long.
    pub(crate) arrival: Arrival,
    pub(crate) had_secret: bool,
    pub(crate) too_long: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Post {
    /// `None` is the owner's private chat.
    pub(crate) to: Option<ReplyAddress>,
    pub(crate) parts: Vec<Part>,
    pub(crate) purpose: Purpose,
    /// How many of its messages have gone.
    pub(crate) sent: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Purpose {
    /// The assistant's. It ends the card before it.
    Reply,
    Card(ConversationId),
    FromStaff(ConversationId),
    /// An answer to it goes to this ticket.
    Notice(TicketId),
    /// It is no part of any dialog.
    Aside,
}

/// What a button stands for.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Press {
    Decide { conversation: ConversationId, actions: Vec<ActionId>, approve: bool },
    Rate { conversation: ConversationId, turn: TurnId, up: bool },
}

impl Effect for ChatEffect {
    const KIND: &'static str = EffectRef::CHAT;
    const IN_ORDER: bool = true;

    fn key(&self) -> (&UserId, String, u64) {
        (&self.owner, self.line.clone(), self.number)
    }
}

impl ChatEffect {
    /// At the end of the owner's line.
    pub(crate) fn owe(tx: &mut Transaction, owner: &UserId, job: Job) {
        let (line, now) = (digest(owner.as_str().as_bytes()), tx.now());
        tx.owe(&Self { owner: owner.clone(), line, number: Self::number(tx, now), job }, now);
    }

    /// By time, and within a microsecond by its place in the commit.
    pub(crate) fn number(tx: &Transaction, at: Timestamp) -> u64 {
        Self::first_number(at) + tx.writes() as u64
    }

    pub(crate) fn first_number(at: Timestamp) -> u64 {
        at.as_microsecond().unsigned_abs() * 1_000
    }
}

impl Post {
    pub(crate) fn new(to: Option<&ReplyAddress>, purpose: Purpose, parts: Vec<Part>) -> Self {
        Self { to: to.cloned(), parts, purpose, sent: 0 }
    }

    pub(crate) fn owe(self, tx: &mut Transaction, owner: &UserId) {
        if !self.parts.is_empty() {
            ChatEffect::owe(tx, owner, Job::Post(self));
        }
    }
}

impl Press {
    pub(crate) fn button(&self, label: &str, is_primary: bool) -> Button {
        Button { label: label.into(), value: serde_json::json!(self).to_string(), is_primary }
    }
}

/// Staff's words, with the way to their files, which are at `place` on the page.
pub(crate) fn from_staff(
    phrases: &Phrases,
    text: &str,
    files: &[Attachment],
    place: String,
) -> Vec<Part> {
    let mut parts = vec![Part::Text(format!("{}\n{text}", phrases.from_staff.text()))];
    if !files.is_empty() {
        parts.push(Part::Text(phrases.files_on_page.fill(&[("names", &Attachment::names(files))])));
        parts.push(Part::Link { label: phrases.open_page.text().into(), place });
    }
    parts
}
