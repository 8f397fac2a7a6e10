//! Takes a message in. Once this returns, the message is stored and its turn will settle.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::idempotency::{Carried, Idempotency};
use super::views::Chat;
use super::{Desk, checked_post};
use crate::allowance::Allowance;
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::conversation::{Decision, Inbox, Input, MAX_MESSAGE_CHARS};
use crate::error::{DeskError, Result};
use crate::ids::{ConversationId, TurnId, UserId};
use crate::language::{asks_for_person, plain_answer, tidy};
use crate::step::Step;
use crate::storage::Transaction;
use crate::storage::keys::ConversationKeys;
use crate::uploads::Upload;

#[derive(Serialize, Deserialize)]
struct Accepted {
    conversation: ConversationId,
    turn: TurnId,
}

/// A turn that has passed every check, and is not stored yet.
pub(super) struct Taken {
    pub(super) step: Step,
    pub(super) input: Input,
    inbox: Inbox,
    turn: TurnId,
}

impl Taken {
    pub(super) async fn commit(self) -> Result<()> {
        Ok(self.step.enqueue(self.inbox, &self.turn, self.input).await?)
    }
}

impl Desk {
    pub async fn accept(&self, caller: &Caller, chat: Chat) -> Result<(ConversationId, TurnId)> {
        let typed = chat.message.as_deref().map(tidy);
        let chat = checked(chat)?;
        let had_secret = typed.is_some() && chat.message.is_some() && chat.message != typed;
        let idempotency = Idempotency::new(caller, chat.idempotency_key.as_deref(), &json!(chat))?;
        let trace_id = chat.trace_id.clone().unwrap_or_else(|| self.services.new_trace_id());
        let owner = match &chat.conversation {
            Some(id) => &self.as_owner_of(caller, id).await?,
            None => caller,
        };
        let attempt = || async {
            let mut taken = self.take(owner, &caller.user, &chat, &trace_id).await?;
            taken.input.had_secret = had_secret;
            let conversation = taken.step.conversation.id().clone();
            let accepted = Accepted { conversation, turn: taken.turn.clone() };
            idempotency.record(&mut taken.step.tx, &accepted);
            taken.commit().await?;
            Ok(accepted)
        };
        let accepted = match self.transact_once(&idempotency, attempt).await? {
            Carried::Now(accepted) => accepted,
            // Its twin's commit may be only partly in view, and the caller reads the turn next.
            Carried::Earlier(accepted @ Accepted { .. }) => {
                let keys = ConversationKeys::new(&owner.user, &accepted.conversation);
                let named = [keys.head(), keys.turn(&accepted.turn)];
                Transaction::new(&self.services).fetch_named(&named).await?;
                accepted
            }
        };
        Ok((accepted.conversation, accepted.turn))
    }

    /// `sender` is the one of the caller's accounts that has uploaded the files.
    pub(super) async fn take(
        &self,
        caller: &Caller,
        sender: &UserId,
        chat: &Chat,
        trace_id: &str,
    ) -> Result<Taken> {
        let allowance = Allowance::new(&caller.user, self.now());
        let mut wanted = allowance.keys();
        if let Some(id) = &chat.conversation {
            let keys = ConversationKeys::new(&caller.user, id);
            wanted.extend([keys.head(), keys.inbox()]);
        }
        let mut tx = Transaction::new(&self.services);
        tx.fetch(wanted).await?;

        let turn = TurnId::mint(&*self.services.entropy);
        let mut step = match &chat.conversation {
            Some(id) => self.open_settled(tx, &caller.user, id).await?,
            None => Step::create(tx, &caller.user, &turn),
        };
        let id = Some(step.conversation.id());
        let attachments = Upload::send(&mut step.tx, sender, &chat.attachments, id).await?;
        let mut input = Input {
            message: chat.message.as_ref().map(|text| Attachment::or_caption(text, &attachments)),
            attachments,
            decisions: chat.decisions.clone(),
            context: chat.context.clone(),
            require_confirmation: chat.require_confirmation,
            ..Input::new(caller.clone(), trace_id.to_owned())
        };
        let mut inbox = step.inbox().await?;
        inbox.admit(&mut input)?;
        let message = chat.message.as_deref().unwrap_or_default();
        let only_decides =
            !input.shown.is_empty() && (message.is_empty() || plain_answer(message).is_some());
        let needs_model = !only_decides && step.conversation.with_human().is_none();
        let is_grave = || self.services.classifier.concern(message).needs_person();
        input.for_person =
            asks_for_person(message) || (needs_model && allowance.is_spent(&step.tx) && is_grave());
        allowance.take_turn(&mut step.tx, needs_model && !input.for_person).await?;
        Ok(Taken { step, inbox, turn, input })
    }
}

fn checked(mut chat: Chat) -> Result<Chat> {
    let invalid = |cause: &str| Err(DeskError::Invalid(cause.into()));
    let decides = chat.decisions.as_ref().is_some_and(|decisions| !decisions.is_empty());
    if !chat.attachments.is_empty() {
        chat.message.get_or_insert_default();
    }
    if decides && chat.attachments.is_empty() {
        chat.message.take_if(|message| message.trim().is_empty());
    } else if !decides && chat.message.is_some() {
        chat.decisions = None;
    }
    let check = |text: &String| checked_post("message", text, MAX_MESSAGE_CHARS, &chat.attachments);
    chat.message = chat.message.as_ref().map(check).transpose()?;
    let contradict = |a: &Decision, b: &Decision| a.action == b.action && a.approve != b.approve;
    match &chat.decisions {
        None if chat.message.is_none() => invalid("either message or decisions is required"),
        Some(_) if chat.conversation.is_none() => invalid("decisions need a conversation_id"),
        Some(all) if all.iter().any(|a| all.iter().any(|b| contradict(a, b))) => {
            invalid("decisions both approve and decline the same action")
        }
        _ => Ok(chat),
    }
}
