//! How well each passage matches a question's words.

use super::question::{Question, Subject};
use super::view::View;
use crate::terms::pairs;

/// Weights beside the question's own words, which have 1.
const EQUIVALENT_WEIGHT: f32 = 0.9;
/// On top of BM25, where one more mention adds little: a page about a subject should beat one that
/// mentions it in passing.
const HEADING_WEIGHT: f32 = 0.5;
const PHRASE_WEIGHT: f32 = 0.5;
const FILLER_WEIGHT: f32 = 0.3;
/// In a handful of passages every word is common, which must not make it count for nothing.
const FEWEST_PASSAGES: usize = 50;
/// A long message says much that no passage repeats, so this many rare words cover any question.
const AMPLE_SUBJECTS: f32 = 5.0;

/// Both lists have a number for each passage.
pub(super) struct Matches {
    /// BM25, scaled so that holding each of the question's subjects once gives about 1.
    pub scores: Vec<f32>,
    /// The share of the question's subjects that the passage holds, weighted by their rarity.
    pub coverage: Vec<f32>,
}

impl Matches {
    pub(super) fn new(view: &View<'_>, question: &Question) -> Self {
        let (all, count) = (view.passages(), view.open_passages());
        let mut matches = Self { scores: vec![0.0; all], coverage: vec![0.0; all] };
        let (mut full_score, mut full_coverage) = (0.0, 0.0);
        let mut scratch = vec![(0.0, 0.0); all];
        for subject in &question.subjects {
            let (score, coverage) = matches.add(view, subject, &mut scratch);
            full_score += score;
            full_coverage += coverage;
        }
        let filler = question.filler.iter().map(|term| (*term, FILLER_WEIGHT));
        // "What is the leave policy?" is about the page "Leave" more than the page "Parental leave".
        let phrases = pairs(&question.terms).chain([question.as_title()]);
        for (term, weight) in phrases.map(|phrase| (phrase, PHRASE_WEIGHT)).chain(filler) {
            let weight = weight * rarity(view.holders(term), count);
            view.postings(term)
                .for_each(|(passage, strength)| matches.scores[passage] += weight * strength);
        }
        let ample = AMPLE_SUBJECTS * rarity(0, count.max(FEWEST_PASSAGES));
        scale(&mut matches.scores, full_score);
        scale(&mut matches.coverage, f32::min(full_coverage, ample));
        matches
    }

    /// A passage scores by the subject's own words or by its best equivalent, whichever is more.
    /// Returns the score and coverage of holding it once. `scratch` is zero before and after.
    fn add(
        &mut self,
        view: &View<'_>,
        subject: &Subject,
        scratch: &mut [(f32, f32)],
    ) -> (f32, f32) {
        let count = view.open_passages();
        let importance = if subject.vague { FILLER_WEIGHT } else { 1.0 };
        let mut holders = 0;
        for (passage, strength) in subject.equivalents.iter().flat_map(|t| view.postings(*t)) {
            let (_, equivalent) = &mut scratch[passage];
            holders += usize::from(*equivalent == 0.0);
            *equivalent = equivalent.max(strength);
        }
        for &term in &subject.terms {
            let weight = importance * rarity(view.holders(term), count);
            view.postings(term)
                .for_each(|(passage, strength)| scratch[passage].0 += weight * strength);
        }
        let words = importance * subject.terms.len() as f32;
        let score = words * rarity(holders, count);
        let coverage = words * rarity(holders, count.max(FEWEST_PASSAGES));
        for ((found, total), covered) in
            scratch.iter_mut().zip(&mut self.scores).zip(&mut self.coverage)
        {
            let (own, equivalent) = std::mem::take(found);
            *total += own.max(EQUIVALENT_WEIGHT * score * equivalent);
            *covered += if equivalent > 0.0 { coverage } else { 0.0 };
        }
        let titled = subject.equivalents.iter().flat_map(|term| view.postings(term.in_heading()));
        let mut titled: Vec<usize> = titled.map(|(passage, _)| passage).collect();
        titled.sort_unstable();
        titled.dedup();
        titled.into_iter().for_each(|passage| self.scores[passage] += HEADING_WEIGHT * score);
        (score, coverage)
    }
}

/// BM25's inverse document frequency.
fn rarity(holders: usize, passages: usize) -> f32 {
    (1.0 + ((passages - holders) as f32 + 0.5) / (holders as f32 + 0.5)).ln()
}

fn scale(values: &mut [f32], full: f32) {
    let factor = if full > 0.0 { 1.0 / full } else { 0.0 };
    values.iter_mut().for_each(|value| *value *= factor);
}
