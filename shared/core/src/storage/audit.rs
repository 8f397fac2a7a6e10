//! The audit trail. The records of one commit are one item, in the partition of the user whose
//! ticket, booking or conversation they are about.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Exported, KeyRange, PersonalData, Result, decode, keys};
use crate::ids::{TicketId, UserId};
use crate::ports::Item;
use crate::services::Services;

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
    /// The ticket that it is about, if the subject is not that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ticket: Option<TicketId>,
}

impl AuditRecord {
    pub(crate) fn ticket(&self) -> Option<TicketId> {
        let named = || self.subject.strip_prefix("TICKET-")?.parse().ok();
        self.ticket.clone().or_else(named)
    }
}

impl PersonalData for AuditRecord {
    fn list(user: &UserId) -> KeyRange {
        keys::audit_of(user)
    }

    async fn export(_: &Services, _: &UserId, listed: &Item, _: u64) -> Result<Exported<Self>> {
        Ok(Exported::whole(listed, decode::<Vec<Self>>(listed)?.into_iter().rev()))
    }
}
