//! The primary assistant: it routes a message, asks what was meant, or answers small talk itself.

mod agenda;
mod context;
mod small_talk;

use frontdesk_core::transcript::{Event, Outcome};
use serde_json::json;

use super::security::Incident;
use super::ticket::{is_awaited, is_for_staff};
use super::{UPDATE_CONTEXT, intent, person, remember};
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::read::{Contact, Reader};
use crate::routing::{NONE, Verdict};
use crate::task::{TaskView, field, words_of};
use crate::text::{Cue, Text};

/// Below this share for the likeliest agent, the user is asked.
const UNSURE: f32 = 0.4;
/// An agent with less than this is not worth offering.
const PLAUSIBLE: f32 = 0.2;
const WORTH_A_SEARCH: f32 = 0.3;
/// Turning a message down takes this much.
const SURE: f32 = 0.6;

pub(super) async fn step(view: &TaskView<'_>) -> NextMove {
    let text = agenda::without_refusals(Text::new(view.message().unwrap_or_default()));
    let this_turn = || view.recent().take_while(|entry| entry.turn == view.data.turn);
    let result = |tool: &str| {
        this_turn()
            .flat_map(|entry| entry.event.calls())
            .find(|(call, _)| call.name == tool)
            .map(|(_, result)| result)
    };

    if result(person::ASK_HUMAN).is_some() {
        return NextMove::say(view.phrase(Phrase::NoPerson));
    }
    if let Some(step) = person::handover(view, &Text::new(view.message().unwrap_or_default())).await
    {
        return step;
    }
    let said = Text::new(words_of(view.data, text.as_str()));
    let was_declined =
        this_turn().any(|it| it.agent == *"ticket" && matches!(it.event, Event::Yielded { .. }));
    if view.offers("to_ticket") && !was_declined && (is_for_staff(&said) || is_awaited(view, &said))
    {
        return NextMove::call("to_ticket", json!({"request": text.as_str()}));
    }
    let mut reader = Reader::new(&text);
    let mut contact = reader.contact();
    let is_only_details = !contact.is_empty()
        && !text.has_any(&[Cue::Booking, Cue::Ticket])
        && reader.is_spent(&[
            Cue::Change,
            Cue::Yes,
            Cue::Instead,
            Cue::EmailField,
            Cue::PhoneField,
            Cue::Remember,
        ]);
    contact.own |= is_only_details;
    match result(UPDATE_CONTEXT) {
        Some(result) if result.is_error && is_only_details => {
            return NextMove::say(field(&result.content, "message"));
        }
        Some(_) => {}
        None => {
            if let Some(step) = remember(view, &contact) {
                return step;
            }
        }
    }
    if is_only_details {
        let Contact { name, email, phone, timezone, .. } = contact;
        let details: Vec<String> = [name, email, phone, timezone].into_iter().flatten().collect();
        return NextMove::say(view.fill(Phrase::Noted, &[&details.join(", ")]));
    }

    let declined_by = this_turn()
        .find(|entry| matches!(entry.event, Event::Yielded { outcome: Outcome::OtherTopic, .. }));
    let given = (declined_by.and_then(|entry| context::passed_on(view, entry, &text)))
        .or_else(|| context::clarified(view, &text))
        .or_else(|| context::accepted(view, &text));
    let declined_by = declined_by.map(|entry| entry.agent.as_str());
    let mut verdict = view.router.judge(&text).await;
    verdict.0.retain(|(agent, _)| {
        *agent == NONE || Some(*agent) != declined_by && view.offers(&format!("to_{agent}"))
    });

    let tasks = match given.or_else(|| {
        context::follow_up(view, &text, &verdict).filter(|(agent, _)| Some(*agent) != declined_by)
    }) {
        Some(task) => vec![task],
        None if small_talk::is_small_talk(&text) => Vec::new(),
        None => match agenda::split(view, &text, &verdict).await {
            tasks if tasks.len() > 1 => tasks,
            _ => match decide(view, &text, &verdict) {
                Ok(agent) => vec![(agent, text.as_str().to_owned())],
                Err(question) => return question,
            },
        },
    };
    let tasks: Vec<_> =
        tasks.into_iter().filter(|(agent, _)| view.offers(&format!("to_{agent}"))).collect();
    if tasks.is_empty() {
        return small_talk::reply(view, &text);
    }
    let route = |step: NextMove, (agent, request)| {
        step.and_call(&format!("to_{agent}"), json!({"request": request}))
    };
    tasks.into_iter().fold(NextMove::default(), route)
}

/// The agent for a single request, or the question which was meant.
fn decide<'a>(
    view: &TaskView<'_>,
    text: &Text,
    verdict: &Verdict<'a>,
) -> Result<&'a str, NextMove> {
    let (best, share) = verdict.best();
    // "How do I open a ticket?" may be for the documents.
    let asks_outright = intent::asks_for_new_ticket(text).is_some() && !text.has(Cue::How);
    if asks_outright && view.offers("to_ticket") && ["faq", "it", NONE].contains(&best) {
        return Ok("ticket");
    }
    if best != "ticket" && view.offers("to_it") && Incident::told_in(text).is_some() {
        return Ok("it");
    }
    let is_about_record = asks_outright || text.has_any(&[Cue::Ticket, Cue::Booking]);
    if view.data.has_article
        && !is_about_record
        && ([NONE, "ticket"].contains(&best) || share < UNSURE)
    {
        // IT support asks whether its answer helped, and then offers the ticket.
        let order = if text.is_question() { ["faq", "it"] } else { ["it", "faq"] };
        let offered = |agent: &&str| verdict.0.iter().any(|(it, _)| it == agent);
        if let Some(agent) = order.into_iter().find(offered) {
            return Ok(agent);
        }
    }
    if (best == NONE || best == "faq" || share < SURE)
        && view.offers("to_booking")
        && context::is_about_named_room(view, text)
    {
        return Ok("booking");
    }
    let likely: Vec<_> = verdict
        .0
        .iter()
        .filter(|(agent, share)| *agent != NONE && *share >= PLAUSIBLE)
        .take(2)
        .collect();
    let is_unsure = if best == NONE { share < SURE } else { share < UNSURE && likely.len() > 1 };
    match likely[..] {
        [] => Ok(best),
        _ if !is_unsure => Ok(best),
        // The documents tell better than the user whether they answer it, and looking is harmless.
        [("faq", share), ..] if text.is_question() && *share >= WORTH_A_SEARCH => Ok("faq"),
        _ => {
            let subjects: Vec<_> =
                likely.iter().map(|(agent, _)| small_talk::subject(view, agent)).collect();
            Err(NextMove::say(
                view.fill(Phrase::AskMeant, &[&subjects.join(view.phrase(Phrase::Or))]),
            ))
        }
    }
}
