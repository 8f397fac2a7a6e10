//! A ticket as a list holds it: what the queue shows, sorts and searches by.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Joined, Party, Ticket, TicketStatus, summary};
use crate::config::Priority;
use crate::ids::{ConversationId, TeamName, TicketId, UserId};
use crate::language::{Phrases, Wanted, keywords};
use crate::staff::Person;
use crate::storage::keys;

/// Of the title and the description, so that most rows are one write unit.
const SEARCHED_BYTES: usize = 1_500;

/// A whole ticket of format 1 or 2 also reads as one, with the defaults.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub id: TicketId,
    #[serde(default)]
    pub version: u64,
    pub owner: UserId,
    pub content: String,
    pub status: TicketStatus,
    pub priority: Priority,
    #[serde(default)]
    pub team: TeamName,
    #[serde(default)]
    pub confidential: bool,
    #[serde(default)]
    pub(crate) sensitive: bool,
    /// Their name, or else their address.
    pub requester: Option<String>,
    pub assignee: Option<Person>,
    #[serde(default)]
    pub waiting_for: Party,
    pub due_at: Option<Timestamp>,
    pub(crate) first_reply_at: Option<Timestamp>,
    pub(crate) follows: Option<TicketId>,
    pub joined: Option<Joined>,
    pub(crate) conversation: Option<ConversationId>,
    /// For one that came by mail: its category, and whether staff must check that.
    pub sorted_as: Option<(String, bool)>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    #[serde(default)]
    words: String,
    /// Of its id, its requester and its thread. Notes are among them, so only staff may search.
    #[serde(default)]
    more_words: String,
}

impl From<&Ticket> for Row {
    fn from(ticket: &Ticket) -> Self {
        let name = ticket.contact.name.as_ref().map(ToString::to_string);
        let email =
            ticket.contact.email.as_ref().or(ticket.mail.as_ref().and_then(|it| it.from.as_ref()));
        let email = email.map(ToString::to_string);
        let known_by = [
            Some(ticket.id.to_string()),
            name.clone(),
            email.clone(),
            Some(ticket.owner.to_string()),
        ];
        let known_by = Vec::from_iter(known_by.into_iter().flatten()).join(" ");
        Self {
            id: ticket.id.clone(),
            version: ticket.version,
            owner: ticket.owner.clone(),
            content: ticket.content.clone(),
            status: ticket.status,
            priority: ticket.priority,
            team: ticket.team.clone(),
            confidential: ticket.confidential,
            sensitive: ticket.sensitive,
            requester: name.or(email),
            assignee: ticket.assignee.clone(),
            waiting_for: ticket.waiting_for,
            due_at: ticket.due_at,
            first_reply_at: ticket.first_reply_at,
            follows: ticket.follows.clone(),
            joined: ticket.joined.clone(),
            conversation: ticket.conversation.clone(),
            sorted_as: ticket
                .mail
                .as_ref()
                .map(|mail| (mail.category().into(), mail.needs_human())),
            created_at: ticket.created_at,
            updated_at: ticket.updated_at,
            words: keywords(&format!("{} {}", ticket.content, ticket.description), SEARCHED_BYTES),
            more_words: keywords(&known_by, usize::MAX) + &ticket.thread.words,
        }
    }
}

impl Row {
    /// Its place in every list.
    pub(crate) fn place(&self) -> String {
        keys::by_time(self.created_at, self.id.as_str())
    }

    pub(crate) fn summary(&self, phrases: &Phrases) -> String {
        summary(&self.id, self.status, &self.content, phrases)
    }

    pub(crate) fn is_discreet(&self) -> bool {
        self.confidential || self.sensitive
    }

    pub(crate) fn is_overdue(&self, now: Timestamp) -> bool {
        self.due_at.is_some_and(|due| due <= now)
    }

    pub(crate) fn joined_to(&self) -> Option<&TicketId> {
        self.joined.as_ref().map(|joined| &joined.to)
    }

    pub(crate) fn has(&self, wanted: &Wanted) -> bool {
        wanted.is_in(&[&self.words, &self.more_words])
    }
}
