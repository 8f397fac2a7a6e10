//! What is known about a ticket that came by mail.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Ticket, TicketError, Whole};
use crate::config::Priority;
use crate::contact::{Email, Name};
use crate::ids::UserId;

const MAX_COPIED: usize = 50;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MailOrigin {
    /// As the header gives it. Only if `authentic` is it also the ticket's address.
    pub from: Option<Email>,
    pub authentic: bool,
    pub attachments: Vec<String>,
    /// As it was decided on arrival.
    pub triage: Triage,
    /// The category that staff chose.
    pub corrected_to: Option<String>,
    /// Whom it may really be about: its `Reply-To`, or the author of what it forwards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<Mailbox>,
    /// Set if the description could not hold all of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole: Option<Whole>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mailbox {
    pub address: Email,
    pub name: Option<Name>,
}

impl Ticket {
    /// An address that was only typed in the chat does not count on a discreet ticket.
    pub(crate) fn is_requester(&self, address: &Email) -> bool {
        self.contact.email.iter().chain(&self.own_address).any(|own| own.is(address))
    }

    pub(crate) fn has_copied(&self, address: &Email) -> bool {
        !self.is_discreet() && self.copied.iter().any(|copied| copied.is(address))
    }

    /// With the people whom an authentic mail of its requester's also went to.
    pub(crate) fn copying(mut self, addresses: &[Email]) -> Self {
        for address in addresses {
            let is_known =
                self.is_requester(address) || self.copied.iter().any(|it| it.is(address));
            if !is_known && self.copied.len() < MAX_COPIED {
                self.0.copied.push(address.clone());
            }
        }
        self
    }

    /// Gives it to the mail's other address, or to its sender. Whoever had it counts as copied.
    pub(crate) fn give_to(&mut self, address: &Email, now: Timestamp) -> Result<(), TicketError> {
        self.require_open()?;
        // The other address in a report may be that of the person reported.
        let mail = self.mail.as_ref().filter(|_| !self.sensitive);
        let mail = mail.ok_or_else(|| TicketError::KeepsRequester(self.id.clone()))?;
        let sender = mail.from.clone().map(|address| Mailbox { address, name: None });
        let mut named = mail.other.clone().into_iter().chain(sender);
        let Mailbox { address, name } =
            named.find(|it| it.address.is(address)).ok_or(TicketError::Stranger)?;
        let ticket = &mut self.0;
        ticket.copied.retain(|copied| !copied.is(&address));
        ticket.copied.extend(ticket.contact.email.replace(address.clone()));
        (ticket.owner, ticket.contact.name) = (UserId::of_sender(&address), name);
        (ticket.own_address, ticket.updated_at) = (Some(address), now);
        Ok(())
    }
}

impl MailOrigin {
    pub fn category(&self) -> &str {
        self.corrected_to.as_ref().unwrap_or(&self.triage.category)
    }

    pub fn needs_human(&self) -> bool {
        self.triage.needs_human && self.corrected_to.is_none()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Triage {
    pub category: String,
    /// From 0 to 1.
    pub confidence: f64,
    pub reason: String,
    pub priority: Priority,
    pub summary: String,
    pub actions: Vec<String>,
    /// Two categories tied, or none was likely enough.
    pub needs_human: bool,
    /// The one that the model chose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub team: Option<String>,
    /// The model took it for a report of misconduct.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sensitive: bool,
}
