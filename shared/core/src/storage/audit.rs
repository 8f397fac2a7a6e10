//! The audit trail. The records of one commit are one item, in the partition of the user whose
//! ticket, booking or conversation they are about.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Page, Paging, PersonalData, Result, keys};
use crate::error::DeskError;
use crate::ids::UserId;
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
}

impl AuditRecord {
    /// The limit counts commits, each of which has one or more records.
    pub(crate) async fn page(
        services: &Services,
        user: &UserId,
        paging: &Paging,
    ) -> Result<Page<Self>, DeskError> {
        let page = keys::audit_of(user).page(services, paging).await?;
        Ok(Page { items: newest_first(page.items), next: page.next })
    }
}

impl PersonalData for AuditRecord {
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>> {
        keys::audit_of(user).all(services).await.map(newest_first)
    }
}

fn newest_first(commits: Vec<Vec<AuditRecord>>) -> Vec<AuditRecord> {
    commits.into_iter().flat_map(|records| records.into_iter().rev()).collect()
}
