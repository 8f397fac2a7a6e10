//! Once a restricted passage has been in a model's view, all that a model writes from then on may
//! repeat it. So that is kept from anyone who may not search its folder.

use super::Conversation;
use crate::caller::Caller;
use crate::config::is_in_folder;
use crate::transcript::{Citation, Entry, Event};

impl Conversation {
    /// For each passage that a search finds.
    pub(crate) fn note_source(&mut self, source: &str) {
        let turn_start = self.running().map_or(0, |running| running.first);
        for rule in &self.config.documents.restricted {
            if is_in_folder(source, &rule.folder) {
                self.head.restricted.entry(rule.folder.clone()).or_insert(turn_start);
            }
        }
    }

    /// From the copy on which a panel's member has searched.
    pub(crate) fn adopt_sources(&mut self, copy: &Self) {
        self.head.restricted.extend(copy.head.restricted.clone());
    }

    /// Whether what a model wrote at this position may hold anything restricted.
    pub(crate) fn is_restricted(&self, position: u64) -> bool {
        self.head.restricted.values().any(|from| *from <= position)
    }

    /// Whether the steps that were tried, which staff would read on a ticket, may be such a page's.
    pub(super) fn has_cited_restricted(&self) -> bool {
        let is_restricted = |it: &Citation| {
            self.head.restricted.keys().any(|folder| is_in_folder(&it.source, folder))
        };
        self.entries.iter().any(|entry| {
            matches!(&entry.event, Event::Said { citations, .. } if citations.iter().any(is_restricted))
        })
    }

    /// The entry as another person may read it. `None` is any member of staff.
    pub(crate) fn shown_to(&self, reader: Option<&Caller>, mut entry: Entry) -> Entry {
        let documents = &self.config.documents;
        let closed = documents.closed_to(reader.map_or(&[], |reader| &reader.groups));
        // A folder that the configuration no longer names may only have been renamed.
        let is_closed = |folder: &String| {
            closed.iter().any(|it| is_in_folder(folder, it) || it == folder)
                || documents.restricted.iter().all(|rule| rule.folder != *folder)
        };
        let mut seen = self.head.restricted.iter();
        if let Event::Said { text, citations, by_model: true } = &mut entry.event
            && (seen.any(|(folder, from)| *from <= entry.position && is_closed(folder))
                || citations
                    .iter()
                    .any(|it| closed.iter().any(|folder| is_in_folder(&it.source, folder))))
        {
            (*text, *citations) = (self.phrases().restricted_reply.text().into(), Vec::new());
        }
        entry
    }
}
