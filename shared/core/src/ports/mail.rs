//! Notifications. A notice is stored in the commit that owes it, and sent afterwards.

use async_trait::async_trait;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::language::Language;
use crate::records::{Booking, Email, Ticket};

/// All that is needed to write one mail.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    pub to: Email,
    pub company: String,
    pub language: Language,
    /// The IANA zone in which to show times.
    pub timezone: String,
    pub change: Change,
    /// The record after the change.
    pub subject: Subject,
    /// 0 at the record's creation, rising with each change: a calendar `SEQUENCE`.
    pub sequence: u64,
    pub at: Timestamp,
}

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
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Ticket(Ticket),
    Booking(Booking),
}

impl Subject {
    pub fn id(&self) -> &str {
        match self {
            Self::Ticket(ticket) => ticket.id.as_str(),
            Self::Booking(booking) => booking.id.as_str(),
        }
    }
}

/// The texts go to the logs, so they must hold no address.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum MailError {
    /// Trying again cannot help. The notice is dropped.
    #[error("the mail was rejected: {0}")]
    Rejected(String),
    /// The notice stays owed.
    #[error("the mail could not be sent: {0}")]
    Unavailable(String),
}

#[async_trait]
pub trait Mailer: Send + Sync {
    async fn send(&self, notice: &Notice) -> Result<(), MailError>;
}
