//! The ticket agent's tools.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::arguments::{check_length, given};
use super::details::Details;
use super::{Read, Scene, ToolError, Write, Written};
use crate::conversation::{Dialog, Receipt};
use crate::ids::TicketId;
use crate::language::{Phrases, clip, one_line};
use crate::ports::{Change, Subject};
use crate::records::{Email, Name, Phone, Priority, Ticket, TicketStatus};
use crate::storage::{Shelf, keys};

const LISTED: usize = 20;
const SHOWN_COMMENTS: usize = 3;

/// Open a support ticket.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CreateTicket {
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
pub(super) struct UpdateTicket {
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
pub(super) struct CancelTicket {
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

/// Read one of the employee's tickets: its status, description and latest comments.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TrackTicket {
    ticket_id: String,
}

impl Read for TrackTicket {
    const NAME: &'static str = "track_ticket";

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let ticket = own(scene.dialog, &self.ticket_id).await?;
        let latest = &ticket.comments[ticket.comments.len().saturating_sub(SHOWN_COMMENTS)..];
        let mut result = listed(&ticket, scene.dialog.phrases());
        result["description"] = json!(ticket.description);
        result["comments"] = latest
            .iter()
            .map(|c| json!({ "text": clip(&c.text, 1_000), "by_staff": c.by_staff }))
            .collect();
        Ok(result)
    }
}

/// List the employee's latest tickets, newest first.
#[derive(Deserialize, JsonSchema)]
pub(super) struct ListTickets {}

impl Read for ListTickets {
    const NAME: &'static str = "list_tickets";

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let dialog = &scene.dialog;
        let page = Shelf::merge(
            &[keys::tickets_of(&dialog.head.owner)],
            dialog.ledger.desk.store(),
            None,
            LISTED,
        )
        .await?;
        let tickets: Vec<Value> =
            page.items.iter().map(|ticket| listed(ticket, dialog.phrases())).collect();
        Ok(json!({ "tickets": tickets, "more": page.next.is_some() }))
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

async fn own_open(dialog: &mut Dialog, typed: &str) -> Result<Ticket, ToolError> {
    let (ticket, phrases) = (own(dialog, typed).await?, dialog.phrases());
    if !ticket.status.is_open() {
        let status = phrases.ticket_statuses.nth(ticket.status as usize);
        return Err(ToolError::new(
            "closed",
            phrases.closed.fill(&[("id", &ticket.id), ("status", &status)]),
        ));
    }
    Ok(ticket)
}

fn summary(ticket: &Ticket, phrases: &Phrases) -> String {
    let status = phrases.ticket_statuses.nth(ticket.status as usize);
    phrases.ticket_summary.fill(&[
        ("id", &ticket.id),
        ("status", &status),
        ("title", &ticket.content),
    ])
}

fn listed(ticket: &Ticket, phrases: &Phrases) -> Value {
    json!({ "ticket_id": ticket.id, "content": ticket.content, "status": ticket.status, "summary": summary(ticket, phrases) })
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
    let receipt = Receipt {
        tool: T::NAME.into(),
        id: ticket.id.to_string(),
        status: ticket.status.to_string(),
        summary,
    };
    ledger.save_ticket(before, &ticket);
    ledger.notify(change, Subject::Ticket(ticket));
    Written { arguments: given(call), proposal, receipt }
}
