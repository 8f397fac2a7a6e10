//! What staff and requesters send to a ticket.

use frontdesk_core::contact::{Email, Name};
use frontdesk_core::ids::{AttachmentId, TicketId, UserId};
use frontdesk_core::views;
use serde::Deserialize;
use utoipa::ToSchema;

use super::ticket::{Party, Priority, TicketStatus};
use crate::extract::typed;

/// Needs at least one field.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TicketWork {
    #[serde(default, deserialize_with = "typed::word")]
    status: Option<TicketStatus>,
    /// Makes it `Finished` from either open status, with one mail.
    finish: Option<bool>,
    #[serde(default, deserialize_with = "typed::word")]
    priority: Option<Priority>,
    /// The ticket's owner sees it, and it becomes their move.
    #[serde(default, deserialize_with = "typed::parsed")]
    comment: Option<String>,
    /// Only whoever may work on the ticket sees it.
    #[serde(default, deserialize_with = "typed::parsed")]
    note: Option<String>,
    /// They go with the comment, or else the note.
    #[schema(value_type = Option<Vec<String>>)]
    attachments: Option<Vec<AttachmentId>>,
    /// Whose move it is afterwards.
    #[serde(default, deserialize_with = "typed::word")]
    waiting_for: Option<Party>,
    /// One of the `teams` of `/v1/me`. If you may then no longer read the ticket, it comes back
    /// without its texts.
    #[serde(default, deserialize_with = "typed::parsed")]
    team: Option<String>,
    /// A user's id, `me`, or null for no one. A new status or a comment makes an unassigned ticket yours.
    #[serde(default, deserialize_with = "typed::settable")]
    #[schema(value_type = Option<String>)]
    assignee: Option<Option<String>>,
    /// For a ticket that came by mail: its `other_address` or its `from`, who then has the ticket.
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>)]
    requester: Option<Email>,
    /// An open ticket to answer this one with, or null to part them.
    #[serde(default, deserialize_with = "typed::settable")]
    #[schema(value_type = Option<String>)]
    joined_to: Option<Option<TicketId>>,
    /// The tickets that are joined to this one get the same comment, status and `waiting_for`.
    all_joined: Option<bool>,
}

/// Needs `email` or `user_id`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewTicket {
    /// A one-line title.
    #[schema(max_length = 200)]
    content: String,
    description: Option<String>,
    /// It is mailed. Without `user_id`, the ticket is that of whoever has this as a verified address.
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>)]
    email: Option<Email>,
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>)]
    user_id: Option<UserId>,
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>)]
    name: Option<Name>,
    #[serde(default, deserialize_with = "typed::word")]
    priority: Option<Priority>,
    #[serde(default, deserialize_with = "typed::parsed")]
    team: Option<String>,
    #[schema(value_type = Option<Vec<String>>)]
    attachments: Option<Vec<AttachmentId>>,
}

/// Needs one of its fields.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewComment {
    #[serde(default)]
    #[schema(max_length = 10_000)]
    pub text: String,
    #[serde(default)]
    #[schema(value_type = Vec<String>)]
    pub attachments: Vec<AttachmentId>,
}

impl From<TicketWork> for views::TicketWork {
    fn from(work: TicketWork) -> Self {
        Self {
            status: work.status.map(Into::into),
            finish: work.finish.unwrap_or_default(),
            priority: work.priority.map(Into::into),
            comment: work.comment,
            note: work.note,
            attachments: work.attachments.unwrap_or_default(),
            waiting_for: work.waiting_for.map(Into::into),
            team: work.team,
            requester: work.requester,
            assignee: work.assignee,
            joined_to: work.joined_to,
            all_joined: work.all_joined.unwrap_or_default(),
            version: None,
            idempotency_key: None,
        }
    }
}

impl From<NewTicket> for views::NewTicket {
    fn from(new: NewTicket) -> Self {
        Self {
            content: new.content,
            description: new.description.unwrap_or_default(),
            user: new.user_id,
            email: new.email,
            name: new.name,
            priority: new.priority.map(Into::into),
            team: new.team,
            attachments: new.attachments.unwrap_or_default(),
            idempotency_key: None,
        }
    }
}
