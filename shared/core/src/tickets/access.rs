//! Who may see a ticket. Whatever shows one, or its transcript or audit records, asks here.

use super::{Ticket, TicketFields};
use crate::caller::Caller;
use crate::config::Config;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// It looks as if it did not exist.
    None,
    Requester,
    /// They may also work on it.
    Team,
}

impl Ticket {
    pub(crate) fn access(&self, caller: &Caller, config: &Config) -> Access {
        let is_own = caller.identities().contains(&self.owner);
        let is_member = config.is_member(caller, &self.team);
        match self.confidential {
            true if is_member && !is_own => Access::Team,
            false if is_member || caller.is_staff() => Access::Team,
            _ if is_own => Access::Requester,
            _ => Access::None,
        }
    }

    /// As it stands with today's teams. A change of configuration never widens its audience.
    pub(crate) fn under(mut self, config: &Config) -> Self {
        self.0.confidential |= config.is_confidential(&self.team);
        if !self.confidential && !config.teams.contains_key(&self.team) {
            self.0.team = config.default_team();
        }
        if self.is_discreet() {
            let sender =
                self.mail.as_ref().filter(|it| it.authentic).and_then(|it| it.from.clone());
            self.0.contact.email = self.own_address.clone().or(sender);
        }
        self
    }

    /// Its notices hold nothing of it, and go to no address but its requester's own.
    pub fn is_discreet(&self) -> bool {
        self.confidential || self.sensitive
    }

    /// Without all that anyone wrote.
    pub(crate) fn sealed(self) -> Self {
        Self(TicketFields {
            content: String::new(),
            description: String::new(),
            contact: Default::default(),
            own_address: None,
            copied: Vec::new(),
            comments: Vec::new(),
            mail: None,
            ..self.0
        })
    }
}
