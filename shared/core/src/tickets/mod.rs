//! A support ticket and its life cycle.

mod mail;
mod store;

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub use mail::{MailOrigin, Triage};

use crate::change::Change;
use crate::config::{AUTOMATIC, Priority, SPAM};
use crate::contact::Contact;
use crate::error::DeskError;
use crate::ids::{ConversationId, TicketId, UserId};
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
    pub contact: Contact,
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
            contact,
            comments: Vec::new(),
            conversation: None,
            mail: None,
            created_at: now,
            updated_at: now,
        })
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

    /// What a member of staff does. A new priority alone is no news to the owner.
    pub(crate) fn work(
        &mut self,
        by: &UserId,
        work: &TicketWork,
        now: Timestamp,
    ) -> Result<Option<Change>, TicketError> {
        self.require_open()?;
        let (status, comment) = (work.status.unwrap_or(self.status), work.comment.clone());
        let status_changed = status != self.status;
        let only_status = comment.is_none() && work.priority.is_none();
        if (status_changed || only_status) && !self.status.may_become(status) {
            return Err(TicketError::BadMove(self.status, status));
        }
        if let Some(text) = comment.clone() {
            self.comment(Comment { author: by.clone(), by_staff: true, text, at: now })?;
        }
        self.0.priority = work.priority.unwrap_or(self.priority);
        (self.0.status, self.0.updated_at) = (status, now);
        let is_news = status_changed || comment.is_some();
        Ok(is_news.then_some(Change::Worked { status_changed, comment }))
    }

    pub(crate) fn comment(&mut self, comment: Comment) -> Result<(), TicketError> {
        self.require_open()?;
        let bytes: usize =
            self.comments.iter().chain([&comment]).map(|comment| comment.text.len()).sum();
        if self.comments.len() >= MAX_COMMENTS || bytes > MAX_COMMENT_BYTES {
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
    pub idempotency_key: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comment {
    pub author: UserId,
    pub by_staff: bool,
    pub text: String,
    pub at: Timestamp,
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
