//! What becomes of a turn whose worker is gone.

use super::{Desk, Races};
use crate::conversation::{Dialog, Failure};
use crate::ids::{ConversationId, UserId};
use crate::ports::{StoreError, Wake};

impl Desk {
    /// Ends the turn that a dead-lettered wake-up belongs to, unless the conversation has moved on.
    #[tracing::instrument(skip_all, fields(trace_id = wake.trace_id, conversation_id = %wake.conversation))]
    pub async fn abandon(&self, wake: &Wake) -> Result<(), StoreError> {
        self.fail_if(&wake.user, &wake.conversation, |dialog| dialog.head.hop == wake.hop)
            .await
            .map(drop)
    }

    /// Gives a turn that a restart interrupted its full time again, and wakes its agent.
    pub async fn resume(&self, wake: &Wake) -> Result<(), StoreError> {
        let mut races = Races::default();
        while let Some(mut dialog) = Dialog::load(self, &wake.user, &wake.conversation).await? {
            let deadline = dialog.deadline_from_now();
            let Some(running) = &mut dialog.head.running else { break };
            running.deadline = deadline;
            dialog.head.hop += 1;
            match dialog.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(self).await?,
                outcome => return outcome,
            }
        }
        Ok(())
    }

    /// The conversation once its overdue turn has been ended.
    pub(super) async fn settle_overdue(&self, dialog: Dialog) -> Result<Dialog, StoreError> {
        let settled = self.fail_if(&dialog.head.owner, &dialog.head.id, Dialog::is_overdue).await?;
        Ok(settled.unwrap_or(dialog))
    }

    async fn fail_if(
        &self,
        user: &UserId,
        id: &ConversationId,
        is_lost: impl Fn(&Dialog) -> bool,
    ) -> Result<Option<Dialog>, StoreError> {
        let mut races = Races::default();
        while let Some(mut dialog) = Dialog::load(self, user, id).await? {
            let Some(agent) = dialog.head.mover().filter(|_| is_lost(&dialog)) else {
                return Ok(Some(dialog));
            };
            dialog.fill_window().await?;
            dialog.fail(Failure::Broken).await?;
            match dialog.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(self).await?,
                Err(error) => return Err(error),
                Ok(()) => {
                    tracing::error!(%agent, conversation_id = %id, "a turn was given up");
                    tracing::info!(target: "frontdesk::metric", agent = agent.as_str(), errors = 1u64, turns = 1u64);
                    return Ok(Some(dialog));
                }
            }
        }
        Ok(None)
    }
}
