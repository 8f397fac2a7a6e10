//! The index as one search sees it. A closed passage is neither found nor counted, since even the
//! rarity of a word would tell what it holds.

use frontdesk_core::config::is_in_folder;
use frontdesk_core::ports::Scope;

use crate::Index;
use crate::terms::Term;

pub(super) struct View<'a> {
    index: &'a Index,
    /// For each passage, or empty if there are none.
    closed: Vec<bool>,
    elsewhere: Vec<bool>,
}

impl<'a> View<'a> {
    pub(super) fn new(index: &'a Index, Scope { folder, closed, .. }: &Scope<'_>) -> Self {
        let mark = |test: &dyn Fn(&str) -> bool| {
            let files = index.entries.chunk_by(|a, b| a.source == b.source);
            files.flat_map(|file| std::iter::repeat_n(test(&file[0].source), file.len())).collect()
        };
        let is_closed = |source: &str| closed.iter().any(|folder| is_in_folder(source, folder));
        Self {
            index,
            closed: if closed.is_empty() { Vec::new() } else { mark(&is_closed) },
            elsewhere: folder.map_or(Vec::new(), |it| mark(&|source| !is_in_folder(source, it))),
        }
    }

    pub(super) fn passages(&self) -> usize {
        self.index.keywords.passages()
    }

    pub(super) fn open_passages(&self) -> usize {
        self.passages() - self.closed.iter().filter(|is_closed| **is_closed).count()
    }

    /// Whether the passage may be returned.
    pub(super) fn offers(&self, passage: usize) -> bool {
        self.closed.get(passage) != Some(&true) && self.elsewhere.get(passage) != Some(&true)
    }

    pub(super) fn postings(&self, term: Term) -> impl Iterator<Item = (usize, f32)> {
        self.index.keywords.postings(term).filter(|(n, _)| self.closed.get(*n) != Some(&true))
    }

    pub(super) fn holders(&self, term: Term) -> usize {
        match self.closed[..] {
            [] => self.index.keywords.postings(term).len(),
            _ => self.postings(term).count(),
        }
    }
}
