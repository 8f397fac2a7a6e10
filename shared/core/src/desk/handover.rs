//! A conversation while a person has it: staff reply, and either side ends the handover.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::idempotency::{Carried, Idempotency};
use super::{Desk, checked_text, require_staff};
use crate::caller::Caller;
use crate::conversation::MAX_MESSAGE_CHARS;
use crate::error::{DeskError, Result};
use crate::ids::ConversationId;
use crate::step::Step;
use crate::storage::transact;
use crate::transcript::{ChatMessage, Entry, Event};

#[derive(Serialize, Deserialize)]
struct Replied {
    position: u64,
}

impl Desk {
    pub async fn reply_as_staff(
        &self,
        caller: &Caller,
        id: &ConversationId,
        text: &str,
        idempotency_key: Option<&str>,
    ) -> Result<ChatMessage> {
        require_staff(caller)?;
        let text = checked_text("text", text, MAX_MESSAGE_CHARS)?;
        let idempotency = Idempotency::new(caller, idempotency_key, &json!([id, text]))?;
        let attempt = || async {
            let mut step = self.handed_over(caller, id).await?;
            let position = step.conversation.next_position();
            step.conversation.record(Event::Staff { text: text.clone() }, self.now());
            step.tx.audit(step.conversation.owner(), &caller.user, "staff_reply", id.as_str());
            idempotency.record(&mut step.tx, Replied { position });
            step.commit().await?;
            Ok(step.conversation.entries().last().cloned())
        };
        let entry = match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(entry) => entry,
            Carried::Earlier(Replied { position }) => {
                let mut step = self.visible(caller, id).await?;
                step.tx.read(&step.conversation.keys().entry(position)).await?
            }
        };
        entry.and_then(Entry::into_message).ok_or(DeskError::NotFound("message"))
    }

    /// Staff hand the conversation back, or its owner takes it back. Its ticket stays as it is.
    pub async fn hand_back(&self, caller: &Caller, id: &ConversationId) -> Result<()> {
        transact(&self.services, || async {
            let mut step = self.handed_over(caller, id).await?;
            step.conversation.hand_back(self.now());
            step.tx.audit(step.conversation.owner(), &caller.user, "hand_back", id.as_str());
            Ok(step.commit().await?)
        })
        .await
    }

    async fn handed_over(&self, caller: &Caller, id: &ConversationId) -> Result<Step> {
        let mut step = self.visible(caller, id).await?;
        if step.conversation.with_human().is_none() {
            return Err(DeskError::Conflict("the conversation is not with a person".into()));
        }
        step.tx.trace_id = self.services.new_trace_id();
        Ok(step)
    }
}
