//! Writes what happened in a dialog as text for people to read.

use std::collections::BTreeSet;

use frontdesk_core::ports::{Item, Key};
use frontdesk_core::transcript::{Entry, Event};
use frontdesk_core::views::Turn;
use serde_json::{Value, json};

#[derive(Default)]
pub(super) struct Transcript {
    pub(super) text: String,
    told: BTreeSet<Key>,
}

impl Transcript {
    /// Later lines are indented, so that each speaker's name stands out.
    pub(super) fn line(&mut self, line: &str) {
        for (index, part) in line.split('\n').enumerate() {
            let indent = if index == 0 { "" } else { "    " };
            self.text += format!("{indent}{part}").trim_end();
            self.text.push('\n');
        }
    }

    /// Adds the transcript entries among `items` that are new.
    pub(super) fn catch_up(&mut self, items: Vec<Item>) {
        for item in items {
            if !self.told.contains(&item.key)
                && let Ok(entry) = serde_json::from_str::<Entry>(&item.body)
            {
                self.told.insert(item.key);
                tell(&entry).iter().for_each(|line| self.line(line));
            }
        }
    }

    pub(super) fn outcome(&mut self, number: usize, turn: &Turn) {
        let stack: Vec<&str> = turn.stack.iter().map(|agent| agent.as_str()).collect();
        let (status, calls) = (word(json!(turn.status)), turn.spent.model_calls);
        let degraded = if turn.degraded { ", degraded" } else { "" };
        let stack = stack.join(" > ");
        self.line(&format!(
            "== turn {number}: {status}{degraded}; stack {stack}; model calls {calls}\n"
        ));
    }

    pub(super) fn records(&mut self, name: &str, records: &Value) {
        for record in records.as_array().into_iter().flatten() {
            let fields = record.as_object().into_iter().flatten();
            let set = fields.filter(|(_, value)| !value.is_null() && **value != json!([]));
            let set: Vec<String> = set.map(|(key, value)| format!("{key}={value}")).collect();
            self.line(&format!("{name}: {}", set.join(" ")));
        }
    }
}

fn tell(Entry { agent, event, .. }: &Entry) -> Vec<String> {
    let aside = |text: String| vec![format!("  ({agent} {text})")];
    match event {
        Event::User { text } => vec![format!("user: {text}")],
        Event::Staff { text } => vec![format!("staff: {text}")],
        Event::Said { text, citations, by_model } => {
            let author = if *by_model { "" } else { " [by code]" };
            let sources = citations.iter().zip(1..).map(|(cited, number)| {
                format!("    [{number}] {} ({}): {:?}", cited.source, cited.heading, cited.quote)
            });
            [format!("{agent}{author}: {text}")].into_iter().chain(sources).collect()
        }
        Event::Assigned { request, note: None } => aside(format!("is given {request:?}")),
        Event::Assigned { request, note: Some(note) } => {
            aside(format!("is given {request:?}, with the note {note:?}"))
        }
        Event::Warned { text } => vec![format!("{agent} [by code]: {text}")],
        Event::Resumed => aside("resumes".into()),
        Event::Retrieved { query, result } => {
            aside(format!("searches {query:?} → {}", brief(result)))
        }
        Event::Exchange { .. } => (event.calls())
            .flat_map(|(call, result)| {
                aside(format!("calls {} {} → {}", call.name, call.input, brief(&result.content)))
            })
            .collect(),
        Event::Consulted { answers } => (answers.iter())
            .flat_map(|answer| match &answer.text {
                Some(text) => aside(format!("hears from {}: {text:?}", answer.agent)),
                None => aside(format!("hears nothing from {}", answer.agent)),
            })
            .collect(),
        Event::Proposed { tool, arguments } => aside(format!("proposes {tool} {arguments}")),
        Event::Remains { question } => aside(format!("has still to answer {question:?}")),
        Event::NotRun { tool, why } => aside(format!("does not run {tool}: {}", word(json!(why)))),
        Event::Refused { tool, error, .. } => aside(format!("cannot run {tool}: {error}")),
        Event::Wrote { receipt, .. } => vec![format!("{agent} [receipt]: {}", receipt.summary)],
        Event::Yielded { outcome, reason } => {
            aside(format!("hands back, {}: {reason:?}", word(json!(outcome))))
        }
        Event::Blocked => aside("is stopped by the guardrail".into()),
    }
}

/// A search shows only its best source. Scores and the rest belong to the retrieval figures.
fn brief(result: &Value) -> String {
    let best = |hits: &Value, key: &str| hits[0][key].as_str().unwrap_or("nothing").to_owned();
    match (result.get("passages"), result.get("results")) {
        (Some(passages), _) => best(passages, "source"),
        (_, Some(results)) => best(results, "url"),
        _ => result.to_string(),
    }
}

fn word(variant: Value) -> String {
    variant.as_str().unwrap_or_default().to_owned()
}
