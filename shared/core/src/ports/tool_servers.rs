//! The MCP servers whose tools configured specialists use.

use async_trait::async_trait;
use jiff::Timestamp;
use serde_json::Value;

use super::{ToolSpec, Unavailable};

#[derive(Debug, Clone, PartialEq)]
pub struct OutsideCall<'a> {
    /// A key of the configuration's `mcp` table.
    pub server: &'a str,
    pub tool: &'a str,
    /// Complete, with the arguments that code fills in.
    pub arguments: Value,
    /// Set for a write, and the same whenever that write is repeated.
    pub idempotency_key: Option<&'a str>,
    pub deadline: Timestamp,
}

#[derive(Debug, Clone, PartialEq)]
pub struct OutsideResult {
    /// The structured result, or else its text.
    pub content: Value,
    /// The tool ran and refused, or the server refused the call.
    pub is_error: bool,
}

/// The texts go to the logs, so they must hold no arguments or credentials.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CallError {
    /// The call certainly did not reach the tool.
    #[error("the call was not sent: {0}")]
    NotSent(String),
    /// The tool may have run: the call timed out, broke off or was answered with too much.
    #[error("the call was not answered: {0}")]
    Unanswered(String),
}

#[async_trait]
pub trait ToolServers: Send + Sync {
    /// All that the server offers. The adapter caches it, and does not wait long for a dead server.
    async fn tools(&self, server: &str) -> Result<Vec<ToolSpec>, Unavailable>;

    /// Holds arguments to a tool's JSON Schema. The error says what is wrong, for the model.
    fn validate(&self, schema: &Value, arguments: &Value) -> Result<(), String>;

    /// Sends the call once at most.
    async fn call(&self, call: &OutsideCall<'_>) -> Result<OutsideResult, CallError>;
}
