//! Whether a passage answers a question, and which of its rows does. A language model judges that
//! for itself. The offline model quotes by it.

use super::question::Subject;
use super::{Closeness, Search};
use crate::markup::{self, Line};
use crate::terms::{Term, Vocabulary, pairs};

/// Of a logistic regression, fitted to casual questions of which half have no answer.
struct Weights {
    constant: f32,
    cosine: f32,
    coverage: f32,
    /// For its lead over the next passage, up to `ample_lead`.
    lead: f32,
    ample_lead: f32,
    /// For a subject of the question in its headings.
    heading: f32,
    /// For each subject that the glossary knows and no document mentions.
    missing: f32,
}

const BY_MEANING: Weights = Weights {
    constant: -4.6,
    cosine: 5.8,
    coverage: 2.55,
    lead: 3.35,
    ample_lead: 0.3,
    heading: 0.7,
    missing: -0.4,
};
const BY_KEYWORD: Weights = Weights {
    constant: -2.95,
    cosine: 0.0,
    coverage: 2.8,
    lead: 1.45,
    ample_lead: 0.6,
    heading: 1.75,
    missing: -0.5,
};

impl Search<'_> {
    /// Of passage `n`, which scores `lead` more than any other.
    pub(super) fn fit(&self, n: usize, lead: f32, closeness: Option<&Closeness<'_>>) -> f32 {
        let cosine = closeness.filter(|close| close.is_measured()).map(|close| close.cosines[n]);
        let weights = if cosine.is_some() { BY_MEANING } else { BY_KEYWORD };
        let holders = |term: Term| self.view.postings(term).map(|(passage, _)| passage);
        let subjects = || self.question.subjects.iter().filter(|subject| !subject.vague);
        let mut wanted = subjects().flat_map(|subject| &subject.equivalents);
        let is_titled = wanted.any(|term| holders(term.in_heading()).any(|it| it == n));
        let is_missing = |Subject { equivalents, .. }: &&Subject| {
            equivalents.len() > 1 && equivalents.iter().all(|term| holders(*term).next().is_none())
        };
        let odds = weights.constant
            + weights.cosine * cosine.unwrap_or(0.0)
            + weights.coverage * self.matches.coverage[n].min(1.0)
            + weights.lead * lead.clamp(0.0, weights.ample_lead)
            + weights.heading * f32::from(is_titled)
            + weights.missing * subjects().filter(is_missing).take(3).count() as f32;
        1.0 / (1.0 + (-odds).exp())
    }

    /// The lines of a table's rows whose first cell holds less of the question than another row's.
    pub(super) fn other_rows(&self, text: &str) -> Vec<usize> {
        let held = |(line, row): (usize, Line<'_>)| {
            let Line::Row { cells, .. } = row else { return None };
            let mut terms = Vocabulary::default().terms(cells.first()?);
            terms.extend(Vec::from_iter(pairs(&terms)));
            let is_held = |it: &&Subject| it.equivalents.iter().any(|term| terms.contains(term));
            Some((
                line,
                self.question.subjects.iter().filter(|it| !it.vague).filter(is_held).count(),
            ))
        };
        let rows: Vec<(usize, usize)> = markup::lines(text).into_iter().filter_map(held).collect();
        let most = rows.iter().map(|(_, held)| *held).max().unwrap_or(0);
        rows.into_iter().filter(|(_, held)| *held < most).map(|(line, _)| line).collect()
    }
}
