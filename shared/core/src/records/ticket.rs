//! A support ticket and its life cycle.

use std::fmt;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Contact, Email};
use crate::desk::Desk;
use crate::ids::{ConversationId, TicketId, UserId};
use crate::triage::{AUTOMATIC, SPAM, Triage};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ticket {
    pub id: TicketId,
    pub owner: UserId,
    /// A one-line title.
    pub content: String,
    pub description: String,
    pub status: TicketStatus,
    pub priority: Priority,
    pub contact: Contact,
    /// Oldest first.
    pub comments: Vec<Comment>,
    /// The conversation that was handed over to a person with this ticket.
    pub conversation: Option<ConversationId>,
    /// Set if the ticket came by mail.
    pub mail: Option<MailOrigin>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MailOrigin {
    /// As the header gives it. Only if `authentic` is it also the ticket's address.
    pub from: Option<Email>,
    pub authentic: bool,
    pub attachments: Vec<String>,
    /// As it was decided on arrival.
    pub triage: Triage,
    /// The category that staff chose.
    pub corrected_to: Option<String>,
}

impl MailOrigin {
    pub fn category(&self) -> &str {
        self.corrected_to.as_ref().unwrap_or(&self.triage.category)
    }

    pub fn needs_human(&self) -> bool {
        self.triage.needs_human && self.corrected_to.is_none()
    }
}

/// Comments are stored in their ticket, which must stay well within an item's size.
const MAX_COMMENTS: usize = 200;
const MAX_COMMENT_BYTES: usize = 100_000;

impl Ticket {
    pub const MAX_TITLE_CHARS: usize = 200;
    pub(crate) const MAX_DESCRIPTION_CHARS: usize = 12_000;

    pub(crate) fn open(
        desk: &Desk,
        owner: UserId,
        content: String,
        description: String,
        contact: Contact,
    ) -> Self {
        Self {
            id: TicketId::mint(desk.entropy()),
            owner,
            content,
            description,
            status: TicketStatus::Pending,
            priority: Priority::Normal,
            contact,
            comments: Vec::new(),
            conversation: None,
            mail: None,
            created_at: desk.now(),
            updated_at: desk.now(),
        }
    }

    /// Whether it is mail that certainly needs no answer, and so is kept out of the staff queue.
    pub fn is_set_aside(&self) -> bool {
        self.mail
            .as_ref()
            .is_some_and(|mail| [SPAM, AUTOMATIC].contains(&mail.category()) && !mail.needs_human())
    }

    /// `false` if the ticket is full.
    pub(crate) fn add_comment(&mut self, comment: Comment) -> bool {
        let bytes: usize =
            self.comments.iter().chain([&comment]).map(|comment| comment.text.len()).sum();
        let fits = self.comments.len() < MAX_COMMENTS && bytes <= MAX_COMMENT_BYTES;
        if fits {
            self.comments.push(comment);
        }
        fits
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comment {
    pub author: UserId,
    pub by_staff: bool,
    pub text: String,
    pub at: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum TicketStatus {
    Pending,
    Resolving,
    Finished,
    Canceled,
}

impl TicketStatus {
    pub const ALL: [Self; 4] = [Self::Pending, Self::Resolving, Self::Finished, Self::Canceled];

    pub fn is_open(self) -> bool {
        matches!(self, Self::Pending | Self::Resolving)
    }

    pub(crate) fn may_become(self, next: Self) -> bool {
        matches!(
            (self, next),
            (Self::Pending, Self::Resolving)
                | (Self::Resolving, Self::Finished)
                | (Self::Pending | Self::Resolving, Self::Canceled)
        )
    }
}

impl fmt::Display for TicketStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Priority {
    Low,
    #[default]
    Normal,
    High,
    Urgent,
}
