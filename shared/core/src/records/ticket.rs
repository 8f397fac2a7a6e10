//! A support ticket and its life cycle.

use std::fmt;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Contact;
use crate::ids::{ConversationId, TicketId, UserId};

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
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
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
