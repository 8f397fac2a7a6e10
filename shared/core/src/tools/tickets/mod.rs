//! The ticket agent's tools, and how they find and describe a user's ticket.

mod reading;
mod writing;

pub(super) use reading::{ListTickets, TrackTicket};
pub(super) use writing::{CancelTicket, CreateTicket, UpdateTicket};

use super::ToolError;
use crate::conversation::Dialog;
use crate::ids::TicketId;
use crate::language::Phrases;
use crate::records::Ticket;

fn not_found(dialog: &Dialog) -> ToolError {
    ToolError::new("not_found", dialog.phrases().ticket_not_found.text())
}

fn id(dialog: &Dialog, typed: &str) -> Result<TicketId, ToolError> {
    typed.parse().map_err(|_| not_found(dialog))
}

/// Another user's ticket looks like one that does not exist.
async fn own(dialog: &mut Dialog, typed: &str) -> Result<Ticket, ToolError> {
    let ticket = dialog.ledger.ticket(&id(dialog, typed)?).await?;
    ticket.filter(|ticket| ticket.owner == dialog.head.owner).ok_or_else(|| not_found(dialog))
}

fn summary(ticket: &Ticket, phrases: &Phrases) -> String {
    let status = phrases.ticket_statuses.nth(ticket.status as usize);
    phrases.ticket_summary.fill(&[
        ("id", &ticket.id),
        ("status", &status),
        ("title", &ticket.content),
    ])
}
