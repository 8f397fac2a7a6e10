//! What staff do to a ticket.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Comment, Field, Party, Ticket, TicketError, TicketFields, TicketStatus};
use crate::attachment::Attachment;
use crate::change::Change;
use crate::config::{Config, Priority};
use crate::contact::Email;
use crate::ids::{AttachmentId, TeamName, TicketId};
use crate::staff::Person;

/// One request of theirs. In `assignee` and `joined_to`, `Some(None)` takes the value away.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TicketWork {
    pub status: Option<TicketStatus>,
    /// Finishes it from either open status.
    pub finish: bool,
    pub priority: Option<Priority>,
    pub comment: Option<String>,
    pub note: Option<String>,
    /// They go with the comment, or else the note.
    pub attachments: Vec<AttachmentId>,
    pub waiting_for: Option<Party>,
    pub team: Option<String>,
    pub requester: Option<Email>,
    /// A user's id, or `me`.
    pub assignee: Option<Option<String>>,
    pub joined_to: Option<Option<TicketId>>,
    /// The tickets that are joined to it get the same comment, status and `waiting_for`.
    pub all_joined: bool,
    /// That which the caller has seen.
    pub version: Option<u64>,
    pub idempotency_key: Option<String>,
}

impl TicketWork {
    /// Whether it asks for anything but a status and a comment.
    pub(crate) fn sets_more(&self) -> bool {
        let Self { priority, note, waiting_for, team, requester, assignee, joined_to, .. } = self;
        let given = [priority.is_some(), note.is_some(), waiting_for.is_some(), team.is_some()];
        let more = [requester.is_some(), assignee.is_some(), joined_to.is_some(), self.finish];
        given.into_iter().chain(more).any(|it| it) || !self.attachments.is_empty()
    }
}

/// The ticket that this one is answered with.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Joined {
    pub to: TicketId,
    /// Its requester has written since, so the queue shows it by itself.
    pub has_news: bool,
}

impl Ticket {
    /// A new status or a comment is news to the owner, and makes it `by`'s if it is no one's.
    pub(crate) fn work(
        &mut self,
        by: &Person,
        work: &TicketWork,
        mut files: Vec<Attachment>,
        now: Timestamp,
    ) -> Result<Option<Change>, TicketError> {
        self.require_open()?;
        let asked = work.status.unwrap_or(self.status);
        let status = if work.finish { TicketStatus::Finished } else { asked };
        let (status_changed, comment) = (status != self.status, work.comment.clone());
        let only_status = comment.is_none() && !work.sets_more();
        if (status_changed || only_status) && !work.finish && !self.status.may_become(status) {
            return Err(TicketError::BadMove(self.status, status));
        }
        if let Some(text) = comment.clone() {
            self.comment(Comment::of_staff(by, text, std::mem::take(&mut files), now))?;
        }
        if let Some(text) = work.note.clone() {
            self.note(Comment::of_staff(by, text, files, now))?;
        }
        self.pass_to(work.waiting_for.unwrap_or(self.waiting_for), now);
        if let Some(priority) = work.priority.filter(|priority| *priority != self.priority) {
            self.0.priority = priority;
            self.log(by, Field::Priority, json!(priority).as_str().map(Into::into), now);
        }
        let is_news = status_changed || comment.is_some();
        if is_news && self.assignee.is_none() && work.assignee.is_none() && work.team.is_none() {
            self.assign(by, Some(by.clone()), now);
        }
        if status_changed {
            self.0.status = status;
            self.log(by, Field::Status, Some(status.to_string()), now);
        }
        Ok(is_news.then_some(Change::Worked { status_changed, comment }))
    }

    pub(crate) fn assign(&mut self, by: &Person, to: Option<Person>, now: Timestamp) {
        if self.assignee != to {
            self.log(by, Field::Assignee, to.as_ref().map(|to| to.name.clone()), now);
            self.0.assignee = to;
        }
    }

    pub(crate) fn join(&mut self, by: &Person, to: Option<TicketId>, now: Timestamp) {
        if self.joined_to() != to.as_ref() {
            self.log(by, Field::JoinedTo, to.as_ref().map(TicketId::to_string), now);
            self.0.joined = to.map(|to| Joined { to, has_news: false });
        }
    }

    pub fn joined_to(&self) -> Option<&TicketId> {
        self.joined.as_ref().map(|joined| &joined.to)
    }

    /// Whoever had it may not be in the new team, so it comes there unassigned.
    pub(crate) fn move_to(
        &mut self,
        by: &Person,
        team: TeamName,
        config: &Config,
        now: Timestamp,
    ) -> Result<(), TicketError> {
        self.require_open()?;
        let confidential = config.is_confidential(&team);
        // Its requester was told who would read it. The sender of a mail was told nothing.
        if self.confidential && self.sensitive && self.mail.is_none() && !confidential {
            return Err(TicketError::Confided(self.id.clone()));
        }
        self.log(by, Field::Team, Some(team.to_string()), now);
        self.assign(by, None, now);
        *self = Self(TicketFields { team, confidential, ..self.0.clone() }).under(config);
        Ok(())
    }
}
