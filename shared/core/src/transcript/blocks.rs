//! The parts of what a model reads and writes, which the transcript keeps as they were.

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Block {
    Text(String),
    Reasoning(Reasoning),
    ToolCall(ToolCall),
    ToolResult(ToolResult),
}

impl Block {
    pub(crate) fn call(&self) -> Option<&ToolCall> {
        if let Self::ToolCall(call) = self { Some(call) } else { None }
    }
}

/// Goes back to its model unchanged within a tool loop, and nowhere else.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reasoning {
    Text {
        text: String,
        signature: Option<String>,
    },
    /// Encrypted bytes, in base 64.
    Redacted(String),
}

/// In a response, whatever the model wrote; the engine repairs or refuses a bad id, name or input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ToolCall {
    pub id: String,
    pub name: String,
    pub input: Value,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ToolResult {
    pub call_id: String,
    /// Always an object. An error is an [`ErrorResult`].
    pub content: Value,
    pub is_error: bool,
}

/// What every failed call returns, beside any details for the model.
#[derive(Default, Serialize, Deserialize)]
pub struct ErrorResult {
    /// A code.
    pub error: String,
    /// Fit for the user.
    pub message: String,
}

impl ErrorResult {
    pub(crate) fn of(content: &Value) -> Self {
        Self::deserialize(content).unwrap_or_default()
    }
}
