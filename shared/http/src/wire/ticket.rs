//! A ticket, with its thread.

use frontdesk_core::contact::Email;
use frontdesk_core::{config, tickets};
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::attachment::Attachment;
use super::mail::MailOrigin;
use super::turn::Citation;
use super::{Customer, Time, each, mirror, text};

#[derive(Serialize, ToSchema)]
pub(crate) struct Ticket {
    #[schema(example = "TICKET-7K2M9QX4")]
    ticket_id: String,
    /// Rises with each change. For `If-Match`.
    version: u64,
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
    #[serde(flatten)]
    progress: Progress,
    /// The ticket that its requester wrote to, and that could not take it.
    follows: Option<String>,
    /// Whom the requester has copied on mail. Unless it is confidential, they can add to it by mail.
    copied: Vec<String>,
    /// Oldest first.
    comments: Vec<Comment>,
    /// All that you may see: those of the description, the comments and the notes.
    attachments: Vec<Attachment>,
    /// Those of the description.
    opening_attachments: Vec<Attachment>,
    /// Only for whoever may work on the ticket, as are the next two.
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<Vec<Comment>>,
    /// Lists leave it out: read the one ticket.
    #[serde(skip_serializing_if = "Option::is_none")]
    history: Option<Vec<FieldChange>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    joined_to: Option<Option<String>>,
    /// The conversation that was handed over to a person with this ticket.
    conversation_id: Option<String>,
    /// Set if the ticket came by mail.
    mail: Option<MailOrigin>,
    /// When it was opened.
    time: Time,
    updated_at: Time,
}

/// Who has a ticket, and whose move it is.
#[derive(Serialize, ToSchema)]
pub(super) struct Progress {
    /// A user's id.
    assignee: Option<String>,
    assignee_name: Option<String>,
    /// Null once it is closed.
    waiting_for: Option<Party>,
    /// When staff owe an answer, while it is their move.
    due_at: Option<Time>,
    overdue: bool,
}

mirror! {
    #[serde(rename_all = "snake_case")]
    Party = tickets::Party { Staff, Requester }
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
    /// Set for staff.
    author_name: Option<String>,
    attachments: Vec<Attachment>,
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

#[derive(Serialize, ToSchema)]
struct FieldChange {
    time: Time,
    author_name: String,
    field: Field,
    /// For `assignee`, a name.
    value: Option<String>,
}

mirror! {
    /// `opened` is on someone's behalf.
    #[serde(rename_all = "snake_case")]
    Field = tickets::Field { Opened, Status, Priority, Team, Assignee, Requester, JoinedTo }
}

/// A reply that staff might send.
#[derive(Serialize, ToSchema)]
pub(crate) struct Suggestion {
    /// Null if there is nothing to suggest. `[1]` is the first citation.
    text: Option<String>,
    citations: Vec<Citation>,
    /// A fallback answered in place of the configured model.
    degraded: bool,
}

impl Progress {
    pub(super) fn new(
        status: tickets::TicketStatus,
        assignee: Option<tickets::Person>,
        waiting_for: tickets::Party,
        due_at: Option<Timestamp>,
        overdue: bool,
    ) -> Self {
        let (assignee, assignee_name) = assignee.map(|it| (it.user.to_string(), it.name)).unzip();
        let waiting_for = status.is_open().then_some(waiting_for.into());
        Self { assignee, assignee_name, waiting_for, due_at: due_at.map(Into::into), overdue }
    }
}

impl From<tickets::WholeTicket> for Ticket {
    fn from(whole: tickets::WholeTicket) -> Self {
        let (mail, attachments) = (MailOrigin::of(&whole), each(whole.all_attachments().cloned()));
        let joined_to = whole.notes.as_ref().map(|_| text(whole.joined_to()));
        let ticket = whole.ticket.into_fields();
        Self {
            mail,
            ticket_id: ticket.id.to_string(),
            version: ticket.version,
            content: ticket.content,
            description: ticket.description,
            status: ticket.status.into(),
            priority: ticket.priority.into(),
            team: ticket.team.to_string(),
            confidential: ticket.confidential,
            customer: ticket.contact.into(),
            user_id: ticket.owner.to_string(),
            progress: Progress::new(
                ticket.status,
                ticket.assignee,
                ticket.waiting_for,
                ticket.due_at,
                whole.is_overdue,
            ),
            follows: text(ticket.follows),
            copied: ticket.copied.iter().map(Email::to_string).collect(),
            comments: each(whole.comments),
            attachments,
            opening_attachments: each(ticket.attachments),
            notes: whole.notes.map(each),
            history: whole.history.map(each),
            joined_to,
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
            author_name: comment.author_name,
            attachments: each(comment.attachments),
            redacted: comment.redacted,
            from: text(comment.from),
            trimmed: comment.whole.is_some(),
            whole_text: comment.whole.and_then(|whole| whole.text),
            time: comment.at.into(),
        }
    }
}

impl From<tickets::FieldChange> for FieldChange {
    fn from(tickets::FieldChange { at, author_name, field, value }: tickets::FieldChange) -> Self {
        Self { time: at.into(), author_name, field: field.into(), value }
    }
}

impl From<frontdesk_core::Suggestion> for Suggestion {
    fn from(
        frontdesk_core::Suggestion { text, citations, degraded }: frontdesk_core::Suggestion,
    ) -> Self {
        Self { text, citations: each(citations), degraded }
    }
}
