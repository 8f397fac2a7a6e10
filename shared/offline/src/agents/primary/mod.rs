//! The primary assistant: it routes a message, asks what was meant, or answers small talk itself.

mod agenda;
mod context;
mod small_talk;

use frontdesk_core::conversation::{Event, Outcome};
use serde_json::json;

use super::{UPDATE_CONTEXT, person, remember};
use crate::phrases::Phrase;
use crate::read::{Contact, Reader};
use crate::routing::{NONE, Verdict};
use crate::scene::{Scene, field};
use crate::step::Step;
use crate::text::{Cue, Text};

/// Below this share for the likeliest agent, the user is asked.
const UNSURE: f32 = 0.4;
/// An agent with less than this is not worth offering.
const PLAUSIBLE: f32 = 0.2;
const WORTH_A_SEARCH: f32 = 0.3;
/// Turning a message down takes this much.
const SURE: f32 = 0.6;

pub(super) async fn step(scene: &Scene<'_>) -> Step {
    let text = agenda::without_refusals(Text::new(scene.message().unwrap_or_default()));
    let this_turn = || scene.recent().take_while(|entry| entry.turn == scene.brief.turn);
    let result = |tool: &str| {
        this_turn()
            .flat_map(|entry| entry.event.calls())
            .find(|(call, _)| call.name == tool)
            .map(|(_, result)| result)
    };

    if result(person::ASK_HUMAN).is_some() {
        return Step::say(scene.phrase(Phrase::NoPerson));
    }
    if let Some(step) = person::handover(scene, &text) {
        return step;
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
            return Step::say(field(&result.content, "message"));
        }
        Some(_) => {}
        None => {
            if let Some(step) = remember(scene, &contact) {
                return step;
            }
        }
    }
    if is_only_details {
        let Contact { name, email, phone, timezone, .. } = contact;
        let details: Vec<String> = [name, email, phone, timezone].into_iter().flatten().collect();
        return Step::say(scene.fill(Phrase::Noted, &[&details.join(", ")]));
    }

    let declined_by = this_turn().find_map(|entry| match &entry.event {
        Event::HandedBack { outcome: Outcome::OtherTopic, reason } => Some((entry, reason)),
        _ => None,
    });
    let passed_on =
        declined_by.and_then(|(entry, reason)| context::passed_on(scene, entry, reason, &text));
    let given = passed_on.or_else(|| context::clarified(scene, &text));
    let declined_by = declined_by.map(|(entry, _)| entry.agent.as_str());
    let mut verdict = scene.router.judge(&text).await;
    verdict.0.retain(|(agent, _)| {
        *agent == NONE || Some(*agent) != declined_by && scene.offers(&format!("to_{agent}"))
    });

    let tasks = match given.or_else(|| {
        context::follow_up(scene, &text, &verdict).filter(|(agent, _)| Some(*agent) != declined_by)
    }) {
        Some(task) => vec![task],
        None if small_talk::is_small_talk(&text) => Vec::new(),
        None => match agenda::split(scene, &text, &verdict).await {
            tasks if tasks.len() > 1 => tasks,
            _ => match decide(scene, &text, &verdict) {
                Ok(agent) => vec![(agent, text.as_str().to_owned())],
                Err(question) => return question,
            },
        },
    };
    let tasks: Vec<_> =
        tasks.into_iter().filter(|(agent, _)| scene.offers(&format!("to_{agent}"))).collect();
    if tasks.is_empty() {
        return small_talk::reply(scene, &text);
    }
    let route = |step: Step, (agent, request)| {
        step.and_call(&format!("to_{agent}"), json!({"request": request}))
    };
    tasks.into_iter().fold(Step::default(), route)
}

/// The agent for a single request, or the question which was meant.
fn decide<'a>(scene: &Scene<'_>, text: &Text, verdict: &Verdict<'a>) -> Result<&'a str, Step> {
    let (best, share) = verdict.best();
    if (best == NONE || share < SURE)
        && scene.offers("to_booking")
        && context::is_about_named_room(scene, text)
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
                likely.iter().map(|(agent, _)| small_talk::subject(scene, agent)).collect();
            Err(Step::say(
                scene.fill(Phrase::AskMeant, &[&subjects.join(scene.phrase(Phrase::Or))]),
            ))
        }
    }
}
