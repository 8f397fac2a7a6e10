//! An outside write that needs staff, and their decision on it.

use frontdesk_core::approvals;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::{Time, mirror, text};

#[derive(Serialize, ToSchema)]
pub(crate) struct Approval {
    /// Also the idempotency key that the outside service is given.
    approval_id: String,
    /// Who asked.
    user_id: String,
    conversation_id: String,
    agent: String,
    tool: String,
    #[schema(value_type = Object)]
    arguments: Value,
    /// What the requester was shown.
    summary: String,
    status: ApprovalStatus,
    decided_by: Option<String>,
    comment: Option<String>,
    time: Time,
    updated_at: Time,
}

mirror! {
    /// `Unknown` means that the write was sent, and no answer was recorded.
    ApprovalStatus = approvals::ApprovalStatus { Waiting, Approved, Rejected, Done, Failed, Unknown }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StaffDecision {
    pub approve: bool,
    /// The requester sees it.
    pub comment: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Outcome {
    /// Whether the outside service turned out to have made the write.
    pub happened: bool,
    /// The requester sees it.
    pub comment: Option<String>,
}

impl From<approvals::Approval> for Approval {
    fn from(approval: approvals::Approval) -> Self {
        Self {
            approval_id: approval.id.to_string(),
            user_id: approval.requester.user.to_string(),
            conversation_id: approval.conversation.to_string(),
            agent: approval.agent.to_string(),
            tool: approval.tool,
            arguments: approval.arguments,
            summary: approval.summary,
            status: approval.status.into(),
            decided_by: text(approval.decided_by),
            comment: approval.comment,
            time: approval.created_at.into(),
            updated_at: approval.updated_at.into(),
        }
    }
}
