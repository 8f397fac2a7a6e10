//! Outside writes on their way. They cannot join a commit, so the intent is stored first, marked as
//! sent in a commit of its own, and cleared in the commit that records the outcome.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Dialog, Phase, Running};
use crate::ids::{ActionId, AgentName};
use crate::language::{clip, one_line};
use crate::ports::StoreError;
use crate::records::{Approval, ApprovalStatus};
use crate::views::TurnStatus;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Intent {
    /// The idempotency key.
    pub(crate) id: ActionId,
    pub(crate) tool: String,
    /// Without those that code fills in.
    pub(crate) arguments: Value,
    pub(crate) summary: String,
    /// From this moment on, the write may have happened.
    pub(crate) sent_at: Option<Timestamp>,
}

impl Intent {
    /// The summary on one line.
    pub(crate) fn title(&self) -> String {
        in_brief(&self.summary, usize::MAX)
    }
}

/// A proposal's title with its first details, on one line.
pub(crate) fn in_brief(summary: &str, details: usize) -> String {
    let joined = summary.replace("\n  ", " ");
    let mut lines = joined.lines();
    let title = lines.next().unwrap_or_default();
    match lines.take(details).collect::<Vec<_>>().join(", ") {
        details if details.is_empty() => title.into(),
        details => format!("{title} ({})", clip(&one_line(&details), 300)),
    }
}

/// A turn that staff start by deciding an approval. It leaves the stack and the pending actions alone.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Errand {
    pub(crate) agent: AgentName,
    /// What the user is told first.
    pub(crate) news: String,
    pub(crate) intent: Option<Intent>,
}

impl Dialog {
    pub(crate) fn intents(&mut self) -> Option<&mut Vec<Intent>> {
        match &mut self.head.running {
            Some(Running { phase: Phase::Call { intents, .. }, .. }) => Some(intents),
            _ => None,
        }
    }

    pub(crate) fn is_errand(&self) -> bool {
        matches!(
            self.head.running,
            Some(Running { phase: Phase::Call { errand_of: Some(_), .. }, .. })
        )
    }

    /// Gives the write's approval a status, and makes one if staff must hear of it.
    pub(crate) async fn report(
        &mut self,
        intent: &Intent,
        status: ApprovalStatus,
    ) -> Result<(), StoreError> {
        let stored = if self.is_errand() { self.ledger.approval(&intent.id).await? } else { None };
        let now = self.ledger.desk.now();
        let new =
            self.head.running.as_ref().filter(|_| status.needs_staff() && !self.is_errand()).map(
                |running| Approval {
                    id: intent.id.clone(),
                    requester: running.caller.clone(),
                    conversation: self.head.id.clone(),
                    agent: self.head.floor().0,
                    tool: intent.tool.clone(),
                    arguments: intent.arguments.clone(),
                    summary: intent.summary.clone(),
                    status,
                    decided_by: None,
                    comment: None,
                    created_at: now,
                    updated_at: now,
                },
            );
        if let Some(approval) = stored.or(new) {
            self.ledger.save_approval(&Approval { status, ..approval });
        }
        Ok(())
    }

    /// Gives up the remaining intents, and tells the user and staff where each one stands.
    pub(crate) async fn abandon_intents(&mut self) -> Result<(), StoreError> {
        let (phrases, owner) = (self.phrases(), self.head.owner.clone());
        for intent in self.intents().map(std::mem::take).unwrap_or_default() {
            let news = if intent.sent_at.is_some() {
                self.report(&intent, ApprovalStatus::Unknown).await?;
                self.ledger.audit(
                    &owner,
                    &owner,
                    "outcome_unknown",
                    &format!("{} {}", intent.tool, intent.id),
                );
                &phrases.outcome_unknown
            } else if self.is_errand() {
                self.report(&intent, ApprovalStatus::Waiting).await?;
                &phrases.back_to_staff
            } else {
                &phrases.not_sent
            };
            self.say(news.fill(&[("action", &intent.title())]));
        }
        Ok(())
    }

    /// Leaves the conversation as the errand found it.
    pub(crate) async fn settle_errand(&mut self) -> Result<(), StoreError> {
        let status = match () {
            () if self.head.with_human().is_some() => TurnStatus::WithHuman,
            () if self.head.pending.is_empty() => TurnStatus::Done,
            () => TurnStatus::NeedsConfirmation,
        };
        self.settle(status).await
    }
}
