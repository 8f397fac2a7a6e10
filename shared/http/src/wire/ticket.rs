//! A ticket, and what staff change in it.

use frontdesk_core::contact::Email;
use frontdesk_core::{config, tickets, views};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::mail::MailOrigin;
use super::{Customer, Time, each, mirror, text};
use crate::extract::typed;

#[derive(Serialize, ToSchema)]
pub(crate) struct Ticket {
    #[schema(example = "TICKET-7K2M9QX4")]
    ticket_id: String,
    /// A one-line title.
    content: String,
    description: String,
    status: TicketStatus,
    priority: Priority,
    team: String,
    /// Only its team and its requester can see it.
    confidential: bool,
    #[serde(flatten)]
    customer: Customer,
    user_id: String,
    /// Whom the requester has copied on mail. Unless it is confidential, they can add to it by mail.
    copied: Vec<String>,
    /// Oldest first.
    comments: Vec<Comment>,
    /// The conversation that was handed over to a person with this ticket.
    conversation_id: Option<String>,
    /// Set if the ticket came by mail.
    mail: Option<MailOrigin>,
    /// When it was opened.
    time: Time,
    updated_at: Time,
}

mirror! {
    /// Accepted in any letter case.
    TicketStatus = tickets::TicketStatus {
        #[serde(alias = "pending")]
        Pending,
        #[serde(alias = "resolving")]
        Resolving,
        #[serde(alias = "finished")]
        Finished,
        #[serde(alias = "canceled", alias = "cancelled")]
        Canceled,
    }
}

mirror! {
    #[serde(rename_all = "snake_case")]
    Priority = config::Priority { Low, Normal, High, Urgent }
}

#[derive(Serialize, ToSchema)]
struct Comment {
    text: String,
    by_staff: bool,
    /// Staff have removed its text.
    redacted: bool,
    /// Set if it is a mail from someone whom the requester copied.
    from: Option<String>,
    /// It is a mail, and `text` is only a part of it.
    trimmed: bool,
    /// All of a trimmed mail. Lists leave it null: read the one ticket.
    whole_text: Option<String>,
    time: Time,
}

/// Needs at least one field.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TicketWork {
    #[serde(default, deserialize_with = "typed::word")]
    status: Option<TicketStatus>,
    #[serde(default, deserialize_with = "typed::word")]
    priority: Option<Priority>,
    /// The ticket's owner sees it.
    #[serde(default, deserialize_with = "typed::parsed")]
    comment: Option<String>,
    /// One of the `teams` of `/v1/me`. If you may then no longer read the ticket, it comes back
    /// without its texts.
    #[serde(default, deserialize_with = "typed::parsed")]
    team: Option<String>,
    /// For a ticket that came by mail: its `other_address` or its `from`, who then has the ticket.
    #[serde(default, deserialize_with = "typed::parsed")]
    #[schema(value_type = Option<String>)]
    requester: Option<Email>,
}

impl From<tickets::Ticket> for Ticket {
    fn from(ticket: tickets::Ticket) -> Self {
        let (mail, ticket) = (MailOrigin::of(&ticket), ticket.into_fields());
        Self {
            mail,
            ticket_id: ticket.id.to_string(),
            content: ticket.content,
            description: ticket.description,
            status: ticket.status.into(),
            priority: ticket.priority.into(),
            team: ticket.team.to_string(),
            confidential: ticket.confidential,
            customer: ticket.contact.into(),
            user_id: ticket.owner.to_string(),
            copied: ticket.copied.iter().map(Email::to_string).collect(),
            comments: each(ticket.comments),
            conversation_id: text(ticket.conversation),
            time: ticket.created_at.into(),
            updated_at: ticket.updated_at.into(),
        }
    }
}

impl From<tickets::Comment> for Comment {
    fn from(comment: tickets::Comment) -> Self {
        Self {
            text: comment.text,
            by_staff: comment.by_staff,
            redacted: comment.redacted,
            from: text(comment.from),
            trimmed: comment.whole.is_some(),
            whole_text: comment.whole.and_then(|whole| whole.text),
            time: comment.at.into(),
        }
    }
}

impl From<TicketWork> for views::TicketWork {
    fn from(TicketWork { status, priority, comment, team, requester }: TicketWork) -> Self {
        Self {
            status: status.map(Into::into),
            priority: priority.map(Into::into),
            comment,
            team,
            requester,
            idempotency_key: None,
        }
    }
}
