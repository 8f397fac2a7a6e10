//! What a loopback model answers, apart from any wire format.

use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde_json::Value;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reply {
    pub(crate) parts: Vec<Part>,
    stop: Option<&'static str>,
    raw: Option<(u16, &'static str, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Part {
    Text(String),
    Call {
        name: String,
        input: Value,
    },
    /// Reasoning that the provider has encrypted.
    Redacted,
}

impl Reply {
    pub fn text(text: impl Into<String>) -> Self {
        Self::default().and_text(text)
    }

    /// In a stream, an empty object is sent as no input at all, and a string as the input's
    /// JSON text, which need not be valid.
    pub fn call(name: impl Into<String>, input: Value) -> Self {
        Self::default().and_call(name, input)
    }

    /// A whole HTTP response, for what the other forms cannot express.
    pub fn raw(status: u16, content_type: &'static str, body: impl Into<String>) -> Self {
        Self { raw: Some((status, content_type, body.into())), ..Self::default() }
    }

    pub fn and_text(mut self, text: impl Into<String>) -> Self {
        self.parts.push(Part::Text(text.into()));
        self
    }

    pub fn and_call(mut self, name: impl Into<String>, input: Value) -> Self {
        self.parts.push(Part::Call { name: name.into(), input });
        self
    }

    pub fn and_redacted_reasoning(mut self) -> Self {
        self.parts.push(Part::Redacted);
        self
    }

    /// One of Converse's stop reasons, such as `max_tokens`.
    pub fn stopped_by(self, reason: &'static str) -> Self {
        Self { stop: Some(reason), ..self }
    }

    pub(crate) fn stop_reason(&self) -> &'static str {
        let calls = self.parts.iter().any(|part| matches!(part, Part::Call { .. }));
        self.stop.unwrap_or(if calls { "tool_use" } else { "end_turn" })
    }

    pub(crate) fn raw_response(&self) -> Option<Response> {
        let (status, content_type, body) = self.raw.clone()?;
        let status = StatusCode::from_u16(status).ok()?;
        Some((status, [(CONTENT_TYPE, content_type)], body).into_response())
    }
}

/// A tool's input in the two halves that a stream sends.
pub(crate) fn input_pieces(input: &Value) -> Vec<String> {
    let json = match input {
        Value::Object(fields) if fields.is_empty() => return Vec::new(),
        Value::String(json) => json.clone(),
        other => other.to_string(),
    };
    let (first, second) = json.split_at(json.floor_char_boundary(json.len() / 2));
    vec![first.to_owned(), second.to_owned()]
}

/// Text in the pieces that a stream sends: three words at a time.
pub(crate) fn text_pieces(text: &str) -> Vec<String> {
    text.split_inclusive(' ').collect::<Vec<_>>().chunks(3).map(<[_]>::concat).collect()
}

/// A rough count of tokens.
pub(crate) fn tokens(bytes: usize) -> usize {
    bytes.div_ceil(4)
}
