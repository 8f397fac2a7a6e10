//! Which ticket or booking the user means, when they need not have given its id.

use frontdesk_core::conversation::Event;
use serde_json::{Value, json};

use super::intent::Action;
use super::{ask, ask_after};
use crate::phrases::{Phrase, bulleted, numbered};
use crate::read::{Bare, Reader, Slot, position};
use crate::scene::{Heard, Scene, field, items};
use crate::step::Step;
use crate::text::{Cue, Kind, Text};

/// All that differs between choosing a ticket and choosing a booking.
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

#[derive(Debug, Default)]
pub(super) struct Target {
    pub id: Option<String>,
    /// What the user said about it, such as "the one about my mouse" or "tomorrow's".
    hint: Option<(Text, Slot)>,
}

impl Target {
    /// Takes in a message, of which `hint` is the part that describes the record.
    pub(super) fn hear(
        &mut self,
        scene: &Scene<'_>,
        records: &Records,
        heard: &Heard<'_>,
        hint: &str,
    ) {
        let text = &heard.text;
        if let Some(code) = text.first(Kind::Code) {
            self.id = Some(format!("{}{}", records.prefix, code.to_uppercase()));
            return;
        }
        if heard.answers(records.ask_which) {
            let shown = ids_in(heard.after, records.prefix);
            self.id = position(text, shown.len()).map(|index| shown[index].to_owned());
        } else if self.id.is_some() || self.hint.is_some() {
            return;
        } else if !text.has(records.noun) || text.has_any(&[Cue::Pronoun, Cue::Ordinal]) {
            self.id = last_mentioned(scene, records.prefix);
        }
        let (hint, mut slot) = (Text::new(hint), Slot::default());
        slot.apply(&Reader::new(&hint).when(&heard.at, Bare::Nothing), &heard.at);
        self.hint = Some((hint, slot));
    }

    /// The ids that are meant, or the step that finds out. Only cancelling takes several.
    pub(super) fn resolve(
        &self,
        scene: &Scene<'_>,
        records: &Records,
        action: Action,
    ) -> Result<Vec<String>, Step> {
        if let Some(id) = &self.id {
            return Ok(vec![id.clone()]);
        }
        let all = items(listing(scene, records)?, records.list);
        let is_open = |record: &&Value| {
            !matches!(&*field(record, "status").to_lowercase(), "finished" | "canceled")
        };
        let candidates: Vec<&Value> =
            all.iter().filter(|record| action == Action::Track || is_open(record)).collect();
        if candidates.is_empty() {
            return Err(Step::say(scene.phrase(if all.is_empty() {
                records.none
            } else {
                records.none_open
            })));
        }
        let scores: Vec<Option<usize>> =
            candidates.iter().map(|record| self.score(scene, records, record)).collect();
        let best = scores.iter().flatten().max();
        let mut meant: Vec<&Value> = candidates
            .iter()
            .zip(&scores)
            .filter(|(_, score)| score.as_ref() == best)
            .map(|(record, _)| *record)
            .collect();
        let hint = self.hint.as_ref().map(|(text, _)| text);
        // Tickets are listed newest first, and bookings soonest first.
        let wants_first = |text: &Text| match records.noun {
            Cue::Ticket => text.find(Cue::Ordinal).is_some_and(|ordinal| ordinal.value <= 0),
            _ => text.has(Cue::Next) && !text.has_any(&[Cue::Weekday, Cue::Week]),
        };
        if hint.is_some_and(wants_first) {
            meant.truncate(1);
        }
        let takes_all = action == Action::Cancel && hint.is_some_and(|text| text.has(Cue::Every));
        if best.is_some() && (meant.len() == 1 || takes_all) {
            return Ok(meant.iter().map(|record| field(record, records.id).to_owned()).collect());
        }
        let summaries = meant.iter().map(|record| field(record, "summary"));
        Err(match action {
            Action::Track => Step::conclude(scene.fill(records.yours, &[&bulleted(summaries)])),
            _ => ask(scene, records.ask_which, &[&numbered(summaries)]),
        })
    }

    /// How well the hint fits. `None` if it names another time.
    fn score(&self, scene: &Scene<'_>, records: &Records, record: &Value) -> Option<usize> {
        let Some((hint, slot)) = &self.hint else { return Some(0) };
        let on_time = scene.wall_clock(&record["time"]).and_then(|start| slot.describes(start));
        let own: Vec<&str> = records.described_by.iter().map(|name| field(record, name)).collect();
        let terms = hint.terms(&[records.noun, Cue::Cancel, Cue::Room]);
        (on_time != Some(false))
            .then(|| Text::new(&own.join(" ")).terms(&[]).intersection(&terms).count())
    }
}

fn listing<'a>(scene: &Scene<'a>, records: &Records) -> Result<&'a Value, Step> {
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
pub(super) fn explain(scene: &Scene<'_>, records: &Records, error: &Value) -> Step {
    let message = field(error, "message");
    match field(error, "error") {
        "invalid_arguments" if message.contains(records.id) => {
            ask_after(scene, error, Phrase::AskId, &[])
        }
        "email_not_given" | "invalid_arguments" => ask_after(scene, error, Phrase::AskContact, &[]),
        _ => Step::conclude(message),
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

fn ids_in<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut ids: Vec<_> = words.filter(|word| word.starts_with(prefix)).collect();
    ids.dedup();
    ids
}

/// The one record that the desk last spoke of, which "it" then means.
pub(super) fn last_mentioned(scene: &Scene<'_>, prefix: &str) -> Option<String> {
    let mentions = scene.recent().map(|entry| match &entry.event {
        Event::Wrote { receipt, .. } => ids_in(&receipt.id, prefix),
        Event::Said { text, .. } => ids_in(text, prefix),
        _ => Vec::new(),
    });
    match mentions.into_iter().find(|ids| !ids.is_empty())?[..] {
        [only] => Some(only.to_owned()),
        _ => None,
    }
}

/// The write that the user turned down just before this task began, which a correction revives.
pub(super) fn declined<'a>(scene: &Scene<'a>) -> Option<(&'a str, &'a Value)> {
    let first = scene.brief.task.map_or(u64::MAX, |task| task.0);
    let mut earlier = scene.recent().filter(|entry| entry.position < first && entry.task.is_some());
    let task = earlier.clone().next()?.task;
    let latest = earlier.find(|entry| {
        entry.task != task || matches!(entry.event, Event::Proposed { .. } | Event::Wrote { .. })
    })?;
    match &latest.event {
        Event::Proposed { tool, arguments } if latest.task == task => Some((tool, arguments)),
        _ => None,
    }
}
