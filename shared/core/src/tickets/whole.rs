//! The whole text of a mail of which its ticket shows a part. It is stored beside the ticket, which
//! is copied into lists and notices, and is read only when one ticket is.

use serde::{Deserialize, Serialize};

use super::Ticket;
use crate::ids::TicketId;
use crate::ports::Key;
use crate::services::Services;
use crate::storage::{Result, Transaction, decode, keys};

/// Well within an item, however much of it JSON must escape.
const PART_BYTES: usize = 150_000;
/// For all the mails of a ticket, so that it fits in a Lambda's answer.
pub(super) const MAX_WHOLE_BYTES: usize = 2_000_000;

/// What a ticket knows of such a text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Whole {
    pub(super) bytes: usize,
    parts: usize,
    /// Set where one ticket has been read.
    #[serde(skip)]
    pub text: Option<String>,
}

impl Whole {
    /// Nothing if `shown` is all of it.
    pub(crate) fn of(text: &str, shown: &str) -> Option<Self> {
        let whole =
            || Self { bytes: text.len(), parts: parts(text).count(), text: Some(text.into()) };
        (!shown.contains(text)).then(whole)
    }
}

fn parts(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let part;
        (part, text) = text.split_at(text.floor_char_boundary(PART_BYTES));
        (!part.is_empty()).then_some(part)
    })
}

impl Ticket {
    /// That of the opening mail is number 0, and those of the comments follow.
    fn wholes(&self) -> impl Iterator<Item = (usize, &Whole)> {
        let opening = self.mail.as_ref().and_then(|mail| mail.whole.as_ref());
        numbered(opening, self.comments.iter().map(|comment| comment.whole.as_ref()))
    }

    fn wholes_mut(&mut self) -> impl Iterator<Item = (usize, &mut Whole)> {
        let opening = self.0.mail.as_mut().and_then(|mail| mail.whole.as_mut());
        numbered(opening, self.0.comments.iter_mut().map(|comment| comment.whole.as_mut()))
    }

    /// Writes the texts that are new, and deletes those of the comments that were redacted.
    pub(super) fn save_wholes(&self, before: Option<&Self>, tx: &mut Transaction) {
        let key = |n, part| whole_key(&self.id, n, part);
        for (n, whole) in self.wholes() {
            for (part, text) in parts(whole.text.as_deref().unwrap_or_default()).enumerate() {
                tx.overwrite(key(n, part), &text);
            }
        }
        let earlier = before.into_iter().flat_map(Self::wholes);
        for (n, whole) in earlier.filter(|(n, _)| self.wholes().all(|(kept, _)| kept != *n)) {
            (0..whole.parts).for_each(|part| tx.delete(key(n, part)));
        }
    }

    pub(crate) async fn with_whole_texts(mut self, services: &Services) -> Result<Self> {
        if self.wholes().next().is_none() {
            return Ok(self);
        }
        let (id, items) = (self.id.clone(), keys::whole_mails(&self.id).items(services).await?);
        for (n, whole) in self.wholes_mut() {
            let own = (0..whole.parts).map(|part| whole_key(&id, n, part));
            let stored = own.filter_map(|key| items.iter().find(|item| item.key == key));
            whole.text = Some(stored.map(decode::<String>).collect::<Result<_>>()?);
        }
        Ok(self)
    }

    pub(super) fn whole_bytes(&self) -> usize {
        self.wholes().map(|(_, whole)| whole.bytes).sum()
    }
}

fn numbered<T>(
    opening: Option<T>,
    comments: impl Iterator<Item = Option<T>>,
) -> impl Iterator<Item = (usize, T)> {
    std::iter::once(opening).chain(comments).enumerate().filter_map(|(n, it)| Some((n, it?)))
}

fn whole_key(id: &TicketId, number: usize, part: usize) -> Key {
    keys::whole_mails(id).key(&format!("{number:03}#{part:02}"))
}
