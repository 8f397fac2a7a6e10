//! Opens, changes and cancels tickets.

use std::fmt::Display;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Files, id, is_report, own, readers_of, when_due};
use crate::change::Change;
use crate::config::Priority;
use crate::contact::{Email, Name, Phone};
use crate::conversation::Conversation;
use crate::ids::TicketId;
use crate::language::{Phrase, Phrases, one_line};
use crate::notices::{Record, notify};
use crate::ticketing;
use crate::tickets::{Ticket, TicketError};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::profile::contact_of;
use crate::tools::teams::shown;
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
    #[serde(default, skip_serializing_if = "Files::is_empty")]
    #[schemars(skip)]
    attachments: Files,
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
        let (services, phrases) = (context.tx.services.clone(), context.phrases());
        let (config, sensitive) = (&*services.config, self.confides(context));
        let likely = services.likely_team(self.team.as_deref(), &self.description);
        let team = config.team_for(likely, sensitive);
        self.team = (config.team_names().len() > 1).then(|| team.to_string());
        let contact = context.new_contact(contact_of!(self))?;
        let (id, caller) = (TicketId::mint(&*services.entropy), context.conversation.caller());
        let (content, description) = (self.content.clone(), self.description.clone());
        let (owner, priority) = (caller.user.clone(), self.priority.unwrap_or_default());
        let mut ticket =
            Ticket::open(id, owner, content, description, priority, contact, services.now())
                .with_attachments(self.attachments.settle(context).await?)
                .for_team(team, sensitive, context.conversation.own_address(), config);
        // An approved card has named it already.
        let open = if context.approved {
            None
        } else {
            ticketing::already_open(&services, &caller, &ticket).await?
        };
        self.email.clone_from(&ticket.contact.email);
        let open = open.map(|open| open.summary(phrases));
        let proposal = Details(phrases.create_ticket.text().into())
            .line(&phrases.label_title, Some(&self.content))
            .line(&phrases.label_description, Some(&self.description))
            .line(
                &phrases.label_priority,
                self.priority.map(|it| phrases.priorities.nth(it as usize)),
            )
            .line(&phrases.label_team, self.team.as_ref().map(|_| shown(&ticket.team)))
            .files(phrases, &ticket.attachments)
            .line(&phrases.label_readers, readers_of(&ticket, context))
            .line(
                &phrases.label_already_open,
                open.as_ref().map(|it| phrases.already_open.fill(&[("ticket", it)])),
            )
            .contact(phrases, contact_of!(self));
        ticketing::open(context.tx, &mut ticket).await?;
        let mut written = receipt(context, &self, proposal, &ticket, &phrases.ticket_created);
        written.receipt.summary += &when_due(&ticket, context.conversation);
        written
            .receipt
            .summary
            .extend(open.map(|open| format!("\n\n{}: {open}", phrases.label_already_open.text())));
        Ok(written)
    }
}

/// Change one of the employee's open tickets. Give only the fields that change.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UpdateTicket {
    ticket_id: String,
    /// A new title.
    content: Option<String>,
    /// Replaces the description.
    description: Option<String>,
    priority: Option<Priority>,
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
            .edit(
                self.content.clone(),
                self.description.clone(),
                self.priority,
                contact,
                context.tx.now(),
            )
            .map_err(|error| refusal(phrases, error))?;
        let proposal = Details(phrases.update_ticket.fill(&[("id", &ticket.id)]))
            .line(&phrases.label_title, self.content.as_ref())
            .line(&phrases.label_description, self.description.as_ref())
            .line(
                &phrases.label_priority,
                self.priority.map(|it| phrases.priorities.nth(it as usize)),
            )
            .line(&phrases.label_readers, readers_of(&ticket, context).filter(|_| confides))
            .contact(phrases, contact_of!(self));
        save(context, &mut ticket, change).await?;
        let mut written = receipt(context, &self, proposal, &ticket, &phrases.ticket_updated);
        written
            .receipt
            .summary
            .extend(self.priority.map(|_| when_due(&ticket, context.conversation)));
        Ok(written)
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
        if let Some(conversation) = &ticket.conversation {
            Conversation::tell_from_ticket(
                context.tx,
                &ticket.owner,
                conversation,
                &ticket.id,
                None,
                true,
            )
            .await?;
        }
        save(context, &mut ticket, change).await?;
        Ok(receipt(context, &self, proposal.0, &ticket, &phrases.ticket_canceled))
    }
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
            let values: [(_, &dyn Display); 2] =
                [("id", &id), ("status", &phrases.ticket_statuses.nth(status as usize))];
            ToolError::new(
                "closed",
                format!("{} {}", phrases.closed.fill(&values), phrases.may_reopen.text()),
            )
        }
        _ => ToolError::unchanged(phrases),
    }
}

async fn save(context: &mut ToolContext<'_>, ticket: &mut Ticket, change: Change) -> Result<()> {
    ticketing::save(context.tx, ticket).await?;
    notify(context.tx, change, Record::Ticket(ticket.clone()));
    Ok(())
}

fn receipt<T: Write>(
    context: &ToolContext<'_>,
    call: &T,
    proposal: String,
    ticket: &Ticket,
    told: &Phrase,
) -> Written {
    let told = told.fill(&[("ticket", &ticket.summary(context.phrases()))]);
    Written::new(call, proposal, &ticket.id, ticket.status, told)
}
