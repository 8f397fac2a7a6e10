//! Where one request in a message may end and another begin.

use std::ops::Range;

use super::{Cue, Text};

impl Text {
    /// The stretches between conjunctions, commas and the ends of sentences, as token ranges.
    pub(crate) fn clauses(&self) -> Vec<Range<usize>> {
        let mut clauses = Vec::new();
        let (mut start, mut i) = (0, 0);
        while i < self.len() {
            let is_stop =
                matches!(self.word(i), "." | "," | ";" | "!" | "?") && !self.is_glued(i + 1);
            let (end, next) = match self.at(i, Cue::Joiner) {
                Some(joiner) => (i, joiner.end),
                None if self.word(i) == "?" => (i + 1, i + 1),
                // "Với" is "with", but before a verb it is "and".
                None if self.word(i) == "voi" && self.at(i + 1, Cue::Create).is_some() => {
                    (i, i + 1)
                }
                None if is_stop || self.word(i) == "\n" => (i, i + 1),
                None => {
                    i += 1;
                    continue;
                }
            };
            clauses.push(start..end);
            (start, i) = (next, next);
        }
        clauses.push(start..self.len());
        clauses.retain(|clause| !clause.is_empty());
        clauses
    }
}
