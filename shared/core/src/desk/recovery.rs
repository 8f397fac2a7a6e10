//! What becomes of a turn whose worker is gone, and of a handover whose ticket is.

use super::Desk;
use crate::conversation::{Conversation, Failure};
use crate::error::{DeskError, Result};
use crate::ids::{ConversationId, UserId};
use crate::ports::{StoreError, Wake};
use crate::step::Step;
use crate::storage::{Races, Transaction};
use crate::tickets::Ticket;

impl Desk {
    /// Ends the turn that a dead-lettered wake-up belongs to, unless the conversation has moved on.
    #[tracing::instrument(skip_all, fields(trace_id = wake.trace_id, conversation_id = %wake.conversation))]
    pub async fn abandon(&self, wake: &Wake) -> Result<(), StoreError> {
        self.fail_if(&wake.user, &wake.conversation, |it| it.hop() == wake.hop).await.map(drop)
    }

    /// Gives a turn that a restart interrupted its full time again, and wakes its agent.
    pub async fn resume(&self, wake: &Wake) -> Result<(), StoreError> {
        let mut races = Races::default();
        let load = || Step::load(&self.services, &wake.user, &wake.conversation);
        while let Some(mut step) =
            load().await?.filter(|step| step.conversation.running().is_some())
        {
            step.conversation.restart_clock(self.now());
            match step.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(&self.services).await?,
                outcome => return outcome,
            }
        }
        Ok(())
    }

    /// The conversation once its turn has been ended, if that is overdue.
    pub(super) async fn recover(&self, step: Step) -> Result<Step, StoreError> {
        let step = self.end_lost_handover(step).await?;
        let (seen, is_overdue) =
            (&step.conversation, |it: &Conversation| it.is_overdue(self.now()));
        if !is_overdue(seen) {
            return Ok(step);
        }
        Ok(self.fail_if(seen.owner(), seen.id(), is_overdue).await?.unwrap_or(step))
    }

    pub(super) async fn open_settled(
        &self,
        tx: Transaction,
        owner: &UserId,
        id: &ConversationId,
    ) -> Result<Step> {
        let step = Step::open(tx, owner, id).await?.ok_or(DeskError::NotFound("conversation"))?;
        Ok(self.recover(step).await?)
    }

    /// Format 1 let a ticket be canceled, and left its conversation with no one.
    async fn end_lost_handover(&self, mut step: Step) -> Result<Step, StoreError> {
        let is_old =
            step.tx.stored(&step.conversation.keys().head()).is_some_and(|it| it.format < 2);
        let Some(id) = step.conversation.with_human().filter(|_| is_old).cloned() else {
            return Ok(step);
        };
        if !Ticket::load(&mut step.tx, &id).await?.is_some_and(|ticket| ticket.status.is_open()) {
            step.conversation.hand_back(self.now());
            step.commit().await?;
        }
        Ok(step)
    }

    async fn fail_if(
        &self,
        user: &UserId,
        id: &ConversationId,
        is_lost: impl Fn(&Conversation) -> bool,
    ) -> Result<Option<Step>, StoreError> {
        let mut races = Races::default();
        while let Some(mut step) = Step::load(&self.services, user, id).await? {
            let Some(agent) = step.conversation.mover().filter(|_| is_lost(&step.conversation))
            else {
                return Ok(Some(step));
            };
            step.fill_window().await?;
            step.fail(Failure::Broken);
            match step.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(&self.services).await?,
                Err(error) => return Err(error),
                Ok(()) => {
                    tracing::error!(%agent, conversation_id = %id, "a turn was given up");
                    tracing::info!(target: "frontdesk::metric", agent = agent.as_str(), errors = 1u64, turns = 1u64);
                    return Ok(Some(step));
                }
            }
        }
        Ok(None)
    }
}
