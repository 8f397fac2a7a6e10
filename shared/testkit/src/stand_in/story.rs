//! Reads a request's messages back into the things that happened.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use super::{find, pattern};
use crate::request::{Request, items, result_in};

/// A link to the engine's own templates, so that rewording a note does not break the stand-in.
const NOTES: &str = include_str!("../../notes.toml");

static TEMPLATES: LazyLock<Vec<(String, Regex)>> = LazyLock::new(|| {
    let notes: toml::Table = NOTES.parse().unwrap_or_else(|error| panic!("notes.toml: {error}"));
    let compile = |(name, template): (&String, &toml::Value)| {
        let escaped = regex::escape(template.as_str()?);
        let source = pattern(r"\\\{([a-z_]+)\\\}").replace_all(&escaped, "(?<$1>.*?)");
        Some((name.clone(), Regex::new(&format!("(?s)^{source}$")).ok()?))
    };
    notes.iter().filter_map(compile).collect()
});

#[derive(Debug, PartialEq)]
pub(super) enum Beat {
    User(String),
    Said(String),
    Assigned {
        agent: String,
        request: String,
    },
    Resumed {
        agent: String,
    },
    HandedBack {
        agent: String,
        reason: String,
    },
    /// What a tool or the first search returned.
    Result(Value),
    /// An approved write was carried out or refused, and the user has been told.
    Settled,
}

pub(super) struct Story {
    pub(super) beats: Vec<Beat>,
}

impl Story {
    pub(super) fn read(request: &Request) -> Self {
        let mut beats = Vec::new();
        for message in request.messages() {
            for block in items(&message["content"]) {
                beats.extend(result_in(block).map(Beat::Result));
                match block["text"].as_str() {
                    Some(text) if message["role"] == "user" => read_user_side(text, &mut beats),
                    Some(text) => beats.push(Beat::Said(text.to_owned())),
                    None => {}
                }
            }
        }
        Self { beats }
    }

    /// What there is to react to.
    pub(super) fn last(&self) -> Option<&Beat> {
        self.beats.iter().rfind(|beat| !matches!(beat, Beat::Said(_)))
    }

    /// An agent's latest request and the user's messages to it since, digressions left out.
    /// Each comes with what had been said just before.
    pub(super) fn task(&self, me: &str) -> Vec<(&str, &str)> {
        let (mut lines, mut asked, mut away) = (Vec::new(), "", false);
        for beat in &self.beats {
            match beat {
                Beat::Assigned { agent, request } if agent == me => {
                    (lines, away) = (vec![("", request.as_str())], false);
                }
                Beat::HandedBack { agent, .. } if agent == me && lines.len() > 1 => {
                    lines.pop();
                    away = true;
                }
                Beat::Resumed { agent } if agent == me => away = false,
                Beat::Said(text) => asked = text,
                Beat::User(text) if !away => lines.push((asked, text)),
                _ => {}
            }
        }
        lines
    }
}

fn read_user_side(text: &str, beats: &mut Vec<Beat>) {
    if let Some(json) = find(text, r"^\[Tool result, as data: (.*)\]$") {
        return beats.extend(json.parse().map(Beat::Result));
    }
    for piece in text.split_inclusive("</desk>") {
        let (said, note) = piece.split_once("<desk>").unwrap_or((piece, ""));
        if !said.trim().is_empty() {
            beats.push(Beat::User(said.trim().to_owned()));
        }
        beats.extend(read_note(note.trim_end_matches("</desk>").trim()));
    }
}

fn read_note(note: &str) -> Option<Beat> {
    let (name, found) = TEMPLATES.iter().find_map(|(name, t)| Some((name, t.captures(note)?)))?;
    let part = |name| found.name(name).map_or("", |part| part.as_str()).to_owned();
    Some(match name.as_str() {
        "assigned" => Beat::Assigned { agent: part("agent"), request: part("request") },
        "resumed" => Beat::Resumed { agent: part("agent") },
        "handed_back" => Beat::HandedBack { agent: part("agent"), reason: part("reason") },
        "retrieved" | "called" => Beat::Result(part("result").parse().ok()?),
        "wrote" | "refused" => Beat::Settled,
        _ => return None,
    })
}
