//! A support ticket and its life cycle.

mod access;
mod lists;
mod mail;
mod reading;
mod row;
mod store;
mod thread;
mod whole;
mod work;

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(crate) use access::{Access, Read};
pub(crate) use lists::move_old_queues;
pub use mail::{MailOrigin, Mailbox, Triage};
pub use reading::WholeTicket;
pub use row::Row;
pub use thread::{Comment, Field, FieldChange, Party};
pub use whole::Whole;
pub use work::{Joined, TicketWork};

pub use crate::staff::Person;

use crate::attachment::Attachment;
use crate::change::Change;
use crate::config::{AUTOMATIC, Config, Priority, SPAM};
use crate::contact::{Contact, Email};
use crate::error::DeskError;
use crate::ids::{ConversationId, TeamName, TicketId, UserId};
use crate::language::Phrases;
use crate::newtype::record;

record!(Ticket(TicketFields));

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TicketFields {
    pub id: TicketId,
    /// That of its item, which rises with each change.
    #[serde(skip)]
    pub version: u64,
    pub owner: UserId,
    /// A one-line title.
    pub content: String,
    pub description: String,
    pub status: TicketStatus,
    pub priority: Priority,
    #[serde(default)]
    pub team: TeamName,
    /// Its team is confidential, or was when the ticket came to it.
    #[serde(default)]
    pub confidential: bool,
    /// It reports misconduct or a threat.
    #[serde(default)]
    pub sensitive: bool,
    pub contact: Contact,
    /// Known to be the requester's, unlike an address that was typed in the chat.
    pub own_address: Option<Email>,
    /// Those whom the requester has copied on a mail, and who may therefore add to it by mail.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copied: Vec<Email>,
    /// Those that came with the description.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
    /// Formats 1 and 2 kept comments in the record, and those stay there.
    #[serde(default, rename = "comments", skip_serializing_if = "Vec::is_empty")]
    pub inline_comments: Vec<Comment>,
    #[serde(default)]
    pub thread: thread::Thread,
    pub assignee: Option<Person>,
    /// Whose move it is, while it is open.
    #[serde(default)]
    pub waiting_for: Party,
    /// Only formats 1 and 2 lack it.
    pub waiting_since: Option<Timestamp>,
    /// When staff owe an answer, if it is their move.
    pub due_at: Option<Timestamp>,
    /// When its team is, or was, reminded of that.
    pub reminder_at: Option<Timestamp>,
    pub first_reply_at: Option<Timestamp>,
    /// The ticket that its requester wrote to, and that could not take it.
    pub follows: Option<TicketId>,
    pub joined: Option<Joined>,
    /// The conversation that was handed over to a person with this ticket.
    pub conversation: Option<ConversationId>,
    /// Set if the ticket came by mail.
    pub mail: Option<MailOrigin>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

/// One line for a user to read.
fn summary(id: &TicketId, status: TicketStatus, title: &str, phrases: &Phrases) -> String {
    let status = phrases.ticket_statuses.nth(status as usize);
    phrases.ticket_summary.fill(&[("id", id), ("status", &status), ("title", &title)])
}

impl Ticket {
    pub const MAX_TITLE_CHARS: usize = 200;
    pub(crate) const MAX_DESCRIPTION_CHARS: usize = 12_000;

    pub(crate) fn summary(&self, phrases: &Phrases) -> String {
        summary(&self.id, self.status, &self.content, phrases)
    }

    pub fn open(
        id: TicketId,
        owner: UserId,
        content: String,
        description: String,
        priority: Priority,
        contact: Contact,
        now: Timestamp,
    ) -> Self {
        Self(TicketFields {
            id,
            version: 0,
            owner,
            content,
            description,
            status: TicketStatus::Pending,
            priority,
            team: TeamName::default(),
            confidential: false,
            sensitive: false,
            contact,
            own_address: None,
            copied: Vec::new(),
            attachments: Vec::new(),
            inline_comments: Vec::new(),
            thread: Default::default(),
            assignee: None,
            waiting_for: Party::Staff,
            waiting_since: Some(now),
            due_at: None,
            reminder_at: None,
            first_reply_at: None,
            follows: None,
            joined: None,
            conversation: None,
            mail: None,
            created_at: now,
            updated_at: now,
        })
    }

    pub(crate) fn for_team(
        self,
        team: TeamName,
        sensitive: bool,
        own_address: Option<Email>,
        config: &Config,
    ) -> Self {
        Self(TicketFields { team, sensitive, own_address, ..self.0 }).under(config)
    }

    pub(crate) fn made_sensitive(self, config: &Config) -> Self {
        Self(TicketFields { sensitive: true, ..self.0 }).under(config)
    }

    pub(crate) fn for_handover(self, conversation: ConversationId) -> Self {
        Self(TicketFields { conversation: Some(conversation), ..self.0 })
    }

    pub(crate) fn by_mail(self, origin: MailOrigin) -> Self {
        Self(TicketFields { mail: Some(origin), ..self.0 })
    }

    pub(crate) fn with_attachments(self, attachments: Vec<Attachment>) -> Self {
        Self(TicketFields { attachments, ..self.0 })
    }

    /// No more people read it than read the one that it follows.
    pub(crate) fn following(self, earlier: &Self) -> Self {
        let (follows, confidential) = (Some(earlier.id.clone()), earlier.confidential);
        Self(TicketFields { follows, confidential, ..self.0 })
    }

    pub(crate) fn set_due(&mut self, config: &Config) {
        let is_owed =
            self.status.is_open() && self.waiting_for == Party::Staff && !self.is_set_aside();
        let since = self.waiting_since.filter(|_| is_owed);
        self.0.due_at = since.and_then(|since| config.due_at(&self.team, self.priority, since));
    }

    pub(crate) fn set_reminder(&mut self, at: Option<Timestamp>) {
        self.0.reminder_at = at;
    }

    /// Whether it is mail that certainly needs no answer, and so is kept out of the staff queue.
    pub fn is_set_aside(&self) -> bool {
        self.mail
            .as_ref()
            .is_some_and(|mail| [SPAM, AUTOMATIC].contains(&mail.category()) && !mail.needs_human())
    }

    pub(crate) fn require_open(&self) -> Result<(), TicketError> {
        let closed = || TicketError::Closed(self.id.clone(), self.status);
        self.status.is_open().then_some(()).ok_or_else(closed)
    }

    /// What its requester changes. A new description may be the answer that staff wait for.
    pub(crate) fn edit(
        &mut self,
        content: Option<String>,
        description: Option<String>,
        priority: Option<Priority>,
        contact: Contact,
        now: Timestamp,
    ) -> Result<Change, TicketError> {
        self.require_open()?;
        let content = content.unwrap_or_else(|| self.content.clone());
        let description = description.unwrap_or_else(|| self.description.clone());
        let priority = priority.unwrap_or(self.priority);
        let edited = TicketFields { content, description, priority, contact, ..self.0.clone() };
        if edited == self.0 {
            return Err(TicketError::Unchanged);
        }
        let is_news = edited.description != self.description || edited.priority > self.priority;
        self.0 = edited;
        self.pass_to(if is_news { Party::Staff } else { self.waiting_for }, now);
        Ok(Change::Updated)
    }

    pub(crate) fn cancel(&mut self, now: Timestamp) -> Result<Change, TicketError> {
        self.require_open()?;
        (self.0.status, self.0.updated_at) = (TicketStatus::Canceled, now);
        Ok(Change::Canceled)
    }

    /// Something has happened in its handover that needs at least this priority.
    pub(crate) fn raise(&mut self, priority: Priority, now: Timestamp) {
        (self.0.priority, self.0.updated_at) = (self.priority.max(priority), now);
    }

    pub(crate) fn recategorize(&mut self, to: &str, now: Timestamp) -> Result<(), TicketError> {
        let origin = self.0.mail.as_mut().filter(|_| self.0.status.is_open());
        origin.ok_or(TicketError::NoOpenMail(self.0.id.clone()))?.corrected_to = Some(to.into());
        self.0.updated_at = now;
        Ok(())
    }
}

/// Why a transition left the ticket as it was.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TicketError {
    #[error("{0} is {1} and no longer changes")]
    Closed(TicketId, TicketStatus),
    #[error("a {0} ticket cannot become {1}")]
    BadMove(TicketStatus, TicketStatus),
    #[error("{0} has no room for more comments")]
    Full(TicketId),
    #[error("{0} is closed, or did not come by mail")]
    NoOpenMail(TicketId),
    #[error("{0} was sent in confidence, and can move only to a confidential team")]
    Confided(TicketId),
    #[error("{0} did not come by mail, or is a report, so it keeps its requester")]
    KeepsRequester(TicketId),
    #[error("the requester can only be the mail's sender or its other address")]
    Stranger,
    #[error("nothing would change")]
    Unchanged,
}

impl From<TicketError> for DeskError {
    fn from(error: TicketError) -> Self {
        Self::Conflict(error.to_string())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum TicketStatus {
    Pending,
    Resolving,
    Finished,
    Canceled,
}

impl TicketStatus {
    pub const ALL: [Self; 4] = [Self::Pending, Self::Resolving, Self::Finished, Self::Canceled];

    pub fn is_open(self) -> bool {
        matches!(self, Self::Pending | Self::Resolving)
    }

    pub(crate) fn may_become(self, next: Self) -> bool {
        matches!(
            (self, next),
            (Self::Pending, Self::Resolving)
                | (Self::Resolving, Self::Finished)
                | (Self::Pending | Self::Resolving, Self::Canceled)
        )
    }
}

impl fmt::Display for TicketStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
