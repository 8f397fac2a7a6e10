//! The ticket agent's tools, and how they find and describe a user's ticket.

mod reading;
mod writing;

pub(super) use reading::{ListTickets, TrackTicket, open_tickets};
pub(super) use writing::{CancelTicket, CreateTicket, UpdateTicket};

use super::{Result, ToolContext, ToolError};
use crate::ids::TicketId;
use crate::language::Phrases;
use crate::tickets::Ticket;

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

fn summary(ticket: &Ticket, phrases: &Phrases) -> String {
    let status = phrases.ticket_statuses.nth(ticket.status as usize);
    let (id, title) = (&ticket.id, &ticket.content);
    phrases.ticket_summary.fill(&[("id", id), ("status", &status), ("title", title)])
}
