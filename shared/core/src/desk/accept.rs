//! Takes a message in. Once this returns, the message is stored and its turn will settle.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::allowance::Allowance;
use super::idempotency::{Carried, Idempotency};
use super::{Desk, MAX_MESSAGE_CHARS, checked_text};
use crate::conversation::{Dialog, Inbox, Input};
use crate::ids::{ConversationId, TurnId};
use crate::language::plain_answer;
use crate::storage::Ledger;
use crate::storage::keys::ConversationKeys;
use crate::views::{Caller, Chat, Decision, DeskError};

const MAX_WAITING: usize = 10;

#[derive(Serialize, Deserialize)]
struct Accepted {
    conversation: ConversationId,
    turn: TurnId,
}

impl Desk {
    pub async fn accept(
        &self,
        caller: &Caller,
        chat: Chat,
    ) -> Result<(ConversationId, TurnId), DeskError> {
        let chat = checked(chat)?;
        let idempotency = Idempotency::new(caller, chat.idempotency_key.as_deref(), &json!(chat))?;
        let trace_id = chat.trace_id.clone().unwrap_or_else(|| self.new_trace_id());
        let attempt = || self.try_accept(caller, &chat, &idempotency, &trace_id);
        let (Carried::Now(accepted) | Carried::Earlier(accepted)) =
            self.transact_once(&idempotency, attempt).await?;
        Ok((accepted.conversation, accepted.turn))
    }

    pub(super) fn new_trace_id(&self) -> String {
        format!("{:016x}{:016x}", self.entropy().next_u64(), self.entropy().next_u64())
    }

    async fn try_accept(
        &self,
        caller: &Caller,
        chat: &Chat,
        idempotency: &Idempotency,
        trace_id: &str,
    ) -> Result<Accepted, DeskError> {
        let allowance = Allowance::new(&caller.user, self.now());
        let mut wanted = allowance.keys();
        if let Some(id) = &chat.conversation {
            let keys = ConversationKeys::new(&caller.user, id);
            wanted.extend([keys.head(), keys.inbox()]);
        }
        let mut ledger = Ledger::new(self);
        ledger.fetch(wanted).await?;

        let turn = TurnId::mint(self.entropy());
        let (mut dialog, inbox, input) =
            self.admit(ledger, caller, chat, &allowance, &turn, trace_id).await?;
        let accepted = Accepted { conversation: dialog.head.id.clone(), turn };
        idempotency.record(&mut dialog.ledger, &accepted);
        dialog.enqueue(inbox, &accepted.turn, input).await?;
        Ok(accepted)
    }

    /// Checks that the conversation and the user have room for the turn, and counts it.
    async fn admit(
        &self,
        ledger: Ledger,
        caller: &Caller,
        chat: &Chat,
        allowance: &Allowance<'_>,
        turn: &TurnId,
        trace_id: &str,
    ) -> Result<(Dialog, Inbox, Input), DeskError> {
        let mut dialog = match &chat.conversation {
            Some(id) => Dialog::open(ledger, &caller.user, id)
                .await?
                .ok_or(DeskError::NotFound("conversation"))?,
            None => Dialog::create(ledger, &caller.user, turn),
        };
        if dialog.is_overdue() {
            dialog = self.settle_overdue(dialog).await?;
        }
        let mut inbox: Inbox = dialog.ledger.read(&dialog.keys.inbox()).await?.unwrap_or_default();
        let unknown = |decision: &&Decision| !inbox.decidable.contains(&decision.action);
        if let Some(decision) = chat.decisions.iter().flatten().find(unknown) {
            return Err(DeskError::Conflict(format!(
                "action {} is unknown or already decided",
                decision.action
            )));
        }
        if chat.message.is_none() && inbox.decidable.is_empty() {
            return Err(DeskError::Conflict("no action is waiting for a decision".into()));
        }
        if inbox.waiting.len() >= MAX_WAITING {
            return Err(DeskError::TooMany {
                reason: format!("{MAX_WAITING} messages are already waiting in this conversation"),
                retry_after: Duration::from_secs(2),
            });
        }
        let only_decides =
            chat.message.as_ref().is_none_or(|text| plain_answer(text, false).is_some());
        allowance
            .take_turn(&mut dialog.ledger, inbox.decidable.is_empty() || !only_decides)
            .await?;

        let input = Input {
            caller: caller.clone(),
            message: chat.message.clone(),
            decisions: chat.decisions.clone(),
            shown: std::mem::take(&mut inbox.decidable),
            context: chat.context.clone(),
            require_confirmation: chat.require_confirmation,
            trace_id: trace_id.to_owned(),
            errand: None,
        };
        Ok((dialog, inbox, input))
    }
}

fn checked(mut chat: Chat) -> Result<Chat, DeskError> {
    let invalid = |cause: &str| Err(DeskError::Invalid(cause.into()));
    if chat.decisions.as_ref().is_some_and(|decisions| !decisions.is_empty()) {
        chat.message.take_if(|message| message.trim().is_empty());
    } else if chat.message.is_some() {
        chat.decisions = None;
    }
    chat.message =
        chat.message.map(|text| checked_text("message", &text, MAX_MESSAGE_CHARS)).transpose()?;
    match &chat.decisions {
        None if chat.message.is_none() => invalid("either message or decisions is required"),
        Some(_) if chat.conversation.is_none() => invalid("decisions need a conversation_id"),
        Some(all)
            if all
                .iter()
                .any(|a| all.iter().any(|b| a.action == b.action && a.approve != b.approve)) =>
        {
            invalid("decisions both approve and decline the same action")
        }
        _ => Ok(chat),
    }
}
