//! The files that the user has sent in a conversation, and which of them a ticket would get.

use super::Conversation;
use crate::attachment::Attachment;
use crate::transcript::{Entry, Event};

impl Conversation {
    /// Puts files on the entry that was just recorded.
    pub(super) fn attach(&mut self, files: Vec<Attachment>) {
        if let (Some(entry), Some(super::Owed::Entry(owed))) =
            (self.entries.last_mut(), self.owed.back_mut())
        {
            owed.attachments.clone_from(&files);
            entry.attachments = files;
        }
    }

    /// Those of the latest message.
    pub(crate) fn files_of_turn(&self) -> Vec<Attachment> {
        sent_in(self.this_turn())
    }

    /// The recent ones that are on no ticket yet, and were not sent with a report.
    pub(crate) fn loose_files(&self) -> Vec<Attachment> {
        let is_filed = |entry: &Entry| matches!(&entry.event, Event::Wrote { receipt, .. } if receipt.id.starts_with("TICKET-"));
        let since = self.entries.iter().rposition(is_filed).map_or(0, |at| at + 1);
        let floor = self.floor().unwrap_or(0).max(self.window_start());
        sent_in(self.entries[since..].iter().filter(|entry| entry.position >= floor))
    }
}

/// The user's latest, as many as can go together.
pub(crate) fn sent_in<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<Attachment> {
    let own = entries.filter(|entry| matches!(entry.event, Event::User { .. }));
    let mut files = Vec::from_iter(own.flat_map(|entry| entry.attachments.iter().cloned()));
    files.split_off(files.len().saturating_sub(Attachment::MAX_TOGETHER))
}
