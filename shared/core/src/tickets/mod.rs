//! A support ticket and its life cycle.

mod access;
mod mail;
mod store;
mod whole;

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(crate) use access::Access;
pub use mail::{MailOrigin, Mailbox, Triage};
pub use whole::Whole;

use crate::change::Change;
use crate::config::{AUTOMATIC, Config, Priority, SPAM};
use crate::contact::{Contact, Email};
use crate::error::DeskError;
use crate::ids::{ConversationId, TeamName, TicketId, UserId};
use crate::newtype::record;

record!(Ticket(TicketFields));

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TicketFields {
    pub id: TicketId,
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
    /// Oldest first.
    pub comments: Vec<Comment>,
    /// The conversation that was handed over to a person with this ticket.
    pub conversation: Option<ConversationId>,
    /// Set if the ticket came by mail.
    pub mail: Option<MailOrigin>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

/// Comments are stored in their ticket, which must stay well within an item's size.
const MAX_COMMENTS: usize = 200;
const MAX_COMMENT_BYTES: usize = 100_000;

impl Ticket {
    pub const MAX_TITLE_CHARS: usize = 200;
    pub(crate) const MAX_DESCRIPTION_CHARS: usize = 12_000;

    pub(crate) fn open(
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
            comments: Vec::new(),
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

    pub(crate) fn edit(
        &mut self,
        content: Option<String>,
        description: Option<String>,
        contact: Contact,
        now: Timestamp,
    ) -> Result<Change, TicketError> {
        self.require_open()?;
        let content = content.unwrap_or_else(|| self.content.clone());
        let description = description.unwrap_or_else(|| self.description.clone());
        if (&content, &description, &contact) == (&self.content, &self.description, &self.contact) {
            return Err(TicketError::Unchanged);
        }
        self.0 = TicketFields { content, description, contact, updated_at: now, ..self.0.clone() };
        Ok(Change::Updated)
    }

    pub(crate) fn cancel(&mut self, now: Timestamp) -> Result<Change, TicketError> {
        self.require_open()?;
        (self.0.status, self.0.updated_at) = (TicketStatus::Canceled, now);
        Ok(Change::Canceled)
    }

    /// What a member of staff does. A new priority or team alone is no news to the owner.
    pub(crate) fn work(
        &mut self,
        by: &UserId,
        work: &TicketWork,
        now: Timestamp,
    ) -> Result<Option<Change>, TicketError> {
        self.require_open()?;
        let (status, comment) = (work.status.unwrap_or(self.status), work.comment.clone());
        let status_changed = status != self.status;
        let only_status = comment.is_none() && !work.sets_more_than_status();
        if (status_changed || only_status) && !self.status.may_become(status) {
            return Err(TicketError::BadMove(self.status, status));
        }
        if let Some(text) = comment.clone() {
            self.comment(Comment::new(by.clone(), true, text, now))?;
        }
        self.0.priority = work.priority.unwrap_or(self.priority);
        (self.0.status, self.0.updated_at) = (status, now);
        let is_news = status_changed || comment.is_some();
        Ok(is_news.then_some(Change::Worked { status_changed, comment }))
    }

    pub(crate) fn move_to(&mut self, team: TeamName, config: &Config) -> Result<(), TicketError> {
        self.require_open()?;
        let confidential = config.is_confidential(&team);
        // Its requester was told who would read it. The sender of a mail was told nothing.
        if self.confidential && self.sensitive && self.mail.is_none() && !confidential {
            return Err(TicketError::Confided(self.id.clone()));
        }
        *self = Self(TicketFields { team, confidential, ..self.0.clone() }).under(config);
        Ok(())
    }

    /// Something has happened in its handover that needs at least this priority.
    pub(crate) fn raise(&mut self, priority: Priority, now: Timestamp) {
        (self.0.priority, self.0.updated_at) = (self.priority.max(priority), now);
    }

    /// The one change that a closed ticket allows too.
    pub(crate) fn redact(&mut self, position: usize, placeholder: &str) -> Option<()> {
        let comment = self.0.comments.get_mut(position)?;
        (comment.text, comment.whole, comment.redacted) = (placeholder.into(), None, true);
        Some(())
    }

    pub(crate) fn comment(&mut self, comment: Comment) -> Result<(), TicketError> {
        self.require_open()?;
        let bytes: usize =
            self.comments.iter().chain([&comment]).map(|comment| comment.text.len()).sum();
        let whole = self.whole_bytes() + comment.whole.as_ref().map_or(0, |whole| whole.bytes);
        if self.comments.len() >= MAX_COMMENTS
            || bytes > MAX_COMMENT_BYTES
            || whole > whole::MAX_WHOLE_BYTES
        {
            return Err(TicketError::Full(self.id.clone()));
        }
        self.0.updated_at = comment.at;
        self.0.comments.push(comment);
        Ok(())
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

/// What staff change in a ticket.
#[derive(Debug, Clone, Default)]
pub struct TicketWork {
    pub status: Option<TicketStatus>,
    pub priority: Option<Priority>,
    pub comment: Option<String>,
    pub team: Option<String>,
    pub requester: Option<Email>,
    pub idempotency_key: Option<String>,
}

impl TicketWork {
    pub(crate) fn sets_more_than_status(&self) -> bool {
        self.priority.is_some() || self.team.is_some() || self.requester.is_some()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comment {
    pub author: UserId,
    pub by_staff: bool,
    pub text: String,
    pub at: Timestamp,
    /// Staff have removed its text.
    #[serde(default)]
    pub redacted: bool,
    /// The address of someone who was copied, if it is their mail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Email>,
    /// Set if it is a mail of which `text` is only a part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole: Option<Whole>,
}

impl Comment {
    pub(crate) fn new(author: UserId, by_staff: bool, text: String, at: Timestamp) -> Self {
        Self { author, by_staff, text, at, redacted: false, from: None, whole: None }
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

    fn may_become(self, next: Self) -> bool {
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
