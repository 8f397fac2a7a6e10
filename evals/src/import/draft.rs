//! Lays a conversation's history out as a dialog file, in disguise.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::api::{History, Message, Step};
use super::disguise::Disguise;
use super::responses::{approved, reconstruct};
use crate::dialog::{Aliases, rewrite};

/// The tools whose receipt is for a new record.
const CREATING: [&str; 3] = ["create_ticket", "book_room", "ask_human"];

#[derive(Serialize)]
pub(super) struct Draft {
    about: &'static str,
    now: Timestamp,
    config: Value,
    documents: Value,
    #[serde(skip_serializing_if = "Value::is_null")]
    web: Value,
    given: Value,
    turns: Vec<DraftTurn>,
    pub(super) finally: BTreeMap<String, Value>,
}

/// A struct and not a map, so that a file's keys come in the order of events.
#[derive(Serialize)]
struct DraftTurn {
    #[serde(flatten)]
    input: Value,
    #[serde(skip_serializing_if = "Value::is_null")]
    model: Value,
    #[serde(skip_serializing_if = "Value::is_null")]
    expect: Value,
}

impl Draft {
    pub(super) fn new(history: &History) -> Result<Self> {
        let now = history.messages.first().context("the conversation has no messages")?.time;
        let steps = history.turns.values().flat_map(|turn| turn.steps.iter().chain(&turn.pending));
        let known = steps.map(|step| &step.arguments).chain(history.records.values());
        let mut disguise = Disguise::new(known.chain([&history.conversation]))?;
        let receipts = history.messages.iter().filter_map(|message| message.receipt.as_ref());
        let mut aliases = Aliases::default();
        receipts
            .filter(|it| CREATING.contains(&&*it.tool))
            .for_each(|receipt| aliases.add(&receipt.id));
        let given = given(history, &aliases);
        let mut hide =
            |value: Value| rewrite(&value, &mut |text| aliases.hide(&disguise.text(text)));

        let (mut documents, mut web) = (BTreeMap::<&str, Vec<&str>>::new(), Vec::new());
        for cited in history.messages.iter().flat_map(|message| &message.citations) {
            match &cited.url {
                Some(url) => {
                    web.push(json!({"title": cited.heading, "url": url, "text": cited.passage}))
                }
                None => documents
                    .entry(&cited.source)
                    .or_default()
                    .extend([&*cited.heading, &*cited.passage]),
            }
        }
        let documents: Map<_, _> = documents
            .into_iter()
            .map(|(name, lines)| (name.into(), lines.join("\n").into()))
            .collect();
        let rooms = history.rooms.iter().map(|room| pick(room, &["id", "name", "capacity"]));
        let turns = turns(history).into_iter().map(|turn| DraftTurn {
            input: hide(turn.input),
            model: hide(turn.model),
            expect: turn.expect,
        });
        Ok(Self {
            turns: turns.collect(),
            about: "An imported conversation. It expects what happened: change that to what should have.",
            now,
            config: json!({"company": {"timezone": history.company_timezone}, "rooms": Value::from_iter(rooms)}),
            documents: hide(documents.into()),
            web: if web.is_empty() { Value::Null } else { hide(web.into()) },
            given: hide(given),
            finally: BTreeMap::new(),
        })
    }
}

fn turns(history: &History) -> Vec<DraftTurn> {
    let (mut turns, mut pending, mut clock) = (Vec::new(), &[] as &[Step], None::<Timestamp>);
    let mut numbered = Vec::new();
    // Staff write between turns, under the id of the turn before.
    for group in history.messages.chunk_by(|a, b| a.turn_id == b.turn_id && b.role != "staff") {
        let (first, turn) = (&group[0], &history.turns[&group[0].turn_id]);
        let mut input = json!({});
        let gap =
            clock.replace(first.time).map(|before| first.time.duration_since(before).as_secs());
        if let Some(seconds) = gap.filter(|seconds| *seconds > 0) {
            input["after"] = format!("{:#}", SignedDuration::from_secs(seconds)).into();
        }
        if numbered.contains(&&first.turn_id) {
            input["staff"] = json!({"reply": first.text});
            turns.push(DraftTurn { input, model: Value::Null, expect: Value::Null });
            if group.len() > 1 {
                turns.push(DraftTurn {
                    input: json!({"staff": "hand_back"}),
                    model: Value::Null,
                    expect: Value::Null,
                });
            }
            continue;
        }
        if numbered.is_empty() {
            input["context"] = pick(&history.conversation, &["email", "name", "phone", "timezone"]);
            input["require_confirmation"] = history.conversation["require_confirmation"].clone();
        }
        numbered.push(&first.turn_id);
        let approved = approved(pending, turn);
        if first.role == "user" {
            input["user"] = first.text.clone().into();
        } else {
            input["decide"] =
                approved.iter().map(|yes| if *yes { "approve" } else { "decline" }).collect();
        }
        let said: Vec<&Message> =
            group.iter().filter(|message| message.role == "assistant").collect();
        let model = reconstruct(turn, approved.iter().filter(|yes| **yes).count(), &said).into();
        let tools = turn.steps.iter().map(|step| match &step.error {
            Some(error) => json!({"tool": step.tool, "error": error}),
            None => json!(step.tool),
        });
        let expect =
            json!({"status": turn.status, "stack": turn.stack, "tools": Value::from_iter(tools)});
        turns.push(DraftTurn { input, model, expect });
        pending = &turn.pending;
    }
    turns
}

/// The records that were there before. One that the conversation changed must have been open.
fn given(history: &History, aliases: &Aliases) -> Value {
    let (mut tickets, mut bookings) = (Vec::new(), Vec::new());
    for (id, record) in history.records.iter().filter(|(id, _)| aliases.hide(id) == **id) {
        let changed =
            history.messages.iter().flat_map(|it| &it.receipt).any(|receipt| receipt.id == *id);
        if id.starts_with("TICKET") {
            let mut ticket = pick(record, &["content", "description", "email"]);
            ticket["status"] = if changed { "Pending".into() } else { record["status"].clone() };
            ticket["id"] = json!(id);
            tickets.push(ticket);
        } else {
            let mut booking = pick(record, &["reason", "room", "time", "email"]);
            let [start, end] =
                ["time", "end"].map(|key| record[key].as_str()?.parse::<Timestamp>().ok());
            booking["minutes"] =
                json!(start.zip(end).map(|(start, end)| end.duration_since(start).as_mins()));
            booking["canceled"] = json!(!changed && record["status"] == "Canceled");
            booking["id"] = json!(id);
            bookings.push(booking);
        }
    }
    json!({"tickets": tickets, "bookings": bookings})
}

fn pick(object: &Value, keys: &[&str]) -> Value {
    let set = keys.iter().filter(|key| !object[**key].is_null());
    Value::Object(set.map(|key| (key.to_string(), object[*key].clone())).collect())
}
