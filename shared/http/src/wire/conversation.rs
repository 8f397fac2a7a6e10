//! A conversation and its messages.

use frontdesk_core::language::Language;
use frontdesk_core::views;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::attachment::Attachment;
use super::turn::{Citation, PendingAction, Receipt};
use super::{Time, each, mirror, text, texts};

#[derive(Serialize, ToSchema)]
pub(crate) struct Conversation {
    conversation_id: String,
    user_id: String,
    /// The start of the first message.
    title: String,
    email: Option<String>,
    name: Option<String>,
    phone: Option<String>,
    timezone: Option<String>,
    /// `en` or `vi`.
    #[schema(value_type = String)]
    language: Language,
    require_confirmation: bool,
    stack: Vec<String>,
    pending: Vec<PendingAction>,
    /// The ids of the running turn and of those that wait behind it, in order.
    open_turns: Vec<String>,
    /// The id of the handover's ticket, while a person has the conversation.
    with_human: Option<String>,
    /// Staff have written since the owner last read the first page of its messages.
    unread: bool,
    created_at: Time,
    updated_at: Time,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Message {
    /// Unique and rising within the conversation.
    position: u64,
    turn_id: String,
    role: Role,
    /// Set for the assistant's messages.
    agent: Option<String>,
    text: String,
    citations: Vec<Citation>,
    receipt: Option<Receipt>,
    attachments: Vec<Attachment>,
    time: Time,
}

mirror! {
    #[serde(rename_all = "snake_case")]
    Role = views::Speaker { User, Assistant, Staff }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StaffReply {
    #[schema(max_length = 10_000)]
    pub text: String,
}

impl From<views::ConversationSummary> for Conversation {
    fn from(conversation: views::ConversationSummary) -> Self {
        Self {
            conversation_id: conversation.id.to_string(),
            user_id: conversation.owner.to_string(),
            title: conversation.title,
            email: text(conversation.profile.email),
            name: text(conversation.profile.name),
            phone: text(conversation.profile.phone),
            timezone: text(conversation.profile.timezone),
            language: conversation.language,
            require_confirmation: conversation.require_confirmation,
            stack: texts(&conversation.stack),
            pending: each(conversation.pending),
            open_turns: texts(&conversation.open_turns),
            with_human: text(conversation.with_human),
            unread: conversation.unread,
            created_at: conversation.created_at.into(),
            updated_at: conversation.updated_at.into(),
        }
    }
}

impl From<views::ChatMessage> for Message {
    fn from(message: views::ChatMessage) -> Self {
        Self {
            position: message.position,
            turn_id: message.turn.to_string(),
            role: message.speaker.into(),
            agent: text(message.agent),
            text: message.text,
            citations: each(message.citations),
            receipt: message.receipt.map(Into::into),
            attachments: each(message.attachments),
            time: message.at.into(),
        }
    }
}
