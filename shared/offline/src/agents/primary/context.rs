//! Messages that can be routed only by what came before them.

use frontdesk_core::transcript::{Entry, Event};

use super::small_talk::{agents, subject};
use crate::agents::{intent, it};
use crate::phrases::Phrase;
use crate::read::{Bare, Reader, answer, position};
use crate::routing::{NONE, Verdict};
use crate::task::TaskView;
use crate::text::{Cue, Kind, Text};

/// An agent, and the request to give it.
pub(super) type Task<'a> = (&'a str, String);

/// IT yielded because its problem needs a ticket. The request is that problem.
pub(super) fn passed_on<'a>(
    view: &TaskView<'a>,
    yielded: &Entry,
    reason: &str,
    text: &Text,
) -> Option<Task<'a>> {
    let is_own = Phrase::Tried.is_in(reason) || Phrase::TriedNothing.is_in(reason);
    let agrees = answer(text) == Some(true) && text.len() <= 4
        || intent::asks_for_new_ticket(text).is_some();
    if yielded.agent != *"it" || !(is_own || agrees) {
        return None;
    }
    Some(("ticket", it::problem(view).map_or(reason, |(_, problem)| problem).to_owned()))
}

fn last_said<'a>(view: &TaskView<'a>) -> Option<(&'a Entry, &'a str)> {
    view.recent().filter(|entry| entry.turn != view.data.turn).find_map(|entry| {
        match &entry.event {
            Event::Said { text, .. } => Some((entry, text.as_str())),
            _ => None,
        }
    })
}

/// The answer to "is this about …?" routes the message that raised the doubt.
pub(super) fn clarified<'a>(view: &TaskView<'a>, text: &Text) -> Option<Task<'a>> {
    let (asked, question) = last_said(view).filter(|(_, said)| Phrase::AskMeant.is_in(said))?;
    let mut offered: Vec<_> = agents(view)
        .filter_map(|agent| Some((question.find(&subject(view, agent))?, agent)))
        .collect();
    offered.sort_unstable();
    let names = |agent: &&str| {
        let words = Text::new(&format!("{} {agent}", subject(view, agent))).terms(&[]);
        !words.is_disjoint(&text.terms(&[]))
            || *agent == "it"
                && text.len() <= 3
                && text.tokens().iter().any(|token| token.word == "it")
    };
    let agreed = (answer(text) == Some(true)).then_some(0);
    let by_place = position(text, offered.len()).or(agreed).and_then(|index| offered.get(index));
    let agent = agents(view)
        .filter(|_| text.len() <= 6)
        .find(names)
        .or(by_place.map(|(_, agent)| *agent))?;
    view.recent().filter(|entry| entry.turn == asked.turn).find_map(|entry| match &entry.event {
        Event::User { text } => Some((agent, text.clone())),
        _ => None,
    })
}

/// "Cancel it", "make it 4pm" or "and for interns?" goes to the agent that spoke last. So does an id.
pub(super) fn follow_up<'a>(
    view: &TaskView<'a>,
    text: &Text,
    verdict: &Verdict<'_>,
) -> Option<Task<'a>> {
    let task = |agent| Some((agent, text.as_str().to_owned()));
    if let Some(code) =
        text.first(Kind::Code).filter(|_| text.clauses().len() == 1 || verdict.best().0 == NONE)
    {
        let was_shown = |prefix: &str| {
            let id = format!("{prefix}-{}", code.to_uppercase());
            view.recent()
                .any(|entry| matches!(&entry.event, Event::Said { text, .. } if text.contains(&id)))
        };
        let is_booking = !text.has(Cue::Ticket)
            && (text.has_any(&[Cue::Booking, Cue::Room]) || was_shown("BOOKING"));
        let is_custom = !["faq", "it", "ticket", "booking", NONE].contains(&verdict.best().0);
        return if is_custom { None } else { task(if is_booking { "booking" } else { "ticket" }) };
    }
    let mut earlier = view.recent().filter(|entry| entry.turn != view.data.turn);
    let agent =
        earlier.find(|entry| entry.task.is_some() || entry.agent != *"primary")?.agent.as_str();
    let (likeliest, share) = verdict.best();
    let is_elsewhere = ![agent, NONE].contains(&likeliest) && share > 0.8;
    let acts = text.has_any(&[Cue::Cancel, Cue::Change, Cue::Track, Cue::Instead, Cue::Add]);
    let mut reader = Reader::new(text);
    let has_detail = !reader.contact().is_empty()
        | reader.counted_people().is_some()
        | reader.room(&view.config.rooms).is_some()
        | !reader.when(&view.data.now, Bare::Nothing).is_empty();
    let verbs = [
        Cue::Cancel,
        Cue::Change,
        Cue::Track,
        Cue::Instead,
        Cue::Add,
        Cue::No,
        Cue::Yes,
        Cue::Asking,
        Cue::Ordinal,
        Cue::Urgent,
        Cue::Detail,
        Cue::Longer,
        Cue::Later,
        Cue::Earlier,
        Cue::To,
        Cue::Create,
        Cue::EmailField,
        Cue::PhoneField,
    ];
    let follows = match agent {
        "booking" => {
            (acts || has_detail) && reader.is_spent(&verbs)
                || acts
                    && text.has_any(&[Cue::Note, Cue::ReasonField, Cue::Booking])
                    && !text.has(Cue::Ticket)
        }
        "ticket" => {
            acts && (reader.is_spent(&verbs)
                || text.has_any(&[Cue::Title, Cue::Description])
                || text.opens_with(Cue::Add) && !text.has(Cue::Booking))
        }
        "faq" => text.opens_with(Cue::FollowUp) && text.len() <= 10 && !is_elsewhere,
        "it" => text.has(Cue::Failed) && text.len() <= 8 && !is_elsewhere,
        _ => (text.has(Cue::Pronoun) && acts || text.opens_with(Cue::FollowUp)) && !is_elsewhere,
    };
    task(agent).filter(|_| follows)
}

/// "Is Orchid taken?": the router's examples cannot know a company's rooms.
pub(super) fn is_about_named_room(view: &TaskView<'_>, text: &Text) -> bool {
    let mut reader = Reader::new(text);
    let room = reader.room(&view.config.rooms);
    reader.counted_people();
    reader.when(&view.data.now, Bare::Nothing);
    let asking = [
        Cue::Create,
        Cue::Cancel,
        Cue::Vacant,
        Cue::Free,
        Cue::Asking,
        Cue::AskingLast,
        Cue::Occasion,
        Cue::Booking,
    ];
    view.config.rooms.iter().any(|known| Some(&known.id) == room.as_ref())
        && reader.is_spent(&asking)
}
