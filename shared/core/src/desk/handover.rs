//! A conversation while a person has it: staff reply, and either side ends the handover.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::conversations::Visible;
use super::idempotency::{Carried, Idempotency};
use super::tickets::OWN_TICKET;
use super::{Desk, checked_text};
use crate::caller::Caller;
use crate::change::Change;
use crate::conversation::MAX_MESSAGE_CHARS;
use crate::error::{DeskError, Result};
use crate::ids::{ConversationId, TicketId};
use crate::notices::{Record, notify};
use crate::staff::Person;
use crate::step::Step;
use crate::storage::transact;
use crate::ticketing;
use crate::tickets::{Access, Ticket, TicketError, TicketWork};
use crate::transcript::{ChatMessage, Entry};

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
        self.require_team(caller)?;
        let text = checked_text("text", text, MAX_MESSAGE_CHARS)?;
        let idempotency = Idempotency::new(caller, idempotency_key, &json!([id, text]))?;
        let attempt = || async {
            let (mut step, held) = self.handed_over(caller, id, "staff_reply").await?;
            let found = Ticket::load_for(&mut step.tx, caller, &held).await?;
            let Some((mut ticket, Access::Team)) = found else { return Err(OWN_TICKET) };
            // Writing the ticket makes the reply lose a race with a move to another team.
            let work = TicketWork { comment: Some(text.clone()), ..TicketWork::default() };
            match ticket.work(&Person::of(caller), &work, Vec::new(), self.now()) {
                // The conversation has room for what the thread has not.
                Ok(_) | Err(TicketError::Full(_)) => {
                    ticketing::save(&mut step.tx, &mut ticket).await?
                }
                Err(error) => return Err(error.into()),
            }
            notify(&mut step.tx, Change::Replied(text.clone()), Record::Ticket(ticket));
            let position = step.conversation.next_position();
            step.conversation.hear_staff(&mut step.tx, text.clone(), Vec::new()).await?;
            idempotency.record(&mut step.tx, Replied { position });
            step.commit().await?;
            Ok(step.conversation.entries().last().cloned())
        };
        let entry = match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(entry) => entry,
            Carried::Earlier(Replied { position }) => {
                let mut step = self.visible(caller, id).await?.step;
                step.tx.read(&step.conversation.keys().entry(position)).await?
            }
        };
        entry.and_then(Entry::into_message).ok_or(DeskError::NotFound("message"))
    }

    /// Staff hand the conversation back, or its owner takes it back. Its ticket stays as it is.
    pub async fn hand_back(&self, caller: &Caller, id: &ConversationId) -> Result<()> {
        transact(&self.services, || async {
            let (mut step, _) = self.handed_over(caller, id, "hand_back").await?;
            step.conversation.hand_back(self.now());
            Ok(step.commit().await?)
        })
        .await
    }

    /// A step that audits `action`, and the ticket. To one team, a conversation that is with another
    /// looks like one that is with the assistant.
    async fn handed_over(
        &self,
        caller: &Caller,
        id: &ConversationId,
        action: &str,
    ) -> Result<(Step, TicketId)> {
        let Visible { mut step, is_own, .. } = self.visible(caller, id).await?;
        let refusal = || DeskError::Conflict("the conversation is not with a person".into());
        let ticket = step.conversation.with_human().cloned().ok_or_else(refusal)?;
        if !is_own && Ticket::load_for(&mut step.tx, caller, &ticket).await?.is_none() {
            return Err(refusal());
        }
        step.tx.trace_id = self.services.new_trace_id();
        let record = step.tx.audit(step.conversation.owner(), &caller.user, action, id.as_str());
        record.ticket = Some(ticket.clone());
        Ok((step, ticket))
    }
}
