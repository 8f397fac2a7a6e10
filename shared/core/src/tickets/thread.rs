//! What is written on a ticket, and whose move that makes it. Each comment, note and change is an
//! item of its own, and the record only counts them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Ticket, TicketError, Whole};
use crate::attachment::Attachment;
use crate::contact::Email;
use crate::ids::UserId;
use crate::language::keywords;
use crate::staff::Person;

/// Comments and notes together. A whole ticket must fit in a Lambda's answer.
const MAX_POSTS: usize = 1_000;
const MAX_TEXT_BYTES: usize = 1_000_000;
const MAX_WHOLE_BYTES: usize = 2_000_000;
/// How much of the latest posts a search sees.
const SEARCHED_BYTES: usize = 400;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Party {
    #[default]
    Staff,
    Requester,
}

/// A comment, or a private note.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comment {
    pub author: UserId,
    pub by_staff: bool,
    /// Set for staff.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub author_name: Option<String>,
    pub text: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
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
    /// Of the requester's side.
    pub(crate) fn new(
        author: UserId,
        text: String,
        attachments: Vec<Attachment>,
        at: Timestamp,
    ) -> Self {
        let (by_staff, redacted, text) =
            (false, false, Attachment::or_caption(&text, &attachments));
        Self {
            author,
            by_staff,
            author_name: None,
            text,
            attachments,
            at,
            redacted,
            from: None,
            whole: None,
        }
    }

    pub(crate) fn of_staff(
        by: &Person,
        text: String,
        files: Vec<Attachment>,
        at: Timestamp,
    ) -> Self {
        let author_name = Some(by.name.clone());
        Self { by_staff: true, author_name, ..Self::new(by.user.clone(), text, files, at) }
    }

    /// About what it adds to an answer.
    fn bytes(&self) -> usize {
        self.text.len() + self.attachments.iter().map(|file| file.name.len() + 100).sum::<usize>()
    }

    fn whole_bytes(&self) -> usize {
        self.whole.as_ref().map_or(0, |whole| whole.bytes)
    }
}

/// Staff set a field.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldChange {
    pub at: Timestamp,
    pub author_name: String,
    pub field: Field,
    pub value: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Field {
    /// On someone's behalf.
    Opened,
    Status,
    Priority,
    Team,
    Assignee,
    Requester,
    JoinedTo,
}

/// What a record knows of its thread.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Thread {
    /// Those that are items. They follow any that are in the record.
    pub(super) comments: usize,
    pub(super) notes: usize,
    pub(super) changes: usize,
    pub(super) bytes: usize,
    whole_bytes: usize,
    /// The latest words, for search.
    pub(super) words: String,
    /// What the next save writes, each with its number.
    #[serde(skip)]
    pub(super) unsaved: Vec<(usize, Post)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Post {
    Comment(Comment),
    Note(Comment),
    Change(FieldChange),
}

impl Ticket {
    pub(crate) fn comment_count(&self) -> usize {
        self.inline_comments.len() + self.thread.comments
    }

    /// The other side's move follows.
    pub(crate) fn comment(&mut self, comment: Comment) -> Result<(), TicketError> {
        self.make_room(&comment)?;
        if comment.by_staff {
            self.0.first_reply_at.get_or_insert(comment.at);
        }
        self.pass_to(if comment.by_staff { Party::Requester } else { Party::Staff }, comment.at);
        if let Some(joined) = &mut self.0.joined {
            joined.has_news = !comment.by_staff;
        }
        let number = self.comment_count();
        self.0.thread.comments += 1;
        self.0.thread.unsaved.push((number, Post::Comment(comment)));
        Ok(())
    }

    pub(super) fn note(&mut self, note: Comment) -> Result<(), TicketError> {
        self.make_room(&note)?;
        let thread = &mut self.0.thread;
        thread.unsaved.push((thread.notes, Post::Note(note)));
        thread.notes += 1;
        Ok(())
    }

    pub(crate) fn log(&mut self, by: &Person, field: Field, value: Option<String>, at: Timestamp) {
        let (change, thread) =
            (FieldChange { at, author_name: by.name.clone(), field, value }, &mut self.0.thread);
        thread.unsaved.push((thread.changes, Post::Change(change)));
        thread.changes += 1;
    }

    /// A requester who writes again keeps their place in the line.
    pub(crate) fn pass_to(&mut self, party: Party, now: Timestamp) {
        if self.waiting_for != party {
            (self.0.waiting_for, self.0.waiting_since) = (party, Some(now));
        }
        self.0.updated_at = now;
    }

    fn make_room(&mut self, post: &Comment) -> Result<(), TicketError> {
        self.require_open()?;
        if self.comment_count() + self.thread.notes >= MAX_POSTS
            || self.thread.bytes + post.bytes() > MAX_TEXT_BYTES
            || self.whole_bytes() + post.whole_bytes() > MAX_WHOLE_BYTES
        {
            return Err(TicketError::Full(self.id.clone()));
        }
        let thread = &mut self.0.thread;
        thread.bytes += post.bytes();
        thread.whole_bytes += post.whole_bytes();
        thread.words = keywords(&format!("{} {}", post.text, thread.words), SEARCHED_BYTES);
        self.0.updated_at = post.at;
        Ok(())
    }

    /// Of all its mails.
    pub(super) fn whole_bytes(&self) -> usize {
        let opening = self.mail.iter().filter_map(|mail| mail.whole.as_ref()).map(|it| it.bytes);
        let inline = self.inline_comments.iter().map(Comment::whole_bytes);
        opening.chain(inline).sum::<usize>() + self.thread.whole_bytes
    }

    /// Puts a placeholder where this comment was. It is the one change that a closed ticket allows.
    pub(super) fn redact(&mut self, position: usize, comment: &Comment, placeholder: &str) {
        let (text, attachments) = (placeholder.into(), Vec::new());
        let blank = Comment { text, attachments, whole: None, redacted: true, ..comment.clone() };
        let (removed, thread) = (keywords(&comment.text, usize::MAX), &mut self.0.thread);
        let kept = thread.words.split(' ').filter(|word| removed.split(' ').all(|it| it != *word));
        thread.words = kept.flat_map(|word| [" ", word]).collect();
        match self.0.inline_comments.get_mut(position) {
            Some(inline) => *inline = blank,
            None => {
                thread.whole_bytes -= comment.whole_bytes();
                thread.unsaved.push((position, Post::Comment(blank)));
            }
        }
    }

    /// Formats 1 and 2 did not say whose move it is. Their comments do.
    pub(super) fn derive_wait(&mut self) {
        let comments = &self.inline_comments;
        let unanswered = comments.iter().rev().take_while(|it| !it.by_staff).last();
        let first_reply_at = comments.iter().find(|it| it.by_staff).map(|it| it.at);
        let (party, since) = match (first_reply_at, unanswered) {
            (None, _) => (Party::Staff, self.created_at),
            (Some(_), Some(unanswered)) => (Party::Staff, unanswered.at),
            (Some(_), None) => (Party::Requester, self.updated_at),
        };
        let texts = Vec::from_iter(comments.iter().rev().map(|it| it.text.as_str()));
        self.0.thread.words = keywords(&texts.join(" "), SEARCHED_BYTES);
        (self.0.waiting_for, self.0.waiting_since) = (party, Some(since));
        self.0.first_reply_at = first_reply_at;
    }
}
