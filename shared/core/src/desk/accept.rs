//! Takes a message in. Once this returns, the message is stored and its turn will settle.

use std::time::Duration;

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

use super::allowance::Allowance;
use super::{Desk, MAX_MESSAGE_CHARS, checked_text};
use crate::conversation::{Dialog, Inbox, Input};
use crate::ids::{ConversationId, TurnId};
use crate::language::plain_answer;
use crate::storage::Ledger;
use crate::storage::keys::{self, ConversationKeys};
use crate::views::{Caller, Chat, Decision, DeskError};

const MAX_WAITING: usize = 10;
const MAX_KEY_BYTES: usize = 255;
const KEY_LIFETIME: SignedDuration = SignedDuration::from_hours(7 * 24);

/// What an idempotency key was first used for.
#[derive(Serialize, Deserialize)]
struct Answered {
    request: String,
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
        let trace_id = chat.trace_id.clone().unwrap_or_else(|| self.new_trace_id());
        self.transact(|| self.try_accept(caller, &chat, &trace_id)).await
    }

    pub(super) fn new_trace_id(&self) -> String {
        format!("{:016x}{:016x}", self.entropy().next_u64(), self.entropy().next_u64())
    }

    async fn try_accept(
        &self,
        caller: &Caller,
        chat: &Chat,
        trace_id: &str,
    ) -> Result<(ConversationId, TurnId), DeskError> {
        let user = &caller.user;
        let allowance = Allowance::new(user, self.now());
        let request_key = chat.idempotency_key.as_ref().map(|key| keys::idempotency(user, key));
        let request = keys::digest(serde_json::json!(chat).to_string().as_bytes());
        let existing = chat.conversation.iter().map(|id| ConversationKeys::new(user, id));

        let mut ledger = Ledger::new(self);
        let wanted = allowance.keys().into_iter().chain(request_key.clone());
        ledger
            .fetch(
                wanted
                    .chain(existing.flat_map(|keys| [keys.head(), keys.inbox()]))
                    .collect::<Vec<_>>(),
            )
            .await?;
        if let Some(key) = &request_key
            && let Some(answered) = ledger.read::<Answered>(key).await?
        {
            return answered.repeat(&request);
        }

        let turn = TurnId::mint(self.entropy());
        let admitted = self.admit(ledger, caller, chat, &allowance, &turn, trace_id).await;
        // The reads above are no snapshot: a twin of this request may have been accepted between them.
        if let (Err(DeskError::Conflict(_) | DeskError::TooMany { .. }), Some(key)) =
            (&admitted, &request_key)
            && let Some(answered) = Ledger::new(self).read::<Answered>(key).await?
        {
            return answered.repeat(&request);
        }
        let (mut dialog, inbox, input) = admitted?;
        let conversation = dialog.head.id.clone();
        if let Some(key) = request_key {
            let answered =
                Answered { request, conversation: conversation.clone(), turn: turn.clone() };
            dialog.ledger.put(key, &answered).expires_at = Some(self.now() + KEY_LIFETIME);
        }
        dialog.enqueue(inbox, &turn, input).await?;
        Ok((conversation, turn))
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

impl Answered {
    fn repeat(self, request: &str) -> Result<(ConversationId, TurnId), DeskError> {
        if self.request != request {
            return Err(DeskError::Invalid(
                "this Idempotency-Key was already used with another body".into(),
            ));
        }
        Ok((self.conversation, self.turn))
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
    if chat.idempotency_key.as_ref().is_some_and(|key| !(1..=MAX_KEY_BYTES).contains(&key.len())) {
        return invalid(&format!("Idempotency-Key must have 1 to {MAX_KEY_BYTES} characters"));
    }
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
