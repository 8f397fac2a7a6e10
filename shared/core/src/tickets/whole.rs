//! The whole text of a mail of which its ticket shows a part. It is stored beside the ticket, and
//! is read only when one ticket is. That of the opening mail is number 0, and the comments' follow.

use serde::{Deserialize, Serialize};

use crate::ids::TicketId;
use crate::ports::Key;
use crate::storage::{Result, Transaction, keys};

/// Well within an item, however much of it JSON must escape.
const PART_BYTES: usize = 150_000;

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

    pub(super) fn save(&self, tx: &mut Transaction, id: &TicketId, number: usize) {
        for (part, text) in parts(self.text.as_deref().unwrap_or_default()).enumerate() {
            tx.overwrite(part_key(id, number, part), &text);
        }
    }

    pub(super) fn delete(&self, tx: &mut Transaction, id: &TicketId, number: usize) {
        (0..self.parts).for_each(|part| tx.delete(part_key(id, number, part)));
    }

    /// From the parts that `tx` has read.
    pub(super) fn fill(&mut self, tx: &Transaction, id: &TicketId, number: usize) -> Result<()> {
        let parts = (0..self.parts).map(|part| tx.known::<String>(&part_key(id, number, part)));
        self.text = Some(parts.filter_map(Result::transpose).collect::<Result<_>>()?);
        Ok(())
    }
}

fn parts(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let part;
        (part, text) = text.split_at(text.floor_char_boundary(PART_BYTES));
        (!part.is_empty()).then_some(part)
    })
}

fn part_key(id: &TicketId, number: usize, part: usize) -> Key {
    keys::whole_mails(id).key(&format!("{number:03}#{part:02}"))
}
