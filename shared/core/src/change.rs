//! What a transition did to a ticket or a booking, which its owner is owed a notice of.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    Created,
    Updated,
    Canceled,
    /// Staff moved the ticket to its present status, commented on it, or both.
    Worked {
        status_changed: bool,
        comment: Option<String>,
    },
    /// Staff wrote this in the ticket's conversation.
    Replied(String),
    /// A secret was taken out of a mail that became the ticket, or else a comment on it.
    SecretRemoved {
        opened: bool,
    },
    /// For the ticket's team: it has come to them, or its requester is waiting again.
    NewWork,
    /// For the same: its answer is past due.
    Overdue,
}

impl Change {
    pub fn is_for_team(&self) -> bool {
        matches!(self, Self::NewWork | Self::Overdue)
    }
}
