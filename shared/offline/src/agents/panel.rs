//! A panel's reviewer. It cannot weigh arguments: it joins the members' answers, and calls a person
//! when two of them give different figures in much the same words.

use std::collections::BTreeSet;

use frontdesk_core::transcript::{Answer, Event};
use serde_json::json;

use super::person::ASK_HUMAN;
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::task::TaskView;
use crate::text::Text;

/// `None` unless a panel has answered.
pub(super) fn review(view: &TaskView<'_>) -> Option<NextMove> {
    let answers = view.since_heard().find_map(|event| match event {
        Event::Consulted { answers } => Some(answers),
        _ => None,
    })?;
    let mut kept: Vec<(Claim, String)> = Vec::new();
    for (answer, text) in answers.iter().zip(Answer::marked(answers)) {
        let declines = |text: &String| {
            [Phrase::NoAnswer, Phrase::NoSteps, Phrase::CannotDo]
                .iter()
                .any(|phrase| phrase.is_in(text))
        };
        let Some(text) = text.filter(|text| !declines(text)) else { continue };
        let claim = Claim::of(answer);
        if kept.iter().any(|(other, _)| claim.contradicts(other)) {
            return Some(NextMove::call(
                ASK_HUMAN,
                json!({"reason": view.phrase(Phrase::ReasonDisagreement)}),
            ));
        }
        if kept.iter().all(|(other, _)| claim != *other) {
            kept.push((
                claim,
                text.trim_end_matches(view.phrase(Phrase::AskHelped)).trim_end().to_owned(),
            ));
        }
    }
    let texts: Vec<String> = kept.into_iter().map(|(_, text)| text).collect();
    Some(if texts.is_empty() {
        NextMove::say(view.phrase(Phrase::NoAnswer))
    } else {
        NextMove::conclude(texts.join("\n\n"))
    })
}

/// The words and figures of the sentence that an answer rests on.
#[derive(PartialEq)]
struct Claim {
    words: BTreeSet<String>,
    figures: BTreeSet<String>,
}

impl Claim {
    fn of(answer: &Answer) -> Self {
        let quote = answer.citations.first().map(|citation| &citation.quote);
        let terms = Text::new(quote.or(answer.text.as_ref()).map_or("", String::as_str)).terms(&[]);
        let (figures, words) =
            terms.into_iter().partition(|term| term.starts_with(|c: char| c.is_ascii_digit()));
        Self { words, figures }
    }

    fn contradicts(&self, other: &Self) -> bool {
        let shared = self.words.intersection(&other.words).count();
        let is_alike = 2 * shared >= self.words.len().min(other.words.len()).max(1);
        is_alike
            && !self.figures.is_subset(&other.figures)
            && !other.figures.is_subset(&self.figures)
    }
}
