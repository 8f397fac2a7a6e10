//! The FAQ agent: it answers by quoting the best passages, or says that none answers.

use std::collections::BTreeSet;

use frontdesk_core::language::clip;
use serde_json::{Value, json};

use super::quote::{answering, name, nearest, quote};
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::task::{TaskView, field, items};
use crate::text::{Cue, Text};

pub(super) const SEARCH: &str = "search_policies";

/// Characters quoted from one passage.
const BUDGET: usize = 520;
/// The share of the first passage's score that a second needs: from the same page, or from another.
const CLOSE: f64 = 0.9;
const TIED: f64 = 0.98;

pub(super) fn search(tool: &str, question: &Text) -> NextMove {
    NextMove::call(tool, json!({"query": clip(question.as_str(), 400)}))
}

pub(super) async fn step(view: &TaskView<'_>) -> NextMove {
    let Some(heard) = view.question() else { return NextMove::default() };
    let searched = view.result(SEARCH).map(|result| &result.content);
    let (found, passages) = match (view.retrieved(), searched) {
        (Some((query, _)), None) if may_change_subject(query, &heard.text) => {
            return search(SEARCH, &heard.text);
        }
        (Some((query, joint)), Some(alone)) if may_change_subject(query, &heard.text) => {
            (joint, for_follow_up(joint, alone, &heard.text))
        }
        (_, Some(found)) | (Some((_, found)), None) => (found, answering(found)),
        (None, None) => return search(SEARCH, &heard.text),
    };
    let Some(&first) = passages.first() else {
        let cause = found["message"].as_str().unwrap_or(view.phrase(Phrase::NoAnswer));
        let offer = view.has_tickets().then(|| view.phrase(Phrase::OfferTicket).to_owned());
        let parts = [Some(cause.to_owned()), nearest(view, found), offer];
        return NextMove::say(Vec::from_iter(parts.into_iter().flatten()).join(" "));
    };
    let score = |passage: &Value| passage["score"].as_f64().unwrap_or_default();
    let second = passages.get(1).copied().filter(|second| {
        score(second) >= CLOSE * score(first)
            && (second["source"] == first["source"] || score(second) >= TIED * score(first))
            && field(second, "text") != field(first, "text")
    });
    let mut quotes = Vec::new();
    for passage in [first].into_iter().chain(second) {
        quotes.push(quote(view, Phrase::Answer, passage, &heard.text, BUDGET).await);
    }
    NextMove::say(quotes.join("\n\n"))
}

fn subject(follow_up: &Text) -> BTreeSet<String> {
    follow_up.terms(&[Cue::FollowUp])
}

/// The desk searches for a follow-up together with the question before it, whose words can drown
/// out the new subject of "what about sick leave?".
fn may_change_subject(query: &str, heard: &Text) -> bool {
    let is_joined = query.strip_suffix(heard.as_str()).is_some_and(|lead| !lead.is_empty());
    is_joined && !heard.has(Cue::Pronoun) && !subject(heard).is_empty()
}

/// What the follow-up finds alone, as far as it also fits the earlier question. If none of it does,
/// it has a new subject, unless it is a single word that heads no passage.
fn for_follow_up<'a>(joint: &'a Value, alone: &'a Value, follow_up: &Text) -> Vec<&'a Value> {
    let (near, alone) = (items(joint, "passages"), answering(alone));
    let fits = |own: &&Value| near.iter().any(|other| other["text"] == own["text"]);
    let subject = subject(follow_up);
    let is_new = |best: &&Value| {
        subject.len() > 1 || !Text::new(&name(best)).terms(&[]).is_disjoint(&subject)
    };
    match alone.iter().copied().filter(fits).collect::<Vec<_>>() {
        both if !both.is_empty() => both,
        _ if alone.first().is_some_and(is_new) => alone,
        _ => answering(joint),
    }
}
