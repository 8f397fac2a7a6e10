//! A request to the chat.

use frontdesk_core::contact::{Email, Name, Phone, Profile, Zone};
use frontdesk_core::ids::{AttachmentId, ConversationId};
use frontdesk_core::views::{self, DeskError};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::Problem;
use crate::extract::{PathId, typed};

/// Needs `message`, `attachments` or `decisions`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"message": "My screen is cracked, open a ticket"})))]
pub(crate) struct Chat {
    #[schema(max_length = 10_000)]
    message: Option<String>,
    /// The ids of up to 10 files that you have uploaded.
    #[schema(value_type = Option<Vec<String>>)]
    attachments: Option<Vec<AttachmentId>>,
    /// Leave it out to start a conversation.
    #[serde(default, deserialize_with = "typed::parsed")]
    conversation_id: Option<String>,
    /// A pending action that is left out is declined.
    decisions: Option<Vec<Decision>>,
    context: Option<Context>,
    /// Whether writes wait for approval. Kept for the conversation; true at its start.
    require_confirmation: Option<bool>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object with `action_id` and `approve`")]
struct Decision {
    action_id: String,
    approve: bool,
}

/// Kept for the conversation, and filled into new tickets and bookings. Blank fields are ignored.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct Context {
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>, example = "an@example.com")]
    email: Option<Email>,
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>, example = "An")]
    name: Option<Name>,
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>, example = "+84 90 000 0000")]
    phone: Option<Phone>,
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>, example = "Asia/Ho_Chi_Minh")]
    timezone: Option<Zone>,
}

impl TryFrom<Chat> for views::Chat {
    type Error = Problem;

    fn try_from(chat: Chat) -> Result<Self, Problem> {
        let Context { email, name, phone, timezone } = chat.context.unwrap_or_default();
        let decisions = chat.decisions.map(|all| all.into_iter().map(TryInto::try_into).collect());
        Ok(Self {
            conversation: chat.conversation_id.as_deref().map(ConversationId::read).transpose()?,
            message: chat.message,
            attachments: chat.attachments.unwrap_or_default(),
            decisions: decisions.transpose()?,
            context: Profile { email, name, phone, timezone },
            require_confirmation: chat.require_confirmation,
            idempotency_key: None,
            trace_id: None,
        })
    }
}

impl TryFrom<Decision> for views::Decision {
    type Error = DeskError;

    fn try_from(Decision { action_id, approve }: Decision) -> Result<Self, DeskError> {
        let unknown = |_| DeskError::Conflict(format!("action {action_id:?} is not pending"));
        Ok(Self { action: action_id.parse().map_err(unknown)?, approve })
    }
}
