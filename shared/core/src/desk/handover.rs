//! A conversation while a person has it: staff reply, and either side ends the handover.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::idempotency::{Carried, Idempotency};
use super::{Desk, MAX_MESSAGE_CHARS, checked_text, require_staff};
use crate::conversation::{Dialog, Entry, Event};
use crate::ids::ConversationId;
use crate::views::{Caller, ChatMessage, DeskError};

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
    ) -> Result<ChatMessage, DeskError> {
        require_staff(caller)?;
        let text = checked_text("text", text, MAX_MESSAGE_CHARS)?;
        let idempotency = Idempotency::new(caller, idempotency_key, &json!([id, text]))?;
        let attempt = || async {
            let mut dialog = self.handed_over(caller, id).await?;
            let entry = dialog.record(Event::Staff { text: text.clone() }).clone();
            dialog.ledger.audit(&dialog.head.owner, &caller.user, "staff_reply", id.as_str());
            idempotency.record(&mut dialog.ledger, Replied { position: entry.position });
            dialog.commit().await?;
            Ok(entry)
        };
        let entry = match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(entry) => Some(entry),
            Carried::Earlier(Replied { position }) => {
                let mut dialog = self.visible(caller, id).await?;
                dialog.ledger.read(&dialog.keys.entry(position)).await?
            }
        };
        entry.and_then(Entry::into_message).ok_or(DeskError::NotFound("message"))
    }

    /// Staff hand the conversation back, or its owner takes it back. Its ticket stays as it is.
    pub async fn hand_back(&self, caller: &Caller, id: &ConversationId) -> Result<(), DeskError> {
        self.transact(|| async {
            let mut dialog = self.handed_over(caller, id).await?;
            dialog.end_handover();
            dialog.ledger.audit(&dialog.head.owner, &caller.user, "hand_back", id.as_str());
            Ok(dialog.commit().await?)
        })
        .await
    }

    async fn handed_over(&self, caller: &Caller, id: &ConversationId) -> Result<Dialog, DeskError> {
        let mut dialog = self.visible(caller, id).await?;
        if dialog.head.with_human().is_none() {
            return Err(DeskError::Conflict("the conversation is not with a person".into()));
        }
        dialog.ledger.trace_id = self.new_trace_id();
        Ok(dialog)
    }
}

impl Dialog {
    pub(crate) fn end_handover(&mut self) {
        self.say(self.phrases().handed_back.text());
        if let Some(handover) = &mut self.head.handover {
            handover.ended_at = Some(self.head.next_position);
        }
    }
}
