//! A message as tokens, marked with the cues that its words and phrases give.

mod clauses;
mod cue;
mod lexicon;
mod token;

use std::collections::BTreeSet;
use std::ops::Range;

use frontdesk_core::language::{Language, detect, tidy};
use rust_stemmers::{Algorithm, Stemmer};

pub(crate) use cue::Cue;
use lexicon::LEXICON;
pub(crate) use token::{Kind, Token};

/// A listed phrase, found at the tokens `start..end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hit {
    pub cue: Cue,
    /// Which weekday, month or number it is, for cues that have values.
    pub value: i16,
    pub start: usize,
    pub end: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Text {
    typed: String,
    tokens: Vec<Token>,
    /// For each token, the phrases that start there, longest first.
    hits: Vec<Vec<Hit>>,
    language: Option<Language>,
    bare: bool,
}

impl Text {
    pub(crate) fn new(typed: &str) -> Self {
        let typed = tidy(typed);
        let mut tokens = token::tokenize(&typed);
        let language = detect(&typed);
        let marked = tokens.iter().filter(|t| t.kind == Kind::Word && t.marks != 0).count();
        let words = tokens.iter().filter(|t| t.kind == Kind::Word).count();
        let bare = language != Some(Language::English) && marked * 3 <= words;
        tokens.iter_mut().for_each(|token| LEXICON.respell(token));
        let hits = (0..tokens.len()).map(|i| LEXICON.hits(&tokens, i, bare)).collect();
        Self { typed, tokens, hits, language, bare }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.typed
    }

    pub(crate) fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub(crate) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(crate) fn is_english(&self) -> bool {
        self.language == Some(Language::English)
    }

    pub(crate) fn is_vietnamese_without_diacritics(&self) -> bool {
        self.bare && self.language == Some(Language::Vietnamese)
    }

    /// The folded token, or nothing past the end.
    pub(crate) fn word(&self, i: usize) -> &str {
        self.tokens.get(i).map_or("", |token| &token.word)
    }

    pub(crate) fn is(&self, i: usize, kind: Kind) -> bool {
        self.tokens.get(i).is_some_and(|token| token.kind == kind)
    }

    pub(crate) fn is_glued(&self, i: usize) -> bool {
        self.tokens.get(i).is_some_and(|token| token.glued)
    }

    pub(crate) fn is_capitalized(&self, i: usize) -> bool {
        self.slice(i..i + 1).starts_with(char::is_uppercase)
    }

    /// These tokens as they were typed.
    pub(crate) fn slice(&self, tokens: Range<usize>) -> &str {
        match self.tokens.get(tokens).map(|tokens| (tokens.first(), tokens.last())) {
            Some((Some(first), Some(last))) => &self.typed[first.span.start..last.span.end],
            _ => "",
        }
    }

    pub(crate) fn hits(&self) -> impl Iterator<Item = Hit> {
        self.hits.iter().flatten().copied()
    }

    pub(crate) fn hits_at(&self, i: usize) -> impl Iterator<Item = Hit> {
        self.hits.get(i).into_iter().flatten().copied()
    }

    /// The longest phrase with one of these cues that starts at `i`.
    pub(crate) fn any_at(&self, i: usize, cues: &[Cue]) -> Option<Hit> {
        self.hits_at(i).find(|hit| cues.contains(&hit.cue))
    }

    pub(crate) fn at(&self, i: usize, cue: Cue) -> Option<Hit> {
        self.any_at(i, &[cue])
    }

    /// The longest phrase with one of these cues that ends just before `i`.
    pub(crate) fn before(&self, i: usize, cues: &[Cue]) -> Option<Hit> {
        let mut near = (i.saturating_sub(6)..i).flat_map(|start| self.hits_at(start));
        near.find(|hit| hit.end == i && cues.contains(&hit.cue))
    }

    /// The first position from `i` on that none of these cues covers.
    pub(crate) fn skip(&self, mut i: usize, cues: &[Cue]) -> usize {
        while let Some(hit) = self.any_at(i, cues) {
            i = hit.end;
        }
        i
    }

    pub(crate) fn all(&self, cue: Cue) -> impl Iterator<Item = Hit> {
        self.hits().filter(move |hit| hit.cue == cue)
    }

    pub(crate) fn find(&self, cue: Cue) -> Option<Hit> {
        self.all(cue).next()
    }

    pub(crate) fn has(&self, cue: Cue) -> bool {
        self.find(cue).is_some()
    }

    pub(crate) fn has_any(&self, cues: &[Cue]) -> bool {
        self.hits().any(|hit| cues.contains(&hit.cue))
    }

    /// The message starts with this cue, greetings and courtesies aside.
    pub(crate) fn opens_with(&self, cue: Cue) -> bool {
        let mut i = 0;
        while self.at(i, cue).is_none() {
            match self.any_at(i, &[Cue::Greeting, Cue::Polite, Cue::Joiner]) {
                Some(hit) => i = hit.end,
                None if self.is(i, Kind::Sign) => i += 1,
                None => return false,
            }
        }
        true
    }

    pub(crate) fn first(&self, kind: Kind) -> Option<&str> {
        let i = self.tokens.iter().position(|token| token.kind == kind)?;
        Some(self.slice(i..i + 1))
    }

    pub(crate) fn is_question(&self) -> bool {
        let last_word = self.tokens.iter().rposition(|token| token.kind != Kind::Sign);
        let ends_asking = last_word.is_some_and(|i| {
            i > 1 && self.all(Cue::AskingLast).any(|hit| self.skip(hit.end, &[Cue::Polite]) > i)
        });
        self.typed.contains('?')
            || self.opens_with(Cue::Asking)
            || self.has(Cue::How)
            || ends_asking
    }

    /// The positions in `range` of the words and numbers that neither small words nor `cues` cover.
    pub(crate) fn content(&self, range: Range<usize>, cues: &[Cue]) -> Vec<usize> {
        use Cue::*;
        let small =
            [Filler, Article, Polite, Want, Joiner, Dangling, Own, Pronoun, Greeting, Thanks];
        let cues = [cues, &small].concat();
        let mut covered_to = 0;
        let is_content = |i: &usize| {
            covered_to = self.any_at(*i, &cues).map_or(covered_to, |hit| hit.end.max(covered_to));
            *i >= covered_to && (self.is(*i, Kind::Word) || self.is(*i, Kind::Number))
        };
        range.filter(is_content).collect()
    }

    /// Nothing is said beyond these cues.
    pub(crate) fn is_only(&self, cues: &[Cue]) -> bool {
        self.content(0..self.len(), cues).is_empty()
    }

    /// The stems of what the message is about. "Wi-Fi" also counts as "wifi".
    pub(crate) fn terms(&self, ignored: &[Cue]) -> BTreeSet<String> {
        let ignored = [ignored, &[Cue::Asking, Cue::How]].concat();
        let joined = self.tokens.array_windows().filter_map(|[left, dash, right]| {
            let are_words = left.kind == Kind::Word && right.kind == Kind::Word;
            (are_words && dash.word == "-" && dash.glued && right.glued)
                .then(|| stem(&format!("{}{}", left.word, right.word)))
        });
        let words = self.content(0..self.len(), &ignored).into_iter().map(|i| stem(self.word(i)));
        words.chain(joined).collect()
    }
}

pub(crate) fn stem(word: &str) -> String {
    // Vietnamese syllables and short English words have nothing to strip.
    if word.len() < 4 {
        return word.to_owned();
    }
    Stemmer::create(Algorithm::English).stem(word).into_owned()
}
