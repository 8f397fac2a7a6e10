//! The IT agent: it quotes steps, asks whether they helped, and offers a ticket when they did not.

use frontdesk_core::ports::NO_SUGGESTION;
use frontdesk_core::transcript::{Event, Outcome};
use serde_json::{Value, json};

use super::faq::{SEARCH, search};
use super::quote::{answering, quote};
use super::security::Incident;
use super::{ask, intent};
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::read::answer;
use crate::task::{Heard, TaskView, items};
use crate::text::{Cue, Text};

const SEARCH_WEB: &str = "search_web";

/// Steps are of use only whole.
const PAGE_BUDGET: usize = 1_000;
const WEB_BUDGET: usize = 500;

pub(super) async fn step(view: &TaskView<'_>) -> NextMove {
    let Some(heard) = view.question() else { return NextMove::default() };
    if view.is_resumed() {
        let last_said = view.since_heard().find_map(|event| match event {
            Event::Said { text, .. } => Some(text),
            _ => None,
        });
        // Someone who moves on after reading the steps is not pressed for an answer.
        let is_open = |question: &Phrase| {
            last_said.is_some_and(|said| question.is_in(said) && !Phrase::Resuming.is_in(said))
        };
        return match [Phrase::AskUrgentTicket, Phrase::AskTicket, Phrase::AskSymptom]
            .into_iter()
            .find(is_open)
        {
            Some(question) => ask(view, question, &[]),
            None => NextMove::leave(Outcome::Done, "the user moved on"),
        };
    }
    let incident = Incident::told_in(&heard.text);
    if let Some(step) = reaction(view, heard).filter(|_| incident.is_none()) {
        return step;
    }
    if heard.text.is_only(&[Cue::Vague, Cue::Asking]) {
        return ask(
            view,
            if heard.answers(Phrase::AskSymptom) { Phrase::AskTicket } else { Phrase::AskSymptom },
            &[],
        );
    }
    advise(view, &heard.text, incident).await
}

/// The step after an answer to "did that help?" or "shall I open a ticket?".
fn reaction(view: &TaskView<'_>, heard: &Heard<'_>) -> Option<NextMove> {
    let text = &heard.text;
    let was_advised = view
        .recent()
        .any(|entry| entry.agent == *"it" && matches!(entry.event, Event::Said { .. }));
    if heard.is_request && was_advised && text.has(Cue::Failed) && !tells_problem(text) {
        return Some(NextMove::say(view.phrase(Phrase::AskTicket)));
    }
    if heard.is_request || heard.answers(Phrase::AskSymptom) {
        return None;
    }
    let offered = heard.answers(Phrase::AskTicket)
        || heard.answers(Phrase::AskUrgentTicket)
        || !heard.answers(Phrase::AskHelped) && Text::new(heard.after).has(Cue::Ticket);
    let has_failed = text.has(Cue::Failed);
    let is_solved = text.has(Cue::Solved) && !has_failed;
    let wants_ticket = intent::asks_for_new_ticket(text).is_some();
    let say = |phrase| Some(NextMove::say(view.phrase(phrase)));
    match answer(text) {
        _ if wants_ticket => Some(pass_on(view)),
        _ if is_solved => say(Phrase::Solved),
        Some(true) if offered => Some(pass_on(view)),
        Some(false) if offered => say(Phrase::NoTicket),
        Some(false) => say(Phrase::AskTicket),
        _ if text.has(Cue::Cannot) && heard.answers(Phrase::AskHelped) => say(Phrase::AskTicket),
        _ if has_failed && !tells_problem(text) => say(Phrase::AskTicket),
        _ if !text.is_only(&[Cue::Yes, Cue::Goodbye]) => None,
        Some(true) if !matches!(text.word(0), "ok" | "okay") => say(Phrase::Solved),
        _ => say(Phrase::Acknowledged),
    }
}

/// Whether a message tells a problem, as opposed to saying how the steps for one went.
fn tells_problem(text: &Text) -> bool {
    let closing = [Cue::Vague, Cue::Failed, Cue::Solved, Cue::Ticket, Cue::Create, Cue::Attempt];
    let is_report = answer(text).is_some() || text.has(Cue::Attempt) && text.has(Cue::Failed);
    let cannot_follow = text.has(Cue::Cannot) && !text.has(Cue::Fault);
    !(is_report || cannot_follow || text.is_only(&closing))
}

async fn advise(view: &TaskView<'_>, problem: &Text, incident: Option<Incident>) -> NextMove {
    let [web, searched] =
        [SEARCH_WEB, SEARCH].map(|tool| view.result(tool).map(|result| &result.content));
    // The desk searches for a later message together with the first, which may be another problem.
    let retrieved = view.retrieved().filter(|(query, _)| *query == problem.as_str());
    let Some(pages) = searched.or(retrieved.map(|(_, found)| found)) else {
        return search(SEARCH, problem);
    };
    let page = match incident {
        Some(incident) => items(pages, "passages").iter().find(|it| incident.is_subject_of(it)),
        None => answering(pages).first().copied(),
    };
    let was_quoted = |page: &Value| {
        view.recent().filter(|entry| entry.task == view.data.task).any(|entry| {
            matches!(&entry.event, Event::Said { citations, .. }
                if citations.iter().any(|cited| page["text"] == cited.passage))
        })
    };
    if page.is_some_and(was_quoted) && incident.is_none() {
        return NextMove::say(view.phrase(Phrase::AskTicket));
    }
    if web.is_none() && incident.is_none() && view.offers(SEARCH_WEB) {
        return search(SEARCH_WEB, problem);
    }
    // The company's own page knows its VPN and its printers better than the web does.
    let mut parts = Vec::new();
    if let Some(page) = page {
        parts.push(quote(view, Phrase::ItPages, page, problem, PAGE_BUDGET).await);
    }
    for result in items(web.unwrap_or(&Value::Null), "results").iter().take(2) {
        parts.push(quote(view, Phrase::ItWeb, result, problem, WEB_BUDGET).await);
    }
    parts.push(match incident {
        Some(_) => view.phrase(Phrase::AskUrgentTicket).into(),
        None if !parts.is_empty() => view.phrase(Phrase::AskHelped).into(),
        None => format!("{} {}", view.phrase(Phrase::NoSteps), view.phrase(Phrase::AskTicket)),
    });
    NextMove::say(parts.join("\n\n"))
}

/// For staff: the page that answers a ticket, if one does.
pub(crate) async fn suggest(view: &TaskView<'_>) -> NextMove {
    if let Some(Event::Retrieved { query, result }) = view.recent().next().map(|entry| &entry.event)
        && let Some(page) = answering(result).first()
    {
        return NextMove::say(
            quote(view, Phrase::Answer, page, &Text::new(query), PAGE_BUDGET).await,
        );
    }
    NextMove::call(NO_SUGGESTION, json!({}))
}

/// The problem that IT was last told, and its position in the transcript.
pub(super) fn problem<'a>(view: &TaskView<'a>) -> Option<(u64, &'a str)> {
    let own = view.recent().filter(|entry| entry.agent == *"it");
    let told = own.filter_map(|entry| Some((entry.position, entry.event.request()?)));
    let mut earlier = told.clone().skip(1);
    earlier.find(|(_, text)| tells_problem(&Text::new(text))).or(told.last())
}

/// Hands the problem back for a ticket, with what was tried.
fn pass_on(view: &TaskView<'_>) -> NextMove {
    let (told_at, told) = problem(view).unwrap_or_default();
    let citations = view.data.entries.iter().flat_map(|entry| match &entry.event {
        Event::Said { citations, .. } if entry.position > told_at && entry.agent == *"it" => {
            &citations[..]
        }
        _ => &[],
    });
    let mut tried: Vec<&str> = citations
        .map(|cited| if cited.heading.is_empty() { &*cited.source } else { &*cited.heading })
        .collect();
    tried.dedup();
    let mut note = match tried.is_empty() {
        true => view.phrase(Phrase::TriedNothing).to_owned(),
        false => view.fill(Phrase::Tried, &[&tried.join("; ")]),
    };
    let closing =
        [Cue::Yes, Cue::No, Cue::Failed, Cue::Ticket, Cue::Create, Cue::Vague, Cue::Solved];
    let adds_detail = |heard: &&Heard<'_>| {
        heard.text.content(0..heard.text.len(), &closing).len() > 1 && told != heard.text.as_str()
    };
    for heard in view.heard().filter(adds_detail) {
        note = format!("{note}\n\"{}\"", heard.text.as_str());
    }
    if view.heard().any(|heard| heard.answers(Phrase::AskUrgentTicket)) {
        note = format!("{} {note}", view.phrase(Phrase::Urgent));
    }
    NextMove::pass("ticket", told, &note)
}
