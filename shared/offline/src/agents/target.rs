//! Which ticket or booking the user means, when they need not have given its id.

use frontdesk_core::transcript::{Event, Unapproved};
use serde_json::Value;

use super::ask;
use super::intent::{self, Action};
use super::records::{Records, listing, open};
use crate::next_move::NextMove;
use crate::phrases::{bulleted, numbered};
use crate::read::{Bare, Reader, Slot, answer, position};
use crate::task::{Heard, TaskView, field, items};
use crate::text::{Cue, Kind, Text};

/// Words that say what to do with a record, and so do not describe it.
const INSTRUCTIONS: [Cue; 30] = {
    use Cue::*;
    [
        Ticket,
        Booking,
        Room,
        Cancel,
        Change,
        Add,
        Track,
        List,
        Instead,
        Yes,
        No,
        To,
        Note,
        Title,
        Description,
        ReasonField,
        EmailField,
        PhoneField,
        Ordinal,
        Urgent,
        Detail,
        NameField,
        Longer,
        Reply,
        Staff,
        Reopen,
        Closed,
        Recurs,
        Failed,
        File,
    ]
};

#[derive(Debug, Default)]
pub(super) struct Target {
    pub id: Option<String>,
    /// What the user said about it, such as "the one about my mouse" or "tomorrow's".
    hint: Option<(Text, Slot)>,
    /// The record that was last spoken of, if the message may go on about it.
    recent: Option<String>,
    /// The user was asked which, so only a record that fits the answer will do.
    asked: bool,
}

impl Target {
    /// Takes in a message, of which `hint` is the part that describes the record.
    pub(super) fn hear(
        &mut self,
        view: &TaskView<'_>,
        records: &Records,
        heard: &Heard<'_>,
        hint: &str,
    ) {
        let text = &heard.text;
        if let Some(code) = text.first(Kind::Code) {
            self.id = Some(format!("{}{}", records.prefix, code.to_uppercase()));
            return;
        }
        let (hint, mut slot) = (Text::new(hint), Slot::default());
        let when = Reader::new(&hint).when(&heard.at, Bare::Nothing);
        slot.apply(&when, &heard.at);
        if heard.answers(records.ask_which) {
            self.asked = true;
            let shown = ids_in(heard.after, records.prefix);
            let agreed = (shown.len() == 1 && answer(text) == Some(true)).then_some(0);
            self.id = position(text, shown.len()).or(agreed).map(|index| shown[index].to_owned());
        } else if self.id.is_some() || self.hint.is_some() {
            return;
        } else if !intent::names_record(text, records.noun)
            || text.has_any(&[Cue::Pronoun, Cue::Ordinal])
        {
            self.recent = last_mentioned(view, records.prefix).filter(|_| !text.has(Cue::Every));
            if when.is_empty() && hint.terms(&INSTRUCTIONS).is_empty() {
                self.id = self.recent.take();
            }
        }
        self.hint = Some((hint, slot));
    }

    /// The ids that are meant, or the step that finds out. Only cancelling takes several.
    pub(super) fn resolve(
        &self,
        view: &TaskView<'_>,
        records: &Records,
        action: Action,
    ) -> Result<Vec<String>, NextMove> {
        if let Some(id) = &self.id {
            return Ok(vec![id.clone()]);
        }
        let takes_closed = matches!(action, Action::Track | Action::Reply);
        let all = match open(view, records).filter(|_| !takes_closed) {
            Some(open) => open,
            None => items(listing(view, records)?, records.list),
        };
        let is_open = |record: &&Value| {
            !matches!(&*field(record, "status").to_lowercase(), "finished" | "canceled")
        };
        let hint = self.hint.as_ref().map(|(text, _)| text);
        let complains = action == Action::Reply
            && hint.is_some_and(|text| text.has_any(&[Cue::Closed, Cue::Reopen]));
        let only_closed = complains && !all.iter().all(|record| is_open(&record));
        let candidates =
            all.iter().filter(|it| if is_open(it) { !only_closed } else { takes_closed });
        let mut meant: Vec<_> =
            candidates.map(|record| (self.fit(view, records, record), record)).collect();
        let Some(best) = meant.iter().map(|(fit, _)| *fit).max() else {
            return Err(NextMove::say(view.phrase(if all.is_empty() {
                records.none
            } else {
                records.none_open
            })));
        };
        meant.retain(|(fit, _)| *fit == best);

        // Of those that fit alike, the one that staff wait on.
        let likelihood = |record: &Value| match action {
            Action::Reply | Action::Track if record["waiting_for"] == "requester" => 2,
            Action::Reply => u8::from(is_open(&record)),
            _ => 0,
        };
        let likeliest = meant.iter().map(|(_, record)| likelihood(record)).max();
        meant.retain(|(_, record)| Some(likelihood(record)) == likeliest);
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
            return Ok(meant
                .iter()
                .map(|(_, record)| field(record, records.id).to_owned())
                .collect());
        }
        let summaries = meant.iter().map(|(_, record)| field(record, "summary"));
        Err(match action {
            Action::Track => NextMove::conclude(view.fill(records.yours, &[&bulleted(summaries)])),
            _ => ask(view, records.ask_which, &[&numbered(summaries)]),
        })
    }

    /// The words that the record shares with the hint, and whether it was the last one spoken of.
    /// `None` if the hint names another time or subject: the only record need not be the one meant.
    fn fit(&self, view: &TaskView<'_>, records: &Records, record: &Value) -> Option<(usize, bool)> {
        let Some((hint, slot)) = &self.hint else { return Some((0, false)) };
        let on_time = view.wall_clock(&record["time"]).and_then(|start| slot.describes(start));
        let own: Vec<&str> = records.described_by.iter().map(|name| field(record, name)).collect();
        let shared =
            Text::new(&own.join(" ")).terms(&[]).intersection(&hint.terms(&INSTRUCTIONS)).count();
        let said = hint.content(0..hint.len(), &INSTRUCTIONS);
        let is_subject = |i: &usize| {
            hint.any_at(*i, &[Cue::Topic, Cue::Occasion]).is_some()
                && !matches!(hint.word(*i), "meeting" | "hop")
        };
        let must_fit = self.asked && !hint.has(Cue::Every) || said.iter().any(is_subject);
        let is_other = on_time == Some(false) || must_fit && shared == 0 && on_time.is_none();
        (!is_other).then(|| (shared, self.recent.as_deref() == Some(field(record, records.id))))
    }
}

pub(super) fn ids_in<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut ids: Vec<_> = words.filter(|word| word.starts_with(prefix)).collect();
    ids.dedup();
    ids
}

/// The one record that the desk last spoke of, which "it" then means.
pub(super) fn last_mentioned(view: &TaskView<'_>, prefix: &str) -> Option<String> {
    let mentions = view.recent().map(|entry| match &entry.event {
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
pub(super) fn declined<'a>(view: &TaskView<'a>) -> Option<(&'a str, &'a Value)> {
    let first = view.data.task.map_or(u64::MAX, |task| task.0);
    let mut earlier = view.recent().filter(|entry| entry.position < first && entry.task.is_some());
    let task = earlier.clone().next()?.task;
    let is_declined =
        |event: &Event| matches!(event, Event::NotRun { why: Unapproved::Declined, .. });
    earlier.clone().find(|entry| entry.task == task && is_declined(&entry.event))?;
    let latest = earlier.find(|entry| {
        entry.task != task || matches!(entry.event, Event::Proposed { .. } | Event::Wrote { .. })
    })?;
    match &latest.event {
        Event::Proposed { tool, arguments } if latest.task == task => Some((tool, arguments)),
        _ => None,
    }
}
