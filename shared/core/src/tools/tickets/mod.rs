//! The ticket agent's tools, and how they find and describe a user's ticket.

mod reading;
mod replying;
mod writing;

pub(super) use reading::{ListTickets, TrackTicket, open_tickets};
pub(super) use replying::CommentTicket;
pub(super) use writing::{CancelTicket, CreateTicket, UpdateTicket};

use serde::{Deserialize, Serialize};

use super::teams::readers;
use super::{Result, ToolContext, ToolError};
use crate::attachment::Attachment;
use crate::conversation::Conversation;
use crate::ids::{AttachmentId, TicketId};
use crate::tickets::Ticket;
use crate::uploads::Upload;

fn not_found(context: &ToolContext<'_>) -> ToolError {
    ToolError::new("not_found", context.phrases().ticket_not_found.text())
}

fn id(context: &ToolContext<'_>, typed: &str) -> Result<TicketId> {
    typed.parse().map_err(|_| not_found(context))
}

/// Another user's ticket looks like one that does not exist.
async fn own(context: &mut ToolContext<'_>, typed: &str) -> Result<Ticket> {
    let ticket = Ticket::load(context.tx, &id(context, typed)?).await?;
    let identities = context.conversation.caller().identities();
    ticket.filter(|it| identities.contains(&it.owner)).ok_or_else(|| not_found(context))
}

/// A further line for a receipt, if staff owe an answer.
pub(crate) fn when_due(ticket: &Ticket, conversation: &Conversation) -> String {
    let due = ticket.due_at.filter(|due| *due > ticket.updated_at);
    due.map_or(String::new(), |due| format!("\n\n{}", answer_due(due, conversation)))
}

fn answer_due(due: jiff::Timestamp, conversation: &Conversation) -> String {
    let (phrases, due) =
        (conversation.phrases(), due.to_zoned_datetime(conversation.zone().time_zone()));
    phrases.answer_due.fill(&[("time", &phrases.moment(&due))])
}

fn is_report<'a>(context: &ToolContext<'_>, texts: impl IntoIterator<Item = &'a String>) -> bool {
    texts.into_iter().any(|text| context.tx.services.classifier.concern(text).is_sensitive())
}

/// For the card of a discreet ticket, whose conversation the report then leaves out.
fn readers_of(ticket: &Ticket, context: &mut ToolContext<'_>) -> Option<String> {
    ticket.is_discreet().then(|| {
        context.conversation.leave_uncounted();
        readers(&ticket.team, ticket.confidential, context.config(), context.phrases())
    })
}

/// The files that go with a write. Code chooses them, and a card's are kept with its arguments.
#[derive(Default, Serialize, Deserialize)]
struct Files(Vec<AttachmentId>);

impl Files {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    async fn settle(&mut self, context: &mut ToolContext<'_>) -> Result<Vec<Attachment>> {
        if !context.approved {
            self.0 = context.conversation.loose_files().into_iter().map(|file| file.id).collect();
        }
        let mut files = Vec::new();
        for id in &self.0 {
            files.extend(Upload::load(context.tx, id).await?.map(|upload| upload.attachment));
        }
        Ok(files)
    }
}
