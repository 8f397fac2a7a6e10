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
mod security;
mod target;
mod ticket;

use frontdesk_core::transcript::{Event, Outcome};
use serde_json::{Value, json};

pub(crate) use it::suggest;

use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::read::{Contact, Reader};
use crate::task::{TaskView, field};

const UPDATE_CONTEXT: &str = "update_context";

pub(crate) async fn step(view: &TaskView<'_>) -> NextMove {
    if view.agent == "primary" {
        return primary::step(view).await;
    }
    if let Some(step) = interruption(view).await {
        return step;
    }
    match view.agent {
        "faq" => faq::step(view).await,
        "it" => it::step(view).await,
        "ticket" => ticket::step(view),
        "booking" => booking::step(view),
        _ => match panel::review(view) {
            Some(step) => step,
            None => custom::step(view).await,
        },
    }
}

/// Whatever comes before a specialist's own work.
async fn interruption(view: &TaskView<'_>) -> Option<NextMove> {
    // Code has told the user how an approved write went. Only a taken room leaves more to do.
    let is_settled = |event: &Event| match event {
        Event::Refused { error, .. } => error["error"] != "room_taken",
        event => matches!(event, Event::Wrote { .. }),
    };
    if view.since_heard().any(is_settled) {
        let remains = view.since_heard().find_map(|event| match event {
            Event::Remains { question } => Some(question),
            _ => None,
        });
        if let Some(question) = remains {
            return Some(digression::after_yes(view, question).await);
        }
        return Some(
            custom::outcome(view)
                .map_or_else(|| NextMove::leave(Outcome::Done, ""), NextMove::conclude),
        );
    }
    if view.result(person::ASK_HUMAN).is_some() {
        return Some(NextMove::say(view.phrase(Phrase::NoPerson)));
    }
    if digression::was_dropped(view) {
        return Some(NextMove::leave(Outcome::Cancelled, "the user moved on"));
    }
    let heard = view.fresh()?;
    if let Some(step) = person::handover(view, &heard.text).await {
        return Some(step);
    }
    match digression::outcome(view, heard).await {
        Some(outcome) => {
            Some(NextMove::leave(outcome, "the user's message is not about this task"))
        }
        None => remember(view, &Reader::new(&heard.text).contact()),
    }
}

/// Saves the details that the user called their own, unless the conversation has them already.
fn remember(view: &TaskView<'_>, contact: &Contact) -> Option<NextMove> {
    let Contact { email, name, phone, timezone, own } = contact;
    let details = json!({"email": email, "name": name, "phone": phone, "timezone": timezone});
    let known = json!(view.data.profile);
    let is_news =
        details.as_object()?.iter().any(|(key, value)| !value.is_null() && known[key] != *value);
    (*own && is_news && view.offers(UPDATE_CONTEXT))
        .then(|| NextMove::call(UPDATE_CONTEXT, details))
}

/// Asks a question. After a digression it first says that the task goes on.
fn ask(view: &TaskView<'_>, question: Phrase, values: &[&str]) -> NextMove {
    let text = view.fill(question, values);
    match view.is_resumed() {
        true => NextMove::say(format!("{} {text}", view.phrase(Phrase::Resuming))),
        false => NextMove::say(text),
    }
}

/// Shows a tool's error, and asks for what would mend it.
fn ask_after(view: &TaskView<'_>, error: &Value, question: Phrase, values: &[&str]) -> NextMove {
    NextMove::say(format!("{} {}", field(error, "message"), view.fill(question, values)))
}
