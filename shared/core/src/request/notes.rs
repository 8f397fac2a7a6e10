//! Tells an entry to a model as text.

use std::sync::LazyLock;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::agents::Agent;
use crate::language::{Phrase, clip};
use crate::ports::Role;
use crate::transcript::{Answer, Citation, Entry, Event, Unapproved};

/// A result from an earlier turn is cut to this. The model can ask again.
const OLD_RESULT_CHARS: usize = 2_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Notes {
    pub(super) situation: Phrase,
    pub(super) general_situation: Phrase,
    pub(super) records: Phrase,
    pub(super) earlier: Phrase,
    pub(super) proceed: Phrase,
    pub(crate) nothing_said: Phrase,
    pub(crate) today: Phrase,
    pub(crate) mail: Phrase,
    pub(crate) ticket: Phrase,
    attached: Phrase,
    consulted: Phrase,
    assigned: Phrase,
    passed_on: Phrase,
    resumed: Phrase,
    staff: Phrase,
    retrieved: Phrase,
    called: Phrase,
    proposed: Phrase,
    remains: Phrase,
    declined: Phrase,
    withdrawn: Phrase,
    expired: Phrase,
    refused: Phrase,
    wrote: Phrase,
    yielded: Phrase,
}

#[expect(clippy::expect_used, reason = "the file is part of the build, and the tests read it")]
pub(crate) static NOTES: LazyLock<Notes> = LazyLock::new(|| {
    toml::from_str(include_str!("../../assets/prompts/notes.toml")).expect("notes.toml is valid")
});

/// Neither a user nor a document can open or close the tag that marks the desk's own words.
fn defuse(text: &str) -> String {
    let mut parts = text.split('<');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        let name = part.trim_start_matches(['/', ' ']).get(..4);
        let bracket =
            if name.is_some_and(|name| name.eq_ignore_ascii_case("desk")) { "‹" } else { "<" };
        text + bracket + part
    })
}

pub(super) fn from_desk(note: &str) -> String {
    format!("<desk>{}</desk>", defuse(note))
}

pub(super) fn tell(entry: &Entry, reader: &Agent, is_current: bool) -> Option<(Role, String)> {
    let agent = &entry.agent;
    let data = |result: &Value| {
        if is_current { result.to_string() } else { clip(&result.to_string(), OLD_RESULT_CHARS) }
    };
    let note = match &entry.event {
        Event::User { text } if entry.attachments.is_empty() => {
            return Some((Role::User, defuse(text)));
        }
        Event::User { text } => {
            let names = json!(Vec::from_iter(entry.attachments.iter().map(|file| &file.name)));
            let note = from_desk(&NOTES.attached.fill(&[("names", &names)]));
            return Some((Role::User, format!("{}\n{note}", defuse(text))));
        }
        Event::Said { text, .. } => {
            let said = format!("[{agent}] {}", defuse(text));
            return Some((Role::Assistant, said.trim_end().into()));
        }
        Event::Blocked | Event::Warned { .. } => return None,
        Event::Staff { text } => NOTES.staff.fill(&[("text", text)]),
        Event::Assigned { request, note } => {
            let assigned = NOTES.assigned.fill(&[("agent", agent), ("request", request)]);
            note.iter()
                .fold(assigned, |text, note| text + "\n" + &NOTES.passed_on.fill(&[("note", note)]))
        }
        Event::Resumed => NOTES.resumed.fill(&[("agent", agent)]),
        Event::Retrieved { query, result } => {
            NOTES.retrieved.fill(&[("query", &json!(query)), ("result", &data(result))])
        }
        Event::Exchange { .. } => {
            // Calls that pass the floor or propose a write have entries of their own.
            let informative = entry.event.calls().filter(|(call, result)| {
                result.is_error
                    || result.content.get("result").is_some()
                    || reader.tool(&call.name).is_some_and(|tool| tool.is_read())
            });
            let calls = informative.map(|(call, result)| {
                NOTES.called.fill(&[
                    ("tool", &call.name),
                    ("input", &data(&call.input)),
                    ("result", &data(&result.content)),
                ])
            });
            Some(calls.collect::<Vec<_>>().join("\n")).filter(|text| !text.is_empty())?
        }
        Event::Consulted { answers } => {
            let told = answers
                .iter()
                .zip(Answer::marked(answers))
                .map(|(answer, text)| json!({ "specialist": answer.agent, "answer": text }));
            NOTES.consulted.fill(&[("answers", &data(&told.collect()))])
        }
        Event::Proposed { tool, arguments } => {
            NOTES.proposed.fill(&[("tool", tool), ("arguments", arguments)])
        }
        Event::Remains { question } => NOTES.remains.fill(&[("question", question)]),
        Event::NotRun { tool, why } => match why {
            Unapproved::Declined => &NOTES.declined,
            Unapproved::Withdrawn => &NOTES.withdrawn,
            Unapproved::Expired => &NOTES.expired,
        }
        .fill(&[("tool", tool)]),
        Event::Refused { tool, error, .. } => {
            NOTES.refused.fill(&[("tool", tool), ("error", error)])
        }
        Event::Wrote { receipt, .. } => {
            NOTES.wrote.fill(&[("tool", &receipt.tool), ("summary", &receipt.summary)])
        }
        Event::Yielded { outcome, reason } => NOTES.yielded.fill(&[
            ("agent", agent),
            ("outcome", &json!(outcome)),
            ("reason", reason),
        ]),
    };
    Some((Role::User, from_desk(&note)))
}

/// A reply in its agent's own words, without what it took from its sources.
pub(super) fn without_quotes(text: &str, citations: &[Citation]) -> String {
    let own: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with('>')).collect();
    let (own, lines) = (own.join("\n"), citations.iter().flat_map(|cited| cited.passage.lines()));
    let sentences = lines.flat_map(|line| line.split(". "));
    // A short run, such as "15 days", is a fact that the next task may need rather than borrowed text.
    let borrowed = sentences
        .map(|sentence| sentence.trim().trim_end_matches('.'))
        .filter(|sentence| sentence.len() > 30);
    borrowed.fold(own, |text, sentence| text.replace(sentence, "…"))
}
