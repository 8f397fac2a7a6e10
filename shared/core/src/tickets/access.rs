//! Who may see a ticket. Whatever shows one, or its transcript or audit records, asks here.

use super::{Row, Ticket, TicketFields};
use crate::caller::Caller;
use crate::config::Config;
use crate::ids::{TeamName, TicketId, UserId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// It looks as if it did not exist.
    None,
    Requester,
    /// They may also work on it.
    Team,
}

impl Access {
    pub(crate) fn to(
        team: &TeamName,
        confidential: bool,
        is_own: bool,
        caller: &Caller,
        config: &Config,
    ) -> Self {
        let is_member = config.is_member(caller, team);
        match confidential {
            true if is_member && !is_own => Self::Team,
            false if is_member || caller.is_staff() => Self::Team,
            _ if is_own => Self::Requester,
            _ => Self::None,
        }
    }
}

/// What the audit of a read needs to know of a ticket.
pub(crate) struct Read<'a> {
    pub(crate) id: &'a TicketId,
    pub(crate) owner: &'a UserId,
    team: &'a TeamName,
    confidential: bool,
}

impl Read<'_> {
    pub(crate) fn is_audited(&self, caller: &Caller, config: &Config) -> bool {
        self.confidential
            && Access::to(self.team, true, caller.owns(self.owner), caller, config) == Access::Team
    }
}

/// With today's teams. A change of configuration never widens a ticket's audience.
fn update_audience(team: &mut TeamName, confidential: &mut bool, config: &Config) {
    *confidential |= config.is_confidential(team);
    if !*confidential && !config.teams.contains_key(team) {
        *team = config.default_team();
    }
}

impl Row {
    pub(crate) fn access(&self, caller: &Caller, config: &Config) -> Access {
        Access::to(&self.team, self.confidential, caller.owns(&self.owner), caller, config)
    }

    pub(crate) fn as_read(&self) -> Read<'_> {
        Read { id: &self.id, owner: &self.owner, team: &self.team, confidential: self.confidential }
    }

    pub(crate) fn under(mut self, config: &Config) -> Self {
        update_audience(&mut self.team, &mut self.confidential, config);
        self
    }
}

impl Ticket {
    pub(crate) fn access(&self, caller: &Caller, config: &Config) -> Access {
        Access::to(&self.team, self.confidential, caller.owns(&self.owner), caller, config)
    }

    pub(crate) fn as_read(&self) -> Read<'_> {
        Read { id: &self.id, owner: &self.owner, team: &self.team, confidential: self.confidential }
    }

    /// As it stands with today's configuration.
    pub(crate) fn under(mut self, config: &Config) -> Self {
        update_audience(&mut self.0.team, &mut self.0.confidential, config);
        if self.waiting_since.is_none() {
            self.derive_wait();
            self.set_due(config);
        }
        if self.is_discreet() {
            let sender =
                self.mail.as_ref().filter(|it| it.authentic).and_then(|it| it.from.clone());
            self.0.contact.email = self.own_address.clone().or(sender);
            self.0.joined = None;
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
            attachments: Vec::new(),
            inline_comments: Vec::new(),
            thread: Default::default(),
            assignee: None,
            mail: None,
            ..self.0
        })
    }
}
