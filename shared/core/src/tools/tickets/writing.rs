//! Opens, changes and cancels tickets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{id, own, summary};
use crate::conversation::Dialog;
use crate::language::one_line;
use crate::ports::{Change, Subject};
use crate::records::{Email, Name, Phone, Priority, Ticket, TicketStatus};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::{Scene, ToolError, Write, Written};

/// Open a support ticket.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CreateTicket {
    /// A one-line title.
    content: String,
    /// The problem in full, with any steps already tried.
    description: String,
    priority: Option<Priority>,
    customer_name: Option<Name>,
    customer_phone: Option<Phone>,
    /// Where to send notifications. Only an address that the employee gave.
    email: Option<Email>,
}

impl Write for CreateTicket {
    const NAME: &'static str = "create_ticket";

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        self.content = one_line(&self.content);
        check_texts(dialog, Some(&self.content), Some(&self.description))
    }

    async fn run(mut self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let contact = scene.new_contact((
            &mut self.customer_name,
            &mut self.customer_phone,
            &mut self.email,
        ))?;
        let (desk, phrases) = (&scene.dialog.ledger.desk, scene.dialog.phrases());
        let mut ticket = Ticket::open(
            desk,
            scene.dialog.head.owner.clone(),
            self.content.clone(),
            self.description.clone(),
            contact,
        );
        ticket.priority = self.priority.unwrap_or_default();
        let proposal = Details(phrases.create_ticket.text().into())
            .line(&phrases.label_title, Some(&self.content))
            .line(&phrases.label_description, Some(&self.description))
            .line(
                &phrases.label_priority,
                self.priority.map(|priority| phrases.priorities.nth(priority as usize)),
            )
            .contact(
                phrases,
                self.customer_name.as_ref(),
                self.customer_phone.as_ref(),
                self.email.as_ref(),
            );
        Ok(save(scene, &self, proposal, None, ticket, Change::Created))
    }
}

/// Change one of the employee's open tickets. Give only the fields that change.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UpdateTicket {
    ticket_id: String,
    /// A new title.
    content: Option<String>,
    /// Replaces the description. To add to it, read the ticket first and give the whole text.
    description: Option<String>,
    customer_name: Option<Name>,
    customer_phone: Option<Phone>,
    /// Only an address that the employee gave.
    email: Option<Email>,
}

impl Write for UpdateTicket {
    const NAME: &'static str = "update_ticket";

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        self.ticket_id = id(dialog, &self.ticket_id)?.to_string();
        self.content = self.content.as_deref().map(one_line);
        check_texts(dialog, self.content.as_ref(), self.description.as_ref())
    }

    async fn run(mut self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let (before, phrases) =
            (own_open(scene.dialog, &self.ticket_id).await?, scene.dialog.phrases());
        let ticket = Ticket {
            content: self.content.as_ref().unwrap_or(&before.content).clone(),
            description: self.description.as_ref().unwrap_or(&before.description).clone(),
            contact: scene.changed_contact(
                &before.contact,
                (&mut self.customer_name, &mut self.customer_phone, &mut self.email),
            )?,
            ..before.clone()
        };
        if ticket == before {
            return Err(ToolError::new("nothing_to_change", phrases.nothing_to_change.text()));
        }
        let proposal = Details(phrases.update_ticket.fill(&[("id", &ticket.id)]))
            .line(&phrases.label_title, self.content.as_ref())
            .line(&phrases.label_description, self.description.as_ref())
            .contact(
                phrases,
                self.customer_name.as_ref(),
                self.customer_phone.as_ref(),
                self.email.as_ref(),
            );
        Ok(save(scene, &self, proposal, Some(&before), ticket, Change::Updated))
    }
}

/// Cancel one of the employee's open tickets.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CancelTicket {
    ticket_id: String,
}

impl Write for CancelTicket {
    const NAME: &'static str = "cancel_ticket";

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        self.ticket_id = id(dialog, &self.ticket_id)?.to_string();
        Ok(())
    }

    async fn run(self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let (before, phrases) =
            (own_open(scene.dialog, &self.ticket_id).await?, scene.dialog.phrases());
        let proposal = Details(phrases.cancel_ticket.fill(&[("id", &before.id)]))
            .line(&phrases.label_title, Some(&before.content));
        let ticket = Ticket { status: TicketStatus::Canceled, ..before.clone() };
        Ok(save(scene, &self, proposal.0, Some(&before), ticket, Change::Canceled))
    }
}

fn check_texts(
    dialog: &Dialog,
    content: Option<&String>,
    description: Option<&String>,
) -> Result<(), ToolError> {
    check_length(dialog, "content", content, Ticket::MAX_TITLE_CHARS)?;
    check_length(dialog, "description", description, Ticket::MAX_DESCRIPTION_CHARS)
}

async fn own_open(dialog: &mut Dialog, typed: &str) -> Result<Ticket, ToolError> {
    let (ticket, phrases) = (own(dialog, typed).await?, dialog.phrases());
    if !ticket.status.is_open() {
        let status = phrases.ticket_statuses.nth(ticket.status as usize);
        return Err(ToolError::closed(phrases, &ticket.id, status));
    }
    Ok(ticket)
}

fn save<T: Write>(
    scene: &mut Scene<'_>,
    call: &T,
    proposal: String,
    before: Option<&Ticket>,
    mut ticket: Ticket,
    change: Change,
) -> Written {
    let (phrases, ledger) = (scene.dialog.phrases(), &mut scene.dialog.ledger);
    ticket.updated_at = ledger.desk.now();
    let told = match change {
        Change::Created => &phrases.ticket_created,
        Change::Canceled => &phrases.ticket_canceled,
        _ => &phrases.ticket_updated,
    };
    let summary = told.fill(&[("ticket", &summary(&ticket, phrases))]);
    let written = Written::new(call, proposal, &ticket.id, ticket.status, summary);
    ledger.save_ticket(before, &ticket);
    ledger.notify(change, Subject::Ticket(ticket));
    written
}
