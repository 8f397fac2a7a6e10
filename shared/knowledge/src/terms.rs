//! Text as the terms that keyword search matches.
//!
//! Every word is folded and stemmed whatever its language, so a question and a passage always
//! agree, and Vietnamese matches with or without diacritics. Vietnamese words span syllables, so
//! neighbours are also indexed as pairs.

use std::collections::HashMap;

use frontdesk_core::language::{fold, words};
use rust_stemmers::{Algorithm, Stemmer};
use serde::{Deserialize, Serialize};

/// A hash, so that a loaded index needs no dictionary. Changing how it is derived changes the
/// index's format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Term(#[serde(with = "postcard::fixint::le")] u64);

impl Term {
    pub(crate) fn of(word: &str) -> Self {
        Self::hash(Stemmer::create(Algorithm::English).stem(&fold(word)).bytes())
    }

    pub(crate) fn then(self, next: Self) -> Self {
        Self::hash(self.0.to_le_bytes().into_iter().chain(next.0.to_le_bytes()))
    }

    /// The same word or pair, where it stands in a heading.
    pub(crate) fn in_heading(self) -> Self {
        self.then(Self(0))
    }

    /// Stands for a heading that is these words and no others.
    pub(crate) fn title(words: &[Self]) -> Self {
        words.iter().fold(Self(0), |title, word| title.then(*word))
    }

    /// FNV-1a, which unlike the standard library's hasher is the same in every release.
    fn hash(bytes: impl Iterator<Item = u8>) -> Self {
        Self(bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        }))
    }
}

/// Remembers each word's term, since stemming is most of the cost of reading text.
#[derive(Default)]
pub(crate) struct Vocabulary<'a>(HashMap<&'a str, Term>);

impl<'a> Vocabulary<'a> {
    /// The term of each word, in order.
    pub(crate) fn terms(&mut self, text: &'a str) -> Vec<Term> {
        words(text).map(|word| *self.0.entry(word).or_insert_with(|| Term::of(word))).collect()
    }
}

pub(crate) fn pairs(terms: &[Term]) -> impl Iterator<Item = Term> {
    terms.windows(2).map(|pair| pair[0].then(pair[1]))
}
