//! Shows a configured tool's result as readable lines.

use frontdesk_core::language::clip;
use frontdesk_core::ports::ToolResult;
use serde_json::Value;

use super::spoken;
use crate::phrases::{Phrase, bulleted};
use crate::read::sentence_case;
use crate::task::TaskView;

const LINES: usize = 20;
const LINE_LENGTH: usize = 300;

pub(super) fn result(view: &TaskView<'_>, result: &ToolResult) -> String {
    if result.is_error {
        let message = line(&result.content["message"]);
        return if message.is_empty() {
            view.phrase(Phrase::ToolFailed).to_owned()
        } else {
            message
        };
    }
    let lines: Vec<String> = match payload(&result.content) {
        Value::Object(fields) if fields.get("summary").is_some_and(Value::is_string) => {
            let summary = fields["summary"].as_str().unwrap_or_default();
            let lines: Vec<_> =
                summary.lines().map(|text| line(&text.trim_start_matches("- ").into())).collect();
            if let [only] = &lines[..] {
                return only.clone();
            }
            lines
        }
        Value::String(text) if !text.trim().is_empty() => {
            return clip(&text.replace("[[", "[ ["), LINES * LINE_LENGTH);
        }
        Value::Object(fields) => fields
            .iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| format!("{}: {}", sentence_case(&spoken(name)), line(value)))
            .collect(),
        Value::Array(values) => values.iter().map(line).collect(),
        other => vec![line(&other)],
    };
    match lines.iter().all(|line| line.trim().is_empty()) {
        true => view.phrase(Phrase::NothingFound).to_owned(),
        false => bulleted(
            lines
                .iter()
                .take(LINES)
                .map(String::as_str)
                .chain((lines.len() > LINES).then_some("…")),
        ),
    }
}

/// The result without its wrapping: a lone field that holds the data, or JSON sent as text.
pub(super) fn payload(value: &Value) -> Value {
    let wrappers = ["result", "content", "text", "data", "output"];
    match value {
        Value::Object(fields)
            if fields.contains_key("truncated") && fields.contains_key("result") =>
        {
            payload(&fields["result"])
        }
        Value::Object(fields) if fields.len() == 1 => match fields.iter().next() {
            Some((name, inner))
                if inner.is_array() || inner.is_object() || wrappers.contains(&name.as_str()) =>
            {
                payload(inner)
            }
            _ => value.clone(),
        },
        Value::String(text) if text.starts_with(['{', '[']) => {
            serde_json::from_str(text).map_or_else(|_| value.clone(), |inner| payload(&inner))
        }
        _ => value.clone(),
    }
}

pub(super) fn line(value: &Value) -> String {
    let text = match value {
        Value::Null => String::new(),
        Value::String(text) => {
            text.split_whitespace().collect::<Vec<_>>().join(" ").replace("[[", "[ [")
        }
        Value::Array(values) => values.iter().map(line).collect::<Vec<_>>().join("; "),
        Value::Object(fields) => {
            let named = fields.iter().filter(|(_, value)| !value.is_null());
            named
                .map(|(name, value)| format!("{} {}", spoken(name), line(value)))
                .collect::<Vec<_>>()
                .join(", ")
        }
        other => other.to_string(),
    };
    clip(&text, LINE_LENGTH)
}
