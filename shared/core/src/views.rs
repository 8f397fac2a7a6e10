//! What callers give to the desk and get back. The wire format is the HTTP crate's business.

use std::collections::BTreeMap;
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::conversation::{Citation, PendingAction, Profile, Receipt};
use crate::ids::{ActionId, AgentName, ConversationId, TicketId, TurnId, UserId};
use crate::language::Language;
use crate::ports::{StoreError, Usage};
use crate::records::{Approval, Booking, Priority, Ticket, TicketStatus};

/// Who is asking, as verified outside the engine.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caller {
    pub user: UserId,
    pub groups: Vec<String>,
    /// The token's other claims. `email` is present only if the issuer has verified it.
    pub claims: BTreeMap<String, String>,
}

impl Caller {
    pub fn new(user: UserId) -> Self {
        Self { user, groups: Vec::new(), claims: BTreeMap::new() }
    }

    pub(crate) fn claim(&self, name: &str) -> Option<&str> {
        if name == "sub" {
            Some(self.user.as_str())
        } else {
            self.claims.get(name).map(String::as_str)
        }
    }

    pub fn is_staff(&self) -> bool {
        self.groups.iter().any(|group| group == "staff")
    }
}

/// Why a request was not carried out. Each text is fit to show to the caller.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum DeskError {
    /// The input breaks a rule or a limit.
    #[error("{0}")]
    Invalid(String),
    /// It does not exist, or it is someone else's.
    #[error("no such {0}")]
    NotFound(&'static str),
    #[error("{0}")]
    Forbidden(&'static str),
    /// The record's state does not allow it.
    #[error("{0}")]
    Conflict(String),
    #[error("{reason}")]
    TooMany { reason: String, retry_after: Duration },
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// One request to the chat. At least one of `message` and `decisions` is needed.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Chat {
    pub conversation: Option<ConversationId>,
    pub message: Option<String>,
    pub decisions: Option<Vec<Decision>>,
    pub context: Profile,
    pub require_confirmation: Option<bool>,
    #[serde(skip)]
    pub idempotency_key: Option<String>,
    /// 32 hexadecimal digits. One is made up if there is none.
    #[serde(skip)]
    pub trace_id: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub action: ActionId,
    pub approve: bool,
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TurnStatus {
    Working,
    Done,
    NeedsConfirmation,
    WithHuman,
    Failed,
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
    pub steps: Vec<Step>,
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
pub struct Step {
    pub agent: AgentName,
    pub tool: String,
    pub input: Value,
    /// The error's code, if the call failed.
    pub error: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Spent {
    pub model_calls: u32,
    pub tokens: Usage,
    /// In millionths of a US dollar, at the configured prices.
    pub microdollars: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Conversation {
    pub id: ConversationId,
    pub owner: UserId,
    /// The start of the first message.
    pub title: String,
    pub profile: Profile,
    pub language: Language,
    pub require_confirmation: bool,
    pub stack: Vec<AgentName>,
    pub pending: Vec<PendingAction>,
    /// The running turn and those that wait behind it, in order.
    pub open_turns: Vec<TurnId>,
    /// The handover's ticket, while a person has the conversation.
    pub with_human: Option<TicketId>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Speaker {
    User,
    Assistant,
    Staff,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ChatMessage {
    /// Unique and rising within the conversation.
    pub position: u64,
    pub turn: TurnId,
    pub speaker: Speaker,
    /// Set for the assistant's messages.
    pub agent: Option<AgentName>,
    pub text: String,
    pub citations: Vec<Citation>,
    /// Set when the message is a receipt.
    pub receipt: Option<Receipt>,
    pub at: Timestamp,
}

/// Which page of a list is wanted. The limit is 1 to 100, and 50 if not given.
#[derive(Debug, Clone, Default)]
pub struct Paging {
    pub cursor: Option<String>,
    pub limit: Option<usize>,
}

/// Newest first.
#[derive(Debug, Clone, PartialEq)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// The cursor of the next page. Safe in a URL as it is.
    pub next: Option<String>,
}

/// What staff change in a ticket.
#[derive(Debug, Clone, Default)]
pub struct TicketWork {
    pub status: Option<TicketStatus>,
    pub priority: Option<Priority>,
    pub comment: Option<String>,
    pub idempotency_key: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rating {
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReviewKind {
    Downvoted,
    Unanswered,
}

/// A reply for staff to look at. It does not say who asked, and contact details are masked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub kind: ReviewKind,
    pub question: String,
    pub reply: String,
    pub agent: AgentName,
    pub comment: Option<String>,
    /// In UTC. A time would help to tell who asked.
    pub date: jiff::civil::Date,
}

/// Who did what to which record, and when.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AuditRecord {
    pub actor: UserId,
    /// A tool's name, `approve`, `decline`, or a staff action.
    pub action: String,
    /// The record's id, or a decision's tool and action id.
    pub subject: String,
    pub at: Timestamp,
    pub trace_id: String,
}

/// All that is stored about one user.
#[derive(Debug, Clone, PartialEq)]
pub struct Export {
    pub conversations: Vec<(Conversation, Vec<ChatMessage>)>,
    pub tickets: Vec<Ticket>,
    pub bookings: Vec<Booking>,
    pub ratings: Vec<(ConversationId, TurnId, Rating)>,
    pub reviews: Vec<Review>,
    pub approvals: Vec<Approval>,
    pub audit: Vec<AuditRecord>,
}
