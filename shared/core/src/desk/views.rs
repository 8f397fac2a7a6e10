//! What callers give to the desk and get back. The wire format is the HTTP crate's business.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;

pub use super::privacy::Export;
pub use crate::caller::Caller;
pub use crate::chat_users::ChatUser;
use crate::config::Priority;
use crate::contact::{Email, Name, Profile};
pub use crate::conversation::{
    ConversationSummary, Decision, Spent, TurnStatus, WholeConversation,
};
pub use crate::error::DeskError;
use crate::ids::{AgentName, AttachmentId, ConversationId, TeamName, TicketId, TurnId, UserId};
pub use crate::reviews::{RatedTurn, Rating, Review, ReviewKind};
pub use crate::storage::{AuditRecord, Page, Paging};
pub use crate::tickets::TicketWork;
use crate::tickets::{Party, Row, TicketStatus};
pub use crate::transcript::{ChatMessage, Speaker};
use crate::transcript::{Citation, PendingAction, Receipt};

/// One request to the chat. At least one of `message`, `attachments` and `decisions` is needed.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Chat {
    pub conversation: Option<ConversationId>,
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<AttachmentId>,
    pub decisions: Option<Vec<Decision>>,
    pub context: Profile,
    pub require_confirmation: Option<bool>,
    #[serde(skip)]
    pub idempotency_key: Option<String>,
    /// 32 hexadecimal digits. One is made up if there is none.
    #[serde(skip)]
    pub trace_id: Option<String>,
}

/// How long to wait for a turn to settle.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wait {
    pub at_most: Duration,
    /// Also return as soon as the turn's `progress` is above this.
    pub after: Option<u64>,
    /// The turn was accepted a moment ago, so a look at it now would find nothing done.
    pub is_new: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Turn {
    pub conversation: ConversationId,
    pub id: TurnId,
    pub status: TurnStatus,
    /// The last agent to speak or, while working, the one whose move it is.
    pub agent: AgentName,
    pub stack: Vec<AgentName>,
    pub messages: Vec<(AgentName, String)>,
    pub pending: Vec<PendingAction>,
    pub receipts: Vec<Receipt>,
    pub citations: Vec<Citation>,
    pub steps: Vec<ToolUse>,
    pub spent: Spent,
    pub degraded: bool,
    /// The reply that is being written.
    pub draft: Option<String>,
    /// Rises with each step and draft.
    pub progress: u64,
    pub trace_id: String,
}

impl Turn {
    /// All that was said, joined.
    pub fn reply(&self) -> String {
        let texts: Vec<&str> = self.messages.iter().map(|(_, text)| text.as_str()).collect();
        texts.join("\n\n")
    }
}

/// A tool call.
#[derive(Debug, Clone, PartialEq)]
pub struct ToolUse {
    pub agent: AgentName,
    pub tool: String,
    pub input: Value,
    /// The error's code, if the call failed.
    pub error: Option<String>,
}

/// One that staff open for someone, who is known by `user` or else by `email`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct NewTicket {
    pub content: String,
    pub description: String,
    pub user: Option<UserId>,
    pub email: Option<Email>,
    pub name: Option<Name>,
    pub priority: Option<Priority>,
    pub team: Option<String>,
    pub attachments: Vec<AttachmentId>,
    #[serde(skip)]
    pub idempotency_key: Option<String>,
}

/// Which tickets staff want to see.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Filter {
    pub status: Option<TicketStatus>,
    pub team: Option<String>,
    pub priority: Option<Priority>,
    /// A user's id, `me` or `none`.
    pub assignee: Option<String>,
    pub waiting_for: Option<Party>,
    pub overdue: bool,
    pub joined_to: Option<TicketId>,
    /// Words, or an id.
    pub q: Option<String>,
    pub sort: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Newest,
    /// Live handovers, then by priority, then by due time. Closed tickets come last.
    Priority,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Listed {
    pub row: Row,
    /// Its requester is in the chat, with a person.
    pub is_live: bool,
    pub is_overdue: bool,
    /// How many open tickets are joined to it.
    pub joined: usize,
}

/// Of the open tickets that the caller may work on.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Counts {
    pub open: usize,
    pub mine: usize,
    pub unassigned: usize,
    /// For their requesters.
    pub waiting: usize,
    pub overdue: usize,
    pub live: usize,
    pub teams: BTreeMap<TeamName, usize>,
    /// From low to urgent.
    pub priorities: [usize; 4],
}

pub enum Download {
    Bytes(Vec<u8>),
    /// A link that holds for a minute.
    At(String),
}
