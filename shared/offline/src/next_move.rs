//! What an agent does next: it says something, calls tools, or both.

use frontdesk_core::ports::{
    Block, ModelRequest, ModelResponse, OFFLINE_MODEL, Stop, ToolCall, Usage,
};
use frontdesk_core::transcript::Outcome;
use serde_json::{Value, json};

use crate::phrases::Phrase;

pub(crate) const LEAVE: &str = "complete_or_escalate";

#[derive(Debug, Default)]
pub(crate) struct NextMove {
    text: Option<String>,
    calls: Vec<(String, Value)>,
}

impl NextMove {
    pub(crate) fn say(text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), calls: Vec::new() }
    }

    pub(crate) fn call(tool: &str, arguments: Value) -> Self {
        Self::default().and_call(tool, arguments)
    }

    /// Arguments that are null are left out.
    pub(crate) fn and_call(mut self, tool: &str, mut arguments: Value) -> Self {
        if let Some(fields) = arguments.as_object_mut() {
            fields.retain(|_, value| !value.is_null());
        }
        self.calls.push((tool.to_owned(), arguments));
        self
    }

    /// Gives up the floor.
    pub(crate) fn leave(outcome: Outcome, reason: &str) -> Self {
        Self::call(LEAVE, json!({"outcome": outcome, "reason": reason}))
    }

    /// Gives the message to another specialist, with this request.
    pub(crate) fn pass(to: &str, request: &str, reason: &str) -> Self {
        let outcome = Outcome::OtherTopic;
        Self::call(
            LEAVE,
            json!({"outcome": outcome, "to": to, "request": request, "reason": reason}),
        )
    }

    /// Says that these writes end the task, and which of the user's words they leave out.
    pub(crate) fn and_finish(self, left_out: Option<&str>) -> Self {
        self.and_call(LEAVE, json!({"outcome": Outcome::Done, "left_out": left_out}))
    }

    /// Says this and gives up the floor, even if the text holds a question mark of the user's.
    pub(crate) fn conclude(text: impl Into<String>) -> Self {
        let text = text.into();
        match text.contains('?') {
            true => Self { text: Some(text), ..Self::leave(Outcome::Done, "") },
            false => Self::say(text),
        }
    }

    pub(crate) fn into_response(mut self, request: &ModelRequest) -> ModelResponse {
        let is_offered = |name: &String| request.tools.iter().any(|tool| tool.name == *name);
        self.calls.retain(|(name, _)| is_offered(name));
        if self.calls.is_empty() && self.text.is_none() {
            self.text = Some(Phrase::CannotDo.text(request.data.language).to_owned());
        }
        // Positions never repeat, so neither do these ids.
        let position = request.data.entries.last().map_or(0, |entry| entry.position);
        let calls = self.calls.into_iter().enumerate().map(|(index, (name, input))| {
            Block::ToolCall(ToolCall { id: format!("offline_{position}_{index}"), name, input })
        });
        ModelResponse {
            blocks: self.text.map(Block::Text).into_iter().chain(calls).collect(),
            stop: Stop::Complete,
            usage: Usage::default(),
            model: OFFLINE_MODEL.to_owned(),
            degraded: false,
        }
    }
}
