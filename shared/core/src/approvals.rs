//! An outside write that needs staff: to approve it, or to find out whether it happened. It is
//! stored as its record, a copy for its requester and, while it needs staff, one in their queue.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::caller::Caller;
use crate::error::DeskError;
use crate::ids::{ActionId, AgentName, ConversationId, UserId};
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::{Exported, KeyRange, PersonalData, Result, Transaction, decode, delete, keys};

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

impl Approval {
    pub(crate) async fn load(tx: &mut Transaction, id: &ActionId) -> Result<Option<Self>> {
        tx.read(&keys::approval(id)).await
    }

    pub(crate) fn save(&self, tx: &mut Transaction) {
        let [record, own, queued] = self.keys();
        if self.status.needs_staff() {
            tx.overwrite(queued, self);
        } else {
            tx.delete(queued);
        }
        tx.overwrite(own, self);
        tx.put(record, self);
    }

    fn keys(&self) -> [Key; 3] {
        let sort = keys::by_time(self.created_at, self.id.as_str());
        let own = keys::approvals_of(&self.requester.user).key(&sort);
        [keys::approval(&self.id), own, keys::approval_queue().key(&sort)]
    }
}

impl PersonalData for Approval {
    fn list(user: &UserId) -> KeyRange {
        keys::approvals_of(user)
    }

    async fn export(_: &Services, _: &UserId, listed: &Item, _: u64) -> Result<Exported<Self>> {
        Ok(Exported::whole(listed, [decode(listed)?]))
    }

    async fn erase(services: &Services, _: &UserId, listed: &Item) -> Result<(), DeskError> {
        Ok(delete(services, decode::<Self>(listed)?.keys().into()).await?)
    }
}
