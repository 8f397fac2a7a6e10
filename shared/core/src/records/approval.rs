//! An outside write that needs staff: to approve it, or to find out whether it happened.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::ids::{ActionId, AgentName, ConversationId, UserId};
use crate::views::Caller;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Approval {
    /// Also the write's idempotency key.
    pub id: ActionId,
    /// As verified when the write was asked for. Bound arguments come from it.
    pub requester: Caller,
    pub conversation: ConversationId,
    pub agent: AgentName,
    pub tool: String,
    pub arguments: Value,
    /// What the requester was shown.
    pub summary: String,
    pub status: ApprovalStatus,
    pub decided_by: Option<UserId>,
    pub comment: Option<String>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ApprovalStatus {
    Waiting,
    /// On its way to the server. It waits again if it cannot be sent.
    Approved,
    Rejected,
    Done,
    /// The server refused it, or staff found that it had not happened.
    Failed,
    /// It was sent, and no answer was recorded. Staff must look on the server.
    Unknown,
}

impl ApprovalStatus {
    pub(crate) fn needs_staff(self) -> bool {
        matches!(self, Self::Waiting | Self::Unknown)
    }
}
