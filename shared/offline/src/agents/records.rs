//! What the ticket agent and the booking agent do alike: list, fetch, cancel and explain an error.

use serde_json::{Value, json};

use super::ask_after;
use crate::phrases::{Phrase, bulleted};
use crate::scene::{Scene, field, items};
use crate::step::Step;
use crate::text::Cue;

/// All that differs between tickets and bookings here.
pub(super) struct Records {
    pub noun: Cue,
    pub prefix: &'static str,
    pub id: &'static str,
    pub list_tool: &'static str,
    pub list: &'static str,
    /// The fields that a user may describe a record by.
    pub described_by: &'static [&'static str],
    pub ask_which: Phrase,
    pub yours: Phrase,
    pub none: Phrase,
    pub none_open: Phrase,
}

pub(super) fn listing<'a>(scene: &Scene<'a>, records: &Records) -> Result<&'a Value, Step> {
    match scene.result(records.list_tool) {
        None => Err(Step::call(records.list_tool, json!({}))),
        Some(result) if result.is_error => Err(Step::conclude(field(&result.content, "message"))),
        Some(result) => Ok(&result.content),
    }
}

pub(super) fn list(scene: &Scene<'_>, records: &Records) -> Result<Step, Step> {
    let listing = listing(scene, records)?;
    let summaries: Vec<_> =
        items(listing, records.list).iter().map(|record| field(record, "summary")).collect();
    if summaries.is_empty() {
        return Ok(Step::say(scene.phrase(records.none)));
    }
    let list = scene.fill(records.yours, &[&bulleted(summaries)]);
    Ok(Step::conclude(if listing["more"] == true {
        format!("{list}\n\n{}", scene.phrase(Phrase::More))
    } else {
        list
    }))
}

/// The record as `tool` returns it, or the step that fetches it.
pub(super) fn fetch<'a>(
    scene: &Scene<'a>,
    records: &Records,
    tool: &str,
    id: &str,
) -> Result<&'a Value, Step> {
    match scene.result(tool) {
        None => Err(Step::call(tool, json!({records.id: id}))),
        Some(result) => Ok(&result.content),
    }
}

pub(super) fn cancel(records: &Records, tool: &str, ids: &[String]) -> Step {
    ids.iter().fold(Step::default(), |step, id| step.and_call(tool, json!({records.id: id})))
}

/// The reply to an error that is not particular to tickets or to bookings.
pub(super) fn explain(scene: &Scene<'_>, error: &Value) -> Step {
    match field(error, "error") {
        "email_not_given" | "invalid_arguments" => ask_after(scene, error, Phrase::AskContact, &[]),
        _ => Step::conclude(field(error, "message")),
    }
}

/// The error of the latest call, which the user has not heard of yet.
pub(super) fn failure<'a>(scene: &Scene<'a>) -> Option<&'a Value> {
    let failed = scene.calls().find(|(call, result)| {
        result.is_error
            && result.content["error"] != "not_run"
            && call.name != super::UPDATE_CONTEXT
    });
    failed.map(|(_, result)| &result.content)
}
