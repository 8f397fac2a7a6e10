//! How a mail was sorted and filed, and staff's corrections to that.

use frontdesk_core::{tickets, triage};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::ticket::Ticket;
use super::{mirror, text};

#[derive(Serialize, ToSchema)]
pub(super) struct MailOrigin {
    /// As the header gives it, which proves nothing unless `authentic`.
    from: Option<String>,
    /// The mail passed DMARC.
    authentic: bool,
    /// Its `Reply-To`, or the author of the mail that it forwards. Nothing vouches for it.
    other_address: Option<String>,
    /// The ticket's description is only a part of it.
    trimmed: bool,
    /// All of a trimmed mail. Lists leave it null: read the one ticket.
    whole_text: Option<String>,
    /// The names of all of them. The ticket's `attachments` has those that were kept.
    attachments: Vec<String>,
    /// The one that staff chose, or else `predicted`.
    category: String,
    predicted: String,
    /// From 0 to 1.
    confidence: f64,
    reason: String,
    summary: String,
    /// Suggested next steps.
    actions: Vec<String>,
    /// The category is uncertain, and staff have not set it.
    needs_human: bool,
    /// It is spam or automatic mail, and so is kept out of the queue.
    set_aside: bool,
}

impl MailOrigin {
    pub(super) fn of(ticket: &tickets::Ticket) -> Option<Self> {
        let origin = ticket.mail.as_ref()?;
        let triage = origin.triage.clone();
        Some(Self {
            from: text(origin.from.as_ref()),
            authentic: origin.authentic,
            other_address: text(origin.other.as_ref().map(|other| &other.address)),
            trimmed: origin.whole.is_some(),
            whole_text: origin.whole.as_ref().and_then(|whole| whole.text.clone()),
            attachments: origin.attachments.clone(),
            category: origin.category().to_owned(),
            predicted: triage.category,
            confidence: triage.confidence,
            reason: triage.reason,
            summary: triage.summary,
            actions: triage.actions,
            needs_human: origin.needs_human(),
            set_aside: ticket.is_set_aside(),
        })
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewCategory {
    /// One of the `categories` of `/v1/me`.
    pub category: String,
}

/// A row of an evaluation set.
#[derive(Serialize, ToSchema)]
pub(crate) struct Correction {
    subject: String,
    text: String,
    /// As staff set it.
    category: Option<String>,
    predicted: Option<String>,
}

impl From<tickets::WholeTicket> for Correction {
    fn from(whole: tickets::WholeTicket) -> Self {
        let ticket = whole.ticket.into_fields();
        let (category, predicted) =
            ticket.mail.map(|mail| (mail.category().to_owned(), mail.triage.category)).unzip();
        Self { subject: ticket.content, text: ticket.description, category, predicted }
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Filed {
    pub filing: Filing,
    pub ticket: Ticket,
}

mirror! {
    /// The mail opened the ticket, became a comment on it, or had been filed before.
    #[serde(rename_all = "snake_case")]
    Filing = triage::Filing { Opened, Commented, Duplicate }
}
