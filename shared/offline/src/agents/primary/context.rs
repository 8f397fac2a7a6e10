//! Messages that can be routed only by what came before them.

use frontdesk_core::language::plain_answer;
use frontdesk_core::transcript::{Entry, Event};

use super::small_talk::{agents, is_small_talk, subject};
use crate::agents::{intent, it};
use crate::phrases::Phrase;
use crate::read::{Bare, Reader, answer, position};
use crate::routing::{NONE, Verdict};
use crate::task::TaskView;
use crate::text::{Cue, Kind, Text};

/// An agent, and the request to give it.
pub(super) type Task<'a> = (&'a str, String);

/// The user accepts IT's offer of a ticket, and a language model's IT did not pass it on itself.
pub(super) fn passed_on<'a>(view: &TaskView<'a>, yielded: &Entry, text: &Text) -> Option<Task<'a>> {
    let (_, problem) = it::problem(view).filter(|_| yielded.agent == *"it" && agrees(text))?;
    Some(("ticket", problem.to_owned()))
}

fn agrees(text: &Text) -> bool {
    let asks = answer(text) == Some(true) || intent::asks_for_new_ticket(text).is_some();
    plain_answer(text.as_str()) == Some(true)
        || (asks || text.has(Cue::Ticket)) && text.is_only(&[Cue::Yes, Cue::Create, Cue::Ticket])
}

/// A yes to the ticket that was offered for a question without an answer.
pub(super) fn accepted<'a>(view: &TaskView<'a>, text: &Text) -> Option<Task<'a>> {
    let (offer, _) = last_said(view).filter(|(_, said)| Phrase::OfferTicket.is_in(said))?;
    // "Ok, thanks" only takes note.
    let takes_note = text.has(Cue::Thanks) && matches!(text.word(0), "ok" | "okay");
    let asked = message_of(view, offer).filter(|_| agrees(text) && !takes_note)?;
    Some(("ticket", view.fill(Phrase::TicketFor, &[asked])))
}

/// The message that began the turn of this entry.
fn message_of<'a>(view: &TaskView<'a>, of: &Entry) -> Option<&'a str> {
    view.recent().filter(|entry| entry.turn == of.turn).find_map(|entry| match &entry.event {
        Event::User { text } => Some(text.as_str()),
        _ => None,
    })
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
    Some((agent, message_of(view, asked)?.to_owned()))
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
        | !reader.when(&view.data.now, if acts { Bare::Hour } else { Bare::Nothing }).is_empty();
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
    // "Does that include breakfast?" is about nothing by itself.
    let points_back = likeliest == NONE && text.has(Cue::Pronoun) && !is_small_talk(text);
    let follows = match agent {
        "faq" if points_back && text.is_question() => true,
        "it" if points_back && text.has_any(&[Cue::Not, Cue::Cannot]) => true,
        "it" if text.opens_with(Cue::FollowUp) && text.is_question() => !is_elsewhere,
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
    let has_time = !reader.when(&view.data.now, Bare::Nothing).is_empty();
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
        && (reader.is_spent(&asking)
            || has_time && !text.has_any(&[Cue::Topic, Cue::Fault, Cue::Ticket]))
}
