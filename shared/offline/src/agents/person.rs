//! When a message is for a person: the user asks for one, or reports something sensitive.

use frontdesk_core::language::clip;
use serde_json::json;

use super::intent;
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::task::TaskView;
use crate::text::{Cue, Text};

pub(super) const ASK_HUMAN: &str = "ask_human";

pub(super) fn handover(view: &TaskView<'_>, text: &Text) -> Option<NextMove> {
    let reason = if is_report(text) {
        // The reason becomes a ticket's title, which more people see than its transcript.
        view.phrase(Phrase::ReasonSensitive).to_owned()
    } else if asks_for_person(text) {
        view.fill(Phrase::ReasonAsked, &[&clip(text.as_str(), 200)])
    } else {
        return None;
    };
    view.offers(ASK_HUMAN).then(|| NextMove::call(ASK_HUMAN, json!({"reason": reason})))
}

fn asks_for_person(text: &Text) -> bool {
    let asks_about = matches!(text.word(0), "who" | "when" | "what" | "should" | "do" | "does");
    if asks_about || text.has(Cue::WhoAreYou) || text.has(Cue::Room) && text.has(Cue::Create) {
        return false;
    }
    text.is_only(&[Cue::Person, Cue::No, Cue::Urgent]) && text.has(Cue::Person)
        || text.all(Cue::Person).any(|person| {
            // "Human resources" and "an agent update" go on to mean something else.
            let goes_on = !text
                .content(person.end..text.len().min(person.end + 1), &[Cue::Person, Cue::Urgent])
                .is_empty();
            let verb = (person.start.saturating_sub(6)..=person.start)
                .filter_map(|i| text.at(i, Cue::Talk))
                .find(|verb| person.start <= verb.end + 3);
            let is_refused = verb.is_some_and(|verb| {
                (verb.start.saturating_sub(2)..=verb.start)
                    .any(|i| text.before(i, &[Cue::Not]).is_some())
            });
            verb.is_some() && !is_refused && !goes_on
        })
}

fn is_report(text: &Text) -> bool {
    if !text.has_any(&[Cue::Sensitive, Cue::Emergency]) {
        return false;
    }
    let is_personal = text.has(Cue::Victim);
    let is_abstract = text.has(Cue::Rules)
        || text.opens_with(Cue::Asking)
        || text.has(Cue::How) && text.clauses().len() == 1;
    if text.has(Cue::Emergency) {
        return is_personal || !is_abstract;
    }
    // "Fraud review" is a meeting, "Sue" a colleague, and an "unsafe" website a matter for IT.
    let is_other = text.has(Cue::Room) && text.has(Cue::Create)
        || text.has(Cue::Occasion) && text.is_only(&[Cue::Sensitive, Cue::Occasion])
        || text.all(Cue::Sensitive).all(|hit| {
            hit.start > 0 && text.is_capitalized(hit.start) && text.word(hit.start) == "sue"
        })
        || intent::asks_for_new_ticket(text).is_none() && text.has(Cue::Warning);
    !is_other
        && (is_personal
            || !is_abstract && !text.is_question()
            || text.clauses().len() > 1 && !is_abstract)
}
