//! Each agent's next step, and the rules that all specialists share.

mod booking;
mod custom;
mod digression;
mod faq;
mod intent;
mod it;
mod panel;
mod person;
mod primary;
mod quote;
mod records;
mod target;
mod ticket;

use frontdesk_core::conversation::{Event, Outcome};
use serde_json::{Value, json};

use crate::phrases::Phrase;
use crate::read::{Contact, Reader};
use crate::scene::{Scene, field};
use crate::step::Step;

const UPDATE_CONTEXT: &str = "update_context";

pub(crate) async fn step(scene: &Scene<'_>) -> Step {
    if scene.agent == "primary" {
        return primary::step(scene).await;
    }
    if let Some(step) = interruption(scene).await {
        return step;
    }
    match scene.agent {
        "faq" => faq::step(scene).await,
        "it" => it::step(scene).await,
        "ticket" => ticket::step(scene),
        "booking" => booking::step(scene),
        _ => match panel::review(scene) {
            Some(step) => step,
            None => custom::step(scene).await,
        },
    }
}

/// Whatever comes before a specialist's own work.
async fn interruption(scene: &Scene<'_>) -> Option<Step> {
    // Code has told the user how an approved write went. Only a taken room leaves more to do.
    let is_settled = |event: &Event| match event {
        Event::Refused { error, .. } => error["error"] != "room_taken",
        event => matches!(event, Event::Wrote { .. }),
    };
    if scene.since_heard().any(is_settled) {
        return Some(
            custom::outcome(scene).map_or_else(|| Step::leave(Outcome::Done, ""), Step::conclude),
        );
    }
    if scene.result(person::ASK_HUMAN).is_some() {
        return Some(Step::say(scene.phrase(Phrase::NoPerson)));
    }
    if digression::was_dropped(scene) {
        return Some(Step::leave(Outcome::Cancelled, "the user moved on"));
    }
    let heard = scene.fresh()?;
    if let Some(step) = person::handover(scene, &heard.text) {
        return Some(step);
    }
    match digression::outcome(scene, heard).await {
        Some(outcome) => Some(Step::leave(outcome, "the user's message is not about this task")),
        None => remember(scene, &Reader::new(&heard.text).contact()),
    }
}

/// Saves the details that the user called their own, unless the conversation has them already.
fn remember(scene: &Scene<'_>, contact: &Contact) -> Option<Step> {
    let Contact { email, name, phone, timezone, own } = contact;
    let details = json!({"email": email, "name": name, "phone": phone, "timezone": timezone});
    let known = json!(scene.brief.profile);
    let is_news =
        details.as_object()?.iter().any(|(key, value)| !value.is_null() && known[key] != *value);
    (*own && is_news && scene.offers(UPDATE_CONTEXT)).then(|| Step::call(UPDATE_CONTEXT, details))
}

/// Asks a question. After a digression it first says that the task goes on.
fn ask(scene: &Scene<'_>, question: Phrase, values: &[&str]) -> Step {
    let text = scene.fill(question, values);
    match scene.is_resumed() {
        true => Step::say(format!("{} {text}", scene.phrase(Phrase::Resuming))),
        false => Step::say(text),
    }
}

/// Shows a tool's error, and asks for what would mend it.
fn ask_after(scene: &Scene<'_>, error: &Value, question: Phrase, values: &[&str]) -> Step {
    Step::say(format!("{} {}", field(error, "message"), scene.fill(question, values)))
}
