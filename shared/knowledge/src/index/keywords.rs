//! An inverted index for BM25, kept in flat arrays so that it loads without being rebuilt.

use serde::{Deserialize, Serialize};

use crate::terms::{Term, pairs};

/// BM25's usual constants: how fast repeats stop counting, and how much length is held against a
/// passage.
const K1: f32 = 1.2;
const B: f32 = 0.75;
/// A posting's low bits say how often the passage holds the term. More repeats add next to nothing.
const COUNT_BITS: u32 = 4;
const COUNT_LIMIT: u32 = (1 << COUNT_BITS) - 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Keywords {
    /// Sorted.
    terms: Vec<Term>,
    /// Where each term's postings start, and where the last one's end.
    starts: Vec<u32>,
    /// For each term, the passages that hold it: a number and a count in four bytes.
    #[serde(with = "serde_bytes")]
    postings: Vec<u8>,
    /// For each passage, the part of BM25's denominator that depends on its length.
    dampings: Vec<f32>,
}

impl Keywords {
    /// Takes the terms of each passage's headings and of its text.
    pub(super) fn build(passages: impl Iterator<Item = (Vec<Vec<Term>>, Vec<Term>)>) -> Self {
        let mut postings = Vec::new();
        let mut lengths = Vec::new();
        let mut previous = Vec::new();
        for (passage, (headings, text)) in (0u32..).zip(passages) {
            let topic = headings.concat();
            lengths.push((topic.len() + text.len()) as f32);
            let parts = [&topic, &text].into_iter();
            let mut all: Vec<Term> =
                parts.flat_map(|part| part.iter().copied().chain(pairs(part))).collect();
            all.extend(topic.iter().copied().chain(pairs(&topic)).map(Term::in_heading));
            // A question that only names a heading is best answered by the first passage under it.
            let continued =
                headings.iter().zip(&previous).take_while(|(now, before)| now == before).count();
            all.extend(headings[continued..].iter().map(|heading| Term::title(heading)));
            previous = headings;
            all.sort_unstable();
            postings.extend(
                all.chunk_by(|a, b| a == b).map(|same| {
                    (same[0], passage << COUNT_BITS | COUNT_LIMIT.min(same.len() as u32))
                }),
            );
        }
        postings.sort_unstable();
        let (mut terms, mut starts, mut end) = (Vec::new(), vec![0], 0);
        for same in postings.chunk_by(|a, b| a.0 == b.0) {
            end += same.len() as u32;
            terms.push(same[0].0);
            starts.push(end);
        }
        let mean = (lengths.iter().sum::<f32>() / lengths.len() as f32).max(1.0);
        Self {
            terms,
            starts,
            postings: postings.iter().flat_map(|(_, posting)| posting.to_le_bytes()).collect(),
            dampings: lengths.iter().map(|length| K1 * (1.0 - B + B * length / mean)).collect(),
        }
    }

    pub(crate) fn passages(&self) -> usize {
        self.dampings.len()
    }

    /// The passages that hold the term, each with BM25's measure of how strongly: 1 for once in a
    /// passage of average length.
    pub(crate) fn postings(&self, term: Term) -> impl ExactSizeIterator<Item = (usize, f32)> {
        let found = self.terms.binary_search(&term);
        let range = found.map_or(0..0, |n| self.starts[n] as usize..self.starts[n + 1] as usize);
        self.postings.as_chunks().0[range].iter().map(|bytes| {
            let posting = u32::from_le_bytes(*bytes);
            let (passage, count) =
                ((posting >> COUNT_BITS) as usize, (posting & COUNT_LIMIT) as f32);
            (passage, count * (K1 + 1.0) / (count + self.dampings[passage]))
        })
    }
}
