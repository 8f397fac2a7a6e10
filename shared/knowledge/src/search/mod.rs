//! Ranks passages by their words and their meaning, and decides whether any is relevant.

mod fit;
mod lexicon;
mod matching;
mod question;
mod spelling;
mod view;

use frontdesk_core::ports::{Passage, Scope};

use self::matching::Matches;
use self::question::{Question, Subject, Writing};
use self::view::View;
use crate::Index;
use crate::document::HEADING_SEPARATOR;
use crate::terms::{Term, Vocabulary};

/// Beside the cosine, which has 1.
const KEYWORD_WEIGHT: f32 = 0.4;
const COVERAGE_WEIGHT: f32 = 0.4;
/// The coverage that shows relevance when there are no embeddings.
const KEYWORD_CUT_OFF: f32 = 0.22;
/// How many of the best passages get the chance to show that the question is answered.
const WITNESSES: usize = 3;
/// A passage that scores less than this share of the best one is left out.
const TAIL: f32 = 0.5;
const SPELLING_PASSAGES: usize = 20;

/// How close each passage is to the question in meaning.
pub(crate) struct Closeness<'a> {
    pub model: &'a str,
    pub cosines: Vec<f32>,
}

impl Closeness<'_> {
    /// Each model has its own range of cosines. One that has not been measured gets the benefit of
    /// the doubt, since a language model can ignore a passage but cannot find a missing one.
    fn cut_off(&self) -> f32 {
        if self.is_measured() { 0.45 } else { 0.3 }
    }

    fn is_measured(&self) -> bool {
        self.model.ends_with("paraphrase-multilingual-MiniLM-L12-v2")
    }
}

/// One search, in two steps with the question's embedding between them.
pub(crate) struct Search<'a> {
    index: &'a Index,
    question: Question,
    matches: Matches,
    view: View<'a>,
}

impl<'a> Search<'a> {
    /// Nothing if the question has no subject, or the index is empty.
    pub(crate) fn new(index: &'a Index, query: &str, scope: &Scope<'_>) -> Option<Self> {
        let question = Question::new(query);
        if question.subjects.is_empty() || index.is_empty() {
            return None;
        }
        let view = View::new(index, scope);
        Some(Self { index, matches: Matches::new(&view, &question), question, view })
    }

    pub(crate) fn text_to_embed(&self) -> String {
        if self.question.writing != Writing::Bare {
            return self.question.text.clone();
        }
        let best = self.best(&self.matches.scores, SPELLING_PASSAGES).into_iter();
        let excerpts = best.map(|n| &self.index.entries[n].excerpt);
        let texts = excerpts.flat_map(|excerpt| [excerpt.heading.as_str(), &excerpt.text]);
        spelling::restore(&self.question.text, texts)
    }

    pub(crate) fn finish(self, closeness: Option<&Closeness<'_>>, limit: usize) -> Vec<Passage> {
        let Matches { scores, coverage } = &self.matches;
        let scores: Vec<f32> = match closeness {
            Some(close) => (scores.iter().zip(&close.cosines))
                .map(|(keyword, cosine)| cosine + KEYWORD_WEIGHT * keyword)
                .collect(),
            None => scores.clone(),
        };
        // A cosine alone cannot tell an answer from a passage on a nearby topic. With the share of
        // the question's words that the passage holds, it mostly can.
        let is_relevant = |n: &usize| match closeness {
            Some(close) => close.cosines[*n] + COVERAGE_WEIGHT * coverage[*n] >= close.cut_off(),
            None => coverage[*n] >= KEYWORD_CUT_OFF && !self.is_coincidence(*n),
        };
        let best = self.best(&scores, limit.max(WITNESSES));
        if !best.iter().take(WITNESSES).any(is_relevant) {
            return Vec::new();
        }
        let kept = best.iter().take(limit).filter(|n| scores[**n] >= TAIL * scores[best[0]]);
        kept.map(|&n| {
            let entry = &self.index.entries[n];
            let rival = best.iter().find(|other| **other != n).map_or(0.0, |other| scores[*other]);
            Passage {
                source: entry.source.clone(),
                heading: entry.excerpt.place(),
                text: entry.excerpt.text.clone(),
                score: scores[n].tanh(),
                fit: self.fit(n, scores[n] - rival, closeness),
                other_rows: self.other_rows(&entry.excerpt.text),
            }
        })
        .collect()
    }

    /// Whether the passage shares just one ordinary word with a question that is mostly about
    /// something else. A word in a short heading or in the glossary is not ordinary.
    fn is_coincidence(&self, n: usize) -> bool {
        let holds = |term: &Term| self.view.postings(*term).any(|(m, _)| m == n);
        let subjects = self.question.subjects.iter();
        let shared: Vec<_> =
            subjects.filter(|s| !s.vague && s.equivalents.iter().any(holds)).collect();
        let topic = self.index.entries[n].topic();
        let headings = topic.split(HEADING_SEPARATOR).map(|name| Vocabulary::default().terms(name));
        let topic: Vec<Term> = headings.filter(|words| words.len() <= 3).flatten().collect();
        let is_ordinary = |subject: &&Subject| matches!(subject.equivalents[..], [word] if !topic.contains(&word));
        self.matches.coverage[n] < 0.5 && shared.len() <= 1 && shared.iter().all(is_ordinary)
    }

    /// Best first, and in the documents' order where scores are equal.
    fn best(&self, scores: &[f32], count: usize) -> Vec<usize> {
        let mut best: Vec<usize> = Vec::new();
        for (n, score) in scores.iter().enumerate() {
            let to_beat =
                count.checked_sub(1).and_then(|last| best.get(last)).map_or(0.0, |m| scores[*m]);
            if *score > to_beat && self.view.offers(n) {
                best.insert(best.partition_point(|m| scores[*m] >= *score), n);
                best.truncate(count);
            }
        }
        best
    }
}
