//! Splits a message that asks for several things into one request for each.

use std::ops::Range;

use super::context::Task;
use crate::agents::intent;
use crate::read::Reader;
use crate::routing::{NONE, Verdict};
use crate::task::TaskView;
use crate::text::{Cue, Text};

/// A longer message is one story, not a list of requests.
const CLAUSES: usize = 10;
/// How sure the router must be that a clause starts a request of its own.
const SURE: f32 = 0.6;

struct Part<'a> {
    tokens: Range<usize>,
    /// `None` while no clause in it has asked for anything.
    agent: Option<&'a str>,
    /// It says outright what to do, as "open a ticket" does and "my mouse is broken" does not.
    outright: bool,
}

/// Drops the first clause of "don't open a ticket, just tell me how".
pub(super) fn without_refusals(text: Text) -> Text {
    let refuses = text.at(0, Cue::Not).is_some_and(|not| {
        text.at(not.end, Cue::Create).is_some_and(|verb| text.at(verb.start, Cue::Want).is_none())
    });
    match text.clauses().get(1) {
        Some(rest) if refuses => Text::new(text.slice(rest.start..text.len())),
        _ => text,
    }
}

pub(super) async fn split<'a>(
    view: &TaskView<'a>,
    text: &Text,
    whole: &Verdict<'a>,
) -> Vec<Task<'a>> {
    let clauses = text.clauses();
    if !(2..=CLAUSES).contains(&clauses.len()) {
        return Vec::new();
    }
    let mut parts: Vec<Part<'a>> = Vec::new();
    for tokens in clauses {
        let clause = Text::new(text.slice(tokens.clone()));
        let repeated = parts.last().filter(|last| {
            last.outright
                && clause.opens_with(Cue::Another)
                && !clause.has_any(&[Cue::Room, Cue::Ticket])
        });
        let (agent, outright) = match repeated {
            Some(last) => (last.agent, Some(true)),
            None => request_in(view, &clause, whole).await.unzip(),
        };
        let next = Part { tokens, agent, outright: outright.unwrap_or(false) };
        match parts.last_mut() {
            Some(last) if belongs(last, &next) => {
                last.tokens.end = next.tokens.end;
                if last.agent.is_none() || next.outright {
                    (last.agent, last.outright) = (next.agent, next.outright);
                }
            }
            _ => parts.push(next),
        }
    }
    // IT keeps the floor until it hears whether its steps helped, which would hold up the rest.
    parts.sort_by_key(|part| part.agent == Some("it"));
    parts
        .into_iter()
        .filter_map(|part| Some((part.agent?, text.slice(part.tokens).to_owned())))
        .collect()
}

/// A problem and the request for a ticket are one task, in either order.
fn belongs(last: &Part<'_>, next: &Part<'_>) -> bool {
    match (last.agent, next.agent) {
        (None, _) | (_, None) => true,
        (Some("it"), Some("ticket")) | (Some("ticket"), Some("it")) => true,
        (Some(a), Some(b)) => a == b && !(last.outright && next.outright),
    }
}

async fn request_in<'a>(
    view: &TaskView<'a>,
    clause: &Text,
    whole: &Verdict<'a>,
) -> Option<(&'a str, bool)> {
    if intent::asks_for_new_ticket(clause).is_some() {
        return Some(("ticket", true));
    }
    if clause.content(0..clause.len(), &[]).len() < 2
        && !clause.has_any(&[Cue::Room, Cue::Ticket, Cue::Booking])
    {
        return None;
    }
    let names_room = Reader::new(clause).room(&view.config.rooms).is_some();
    if names_room && clause.opens_with(Cue::Create) {
        return Some(("booking", true));
    }
    let (agent, share) = view.router.judge(clause).await.best();
    let has_verb = clause.has_any(&[Cue::Create, Cue::Cancel, Cue::Change, Cue::Track, Cue::List]);
    let asks = has_verb || clause.is_question() || clause.has(Cue::Want);
    let (stands_alone, outright) = match agent {
        NONE => (false, false),
        "booking" => {
            let named = clause.has_any(&[Cue::Room, Cue::Booking]);
            let is_elliptic = clause.has(Cue::Room) && clause.opens_with(Cue::Article);
            (
                (named || clause.has(Cue::Create))
                    && (asks || is_elliptic)
                    && !clause.has(Cue::Fault),
                named && has_verb,
            )
        }
        "ticket" => (clause.has(Cue::Ticket) && asks, has_verb),
        "it" => (clause.has(Cue::Fault) || clause.is_question(), false),
        "faq" => (
            clause.is_question(),
            clause.opens_with(Cue::Asking) && clause.has(Cue::Topic) && !clause.has(Cue::Pronoun),
        ),
        custom => {
            // The company's examples show how its requests begin: "return …", "refund …".
            let examples = view
                .config
                .agents
                .iter()
                .filter(|(name, _)| *name == custom)
                .flat_map(|(_, agent)| &agent.examples);
            let mut openings = examples
                .map(|example| Text::new(example))
                .filter(|example| !example.content(0..1, &[]).is_empty());
            (asks || openings.any(|example| example.word(0) == clause.word(0)), false)
        }
    };
    (stands_alone && share >= SURE && whole.of(agent) > 0.0).then_some((agent, outright))
}
