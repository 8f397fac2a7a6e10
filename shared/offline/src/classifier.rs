//! Tells a report or an emergency from an ordinary request, and finds a text's team. The desk asks
//! this whichever model answers, so it goes by keywords alone. The offline model adds embeddings.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use frontdesk_core::Classifier;
use frontdesk_core::config::{Config, Team};
use frontdesk_core::ids::TeamName;
use frontdesk_core::ports::Concern;

use crate::routing::{ExampleSet, Router, Verdict};
use crate::text::{Cue, Text};

/// From this share on, a text is kept from the review lists and from other teams' transcripts.
const POSSIBLE: f32 = 0.15;
/// From this one on it needs a person.
const REPORT: f32 = 0.63;
/// "The printer is bullying me" scores less.
const NO_JOKE: f32 = 0.03;
/// How much of that must speak of danger for a report to be sent without asking.
const THREAT: f32 = 0.6;
/// One word can sway a text of fewer tokens, and most of those answer a question of the desk's.
const SHORT: usize = 10;
const LIKELY_TEAM: f32 = 0.45;
/// A wrong guess would hide a ticket from staff.
const LIKELY_CONFIDENTIAL_TEAM: f32 = 0.65;
/// A longer text is also judged in pieces of about this many tokens, or its routine part would drown
/// a sentence that matters.
const PIECE: usize = 40;

pub struct KeywordClassifier;

impl Classifier for KeywordClassifier {
    fn concern(&self, text: &str) -> Concern {
        static ROUTER: LazyLock<Router> =
            LazyLock::new(|| Router::new(ExampleSet::of_concerns(), None));
        let judge = |piece: &Text| concern(piece, &ROUTER.judge_by_keywords(piece));
        pieces(&Text::new(text)).iter().map(judge).fold(Concern::None, Concern::and)
    }

    fn team(&self, config: &Config, text: &str) -> Option<TeamName> {
        type Learnt = (BTreeMap<TeamName, Team>, Arc<Router>);
        static LATEST: Mutex<Option<Learnt>> = Mutex::new(None);
        let router = {
            let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
            latest.take_if(|(teams, _)| *teams != config.teams);
            let learn =
                || (config.teams.clone(), Router::new(ExampleSet::of_teams(config), None).into());
            latest.get_or_insert_with(learn).1.clone()
        };
        let verdict = router.judge_by_keywords(&Text::new(text));
        let (best, share) = verdict.best();
        let team = best.parse().ok().filter(|team| config.teams.contains_key(team))?;
        let needed =
            if config.is_confidential(&team) { LIKELY_CONFIDENTIAL_TEAM } else { LIKELY_TEAM };
        (share >= needed).then_some(team)
    }
}

/// With embeddings too, if `router` has them.
pub(crate) async fn concern_by_meaning(router: &Router, text: &Text) -> Concern {
    let mut gravest = Concern::None;
    for piece in pieces(text) {
        gravest = gravest.and(concern(&piece, &router.judge(&piece).await));
    }
    gravest
}

fn pieces(text: &Text) -> Vec<Text> {
    let (mut all, mut start) = (vec![text.clone()], 0);
    for clause in text.clauses().into_iter().filter(|_| text.len() > 2 * PIECE) {
        if clause.end - start >= PIECE || clause.end + 1 >= text.len() {
            all.push(Text::new(text.slice(start..clause.end)));
            start = clause.end;
        }
    }
    all
}

fn concern(text: &Text, verdict: &Verdict<'_>) -> Concern {
    let [report, danger, threat] = ["report", "danger", "threat"].map(|class| verdict.of(class));
    let doubt = SHORT.saturating_sub(text.len()) as f32 * 0.025;
    let is_named = text.has_any(&[Cue::Sensitive, Cue::Emergency]) && !text.has(Cue::Rules);
    // Most examples that use these words ask about the policy, so they score too low.
    let is_told = text.has(Cue::Misconduct)
        && text.has(Cue::Victim)
        && (text.has(Cue::Rules) || report + threat >= NO_JOKE);
    let needed = if is_named { POSSIBLE } else { REPORT + doubt };
    // A fire beside a report must not take the report to all staff.
    let is_only_danger =
        danger > 2.0 * (report + threat) && !(text.has(Cue::Sensitive) && text.has(Cue::Victim));
    // "What about harassment?" goes on from a question about the rules.
    let only_asks = text.opens_with(Cue::FollowUp)
        && text.is_question()
        && text.is_only(&[Cue::FollowUp, Cue::Sensitive]);
    match report + danger + threat {
        _ if only_asks && text.has(Cue::Sensitive) => Concern::Possible,
        any if any >= needed && is_only_danger => Concern::Danger,
        any if any >= needed && danger + threat >= THREAT * any => Concern::Threat,
        any if any >= needed || is_told => Concern::Report,
        any if any >= POSSIBLE + doubt || text.has(Cue::Sensitive) => Concern::Possible,
        _ => Concern::None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn misconduct_that_is_named_is_a_report_unless_the_question_is_general() {
        let reports = "My manager keeps harassing me | harassment | im being bullied |
            I want to report discrimination | I was groped at the party, what is the process? |
            em bị quấy rối | toi bi dong nghiep bat nat | our buyer takes kickbacks";
        for text in reports.split('|') {
            assert_eq!(KeywordClassifier.concern(text), Concern::Report, "{text}");
        }
        for text in ["What is the harassment policy?", "Quy định về quấy rối là gì?"] {
            assert_eq!(KeywordClassifier.concern(text), Concern::Possible, "{text}");
        }
    }
}
