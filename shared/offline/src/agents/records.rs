//! What the ticket agent and the booking agent do alike: list, fetch, cancel and explain an error.

use serde_json::{Value, json};

use super::ask_after;
use crate::next_move::NextMove;
use crate::phrases::{Phrase, bulleted};
use crate::task::{TaskView, field, items};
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

pub(super) fn listing<'a>(view: &TaskView<'a>, records: &Records) -> Result<&'a Value, NextMove> {
    match view.result(records.list_tool) {
        None => Err(NextMove::call(records.list_tool, json!({}))),
        Some(result) if result.is_error => {
            Err(NextMove::conclude(field(&result.content, "message")))
        }
        Some(result) => Ok(&result.content),
    }
}

pub(super) fn list(view: &TaskView<'_>, records: &Records) -> Result<NextMove, NextMove> {
    let listing = listing(view, records)?;
    let summaries: Vec<_> =
        items(listing, records.list).iter().map(|record| field(record, "summary")).collect();
    if summaries.is_empty() {
        return Ok(NextMove::say(view.phrase(records.none)));
    }
    let list = view.fill(records.yours, &[&bulleted(summaries)]);
    Ok(NextMove::conclude(if listing["more"] == true {
        format!("{list}\n\n{}", view.phrase(Phrase::More))
    } else {
        list
    }))
}

/// The record as `tool` returns it, or the step that fetches it.
pub(super) fn fetch<'a>(
    view: &TaskView<'a>,
    records: &Records,
    tool: &str,
    id: &str,
) -> Result<&'a Value, NextMove> {
    match view.result(tool) {
        None => Err(NextMove::call(tool, json!({records.id: id}))),
        Some(result) => Ok(&result.content),
    }
}

/// The open records that the desk gave with the request, if those are all of them.
pub(super) fn open<'a>(view: &TaskView<'a>, records: &Records) -> Option<&'a [Value]> {
    let given = view.data.records.as_ref().filter(|given| given["more"] == false)?;
    Some(items(given, records.list)).filter(|open| !open.is_empty())
}

pub(super) fn cancel(records: &Records, tool: &str, ids: &[String]) -> NextMove {
    let add = |step: NextMove, id| step.and_call(tool, json!({records.id: id}));
    ids.iter().fold(NextMove::default(), add).and_finish(None)
}

/// The reply to an error that is not particular to tickets or to bookings.
pub(super) fn explain(view: &TaskView<'_>, error: &Value) -> NextMove {
    match field(error, "error") {
        "email_not_given" | "invalid_arguments" => ask_after(view, error, Phrase::AskContact, &[]),
        _ => NextMove::conclude(field(error, "message")),
    }
}

/// The error of the latest call, which the user has not heard of yet.
pub(super) fn failure<'a>(view: &TaskView<'a>) -> Option<&'a Value> {
    let failed = view.calls().find(|(call, result)| {
        result.is_error
            && result.content["error"] != "not_run"
            && call.name != super::UPDATE_CONTEXT
    });
    failed.map(|(_, result)| &result.content)
}
