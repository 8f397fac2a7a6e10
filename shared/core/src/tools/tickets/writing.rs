//! Opens, changes and cancels tickets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{id, own, summary};
use crate::change::Change;
use crate::config::Priority;
use crate::contact::{Email, Name, Phone};
use crate::ids::TicketId;
use crate::language::{Phrases, one_line};
use crate::notices::{Record, notify, notify_team};
use crate::tickets::{Ticket, TicketError};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::profile::contact_of;
use crate::tools::teams::{readers, shown};
use crate::tools::{Result, ToolContext, ToolError, Write, Written};

/// Open a support ticket.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CreateTicket {
    /// A one-line title.
    content: String,
    /// The problem in full, with any steps already tried.
    description: String,
    priority: Option<Priority>,
    team: Option<String>,
    customer_name: Option<Name>,
    customer_phone: Option<Phone>,
    /// Where to send notifications. Only an address that the employee gave.
    email: Option<Email>,
}

impl Write for CreateTicket {
    const NAME: &'static str = "create_ticket";

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.content = one_line(&self.content);
        check_texts(context, Some(&self.content), Some(&self.description))
    }

    fn confides(&self, context: &ToolContext<'_>) -> bool {
        is_report(context, [&self.content, &self.description])
    }

    async fn run(mut self, context: &mut ToolContext<'_>) -> Result<Written> {
        let (services, phrases) = (&context.tx.services, context.phrases());
        let (config, sensitive) = (&*services.config, self.confides(context));
        let likely = services.likely_team(self.team.as_deref(), &self.description);
        let team = config.team_for(likely, sensitive);
        self.team = (config.team_names().len() > 1).then(|| team.to_string());
        let contact = context.new_contact(contact_of!(self))?;
        let (id, owner) =
            (TicketId::mint(&*services.entropy), context.conversation.owner().clone());
        let (content, description) = (self.content.clone(), self.description.clone());
        let priority = self.priority.unwrap_or_default();
        let ticket =
            Ticket::open(id, owner, content, description, priority, contact, services.now())
                .for_team(team, sensitive, context.conversation.own_address(), config);
        self.email.clone_from(&ticket.contact.email);
        let chosen = self.priority.map(|priority| phrases.priorities.nth(priority as usize));
        let proposal = Details(phrases.create_ticket.text().into())
            .line(&phrases.label_title, Some(&self.content))
            .line(&phrases.label_description, Some(&self.description))
            .line(&phrases.label_priority, chosen)
            .line(&phrases.label_team, self.team.as_ref().map(|_| shown(&ticket.team)))
            .line(
                &phrases.label_readers,
                ticket.is_discreet().then(|| readers_of(&ticket, context)),
            )
            .contact(phrases, contact_of!(self));
        notify_team(context.tx, &ticket);
        save(context, &self, proposal, ticket, Change::Created)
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

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.ticket_id = id(context, &self.ticket_id)?.to_string();
        self.content = self.content.as_deref().map(one_line);
        check_texts(context, self.content.as_ref(), self.description.as_ref())
    }

    fn confides(&self, context: &ToolContext<'_>) -> bool {
        is_report(context, self.content.iter().chain(&self.description))
    }

    async fn run(mut self, context: &mut ToolContext<'_>) -> Result<Written> {
        let (mut ticket, phrases) = (own(context, &self.ticket_id).await?, context.phrases());
        ticket.require_open().map_err(|error| refusal(phrases, error))?;
        let (asked, confides) = (self.email.clone(), self.confides(context));
        let mut contact = context.changed_contact(&ticket.contact, contact_of!(self))?;
        if confides {
            ticket = ticket.made_sensitive(context.config());
        }
        if ticket.is_discreet() {
            if asked.is_some() && asked != ticket.contact.email {
                return Err(ToolError::new("own_address_only", phrases.own_address_only.text()));
            }
            (self.email, contact.email) = (None, ticket.contact.email.clone());
        }
        let change = ticket
            .edit(self.content.clone(), self.description.clone(), contact, context.tx.now())
            .map_err(|error| refusal(phrases, error))?;
        let proposal = Details(phrases.update_ticket.fill(&[("id", &ticket.id)]))
            .line(&phrases.label_title, self.content.as_ref())
            .line(&phrases.label_description, self.description.as_ref())
            .line(&phrases.label_readers, confides.then(|| readers_of(&ticket, context)))
            .contact(phrases, contact_of!(self));
        save(context, &self, proposal, ticket, change)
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

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.ticket_id = id(context, &self.ticket_id)?.to_string();
        Ok(())
    }

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Written> {
        let (mut ticket, phrases) = (own(context, &self.ticket_id).await?, context.phrases());
        let change = ticket.cancel(context.tx.now()).map_err(|error| refusal(phrases, error))?;
        let proposal = Details(phrases.cancel_ticket.fill(&[("id", &ticket.id)]))
            .line(&phrases.label_title, Some(&ticket.content));
        ticket.end_handover(context.tx).await?;
        save(context, &self, proposal.0, ticket, change)
    }
}

fn is_report<'a>(context: &ToolContext<'_>, texts: impl IntoIterator<Item = &'a String>) -> bool {
    texts.into_iter().any(|text| context.tx.services.classifier.concern(text).is_sensitive())
}

fn readers_of(ticket: &Ticket, context: &ToolContext<'_>) -> String {
    readers(&ticket.team, ticket.confidential, context.config(), context.phrases())
}

fn check_texts(
    context: &ToolContext<'_>,
    content: Option<&String>,
    description: Option<&String>,
) -> Result<()> {
    check_length(context, "content", content, Ticket::MAX_TITLE_CHARS)?;
    check_length(context, "description", description, Ticket::MAX_DESCRIPTION_CHARS)
}

fn refusal(phrases: &Phrases, error: TicketError) -> ToolError {
    match error {
        TicketError::Closed(id, status) => {
            ToolError::closed(phrases, id, phrases.ticket_statuses.nth(status as usize))
        }
        _ => ToolError::unchanged(phrases),
    }
}

fn save<T: Write>(
    context: &mut ToolContext<'_>,
    call: &T,
    proposal: String,
    ticket: Ticket,
    change: Change,
) -> Result<Written> {
    let phrases = context.phrases();
    let told = match change {
        Change::Created => &phrases.ticket_created,
        Change::Canceled => &phrases.ticket_canceled,
        _ => &phrases.ticket_updated,
    };
    let summary = told.fill(&[("ticket", &summary(&ticket, phrases))]);
    let written = Written::new(call, proposal, &ticket.id, ticket.status, summary);
    ticket.save(context.tx)?;
    notify(context.tx, change, Record::Ticket(ticket));
    Ok(written)
}
