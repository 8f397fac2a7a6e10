//! BM25 over an inverted index that is kept in flat arrays, so that it loads without rebuilding.

use serde::{Deserialize, Serialize};

use crate::terms::{Term, pairs};

/// BM25's usual constants: how fast repeats stop counting, and how much length is held against a
/// passage.
const K1: f32 = 1.2;
const B: f32 = 0.75;

#[derive(Serialize, Deserialize)]
pub(crate) struct Keywords {
    /// Sorted.
    terms: Vec<Term>,
    /// Where each term's postings start, and where the last one's end.
    starts: Vec<u32>,
    /// For each term, the passages that hold it.
    passages: Vec<u32>,
    /// For each posting, how often the passage holds the term.
    #[serde(with = "serde_bytes")]
    counts: Vec<u8>,
    /// For each passage, the term of BM25's denominator that depends on its length.
    dampings: Vec<f32>,
}

impl Keywords {
    /// Takes the terms of each passage's topic and text.
    pub(super) fn build(passages: impl Iterator<Item = (Vec<Term>, Vec<Term>)>) -> Self {
        let mut postings = Vec::new();
        let mut lengths = Vec::new();
        for (passage, (topic, text)) in (0u32..).zip(passages) {
            lengths.push((topic.len() + text.len()) as f32);
            let mut all: Vec<Term> = pairs(&topic).chain(pairs(&text)).collect();
            all.extend(topic.into_iter().chain(text));
            all.sort_unstable();
            let runs = all.chunk_by(|a, b| a == b);
            postings.extend(runs.map(|run| (run[0], passage, run.len().min(255) as u8)));
        }
        postings.sort_unstable();
        let (mut terms, mut starts, mut end) = (Vec::new(), vec![0], 0);
        for run in postings.chunk_by(|a, b| a.0 == b.0) {
            end += run.len() as u32;
            terms.push(run[0].0);
            starts.push(end);
        }
        let mean = (lengths.iter().sum::<f32>() / lengths.len() as f32).max(1.0);
        Self {
            terms,
            starts,
            passages: postings.iter().map(|posting| posting.1).collect(),
            counts: postings.iter().map(|posting| posting.2).collect(),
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
        self.passages[range.clone()].iter().zip(&self.counts[range]).map(|(passage, count)| {
            let (passage, count) = (*passage as usize, f32::from(*count));
            (passage, count * (K1 + 1.0) / (count + self.dampings[passage]))
        })
    }
}
