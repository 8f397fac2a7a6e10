//! The transcript: one stored item for each thing that happened.

mod blocks;
mod messages;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use blocks::{Block, ErrorResult, Reasoning, ToolCall, ToolResult};
pub use messages::{ChatMessage, Speaker};

use crate::attachment::Attachment;
use crate::ids::{ActionId, AgentName, TurnId};

/// A frame of the dialog stack, named by the position of the entry that first assigned it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct TaskId(pub u64);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// Counts from 0, without gaps.
    pub position: u64,
    pub turn: TurnId,
    pub at: Timestamp,
    /// The agent that acted, or that the user's message went to.
    pub agent: AgentName,
    /// The task that the entry belongs to. `None` for the primary assistant's.
    pub task: Option<TaskId>,
    pub event: Event,
    /// Those that the user or staff sent with a message.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Event {
    /// The user wrote.
    User { text: String },
    /// A member of staff wrote.
    Staff { text: String },
    /// The user was told this, by a model or by code on the agent's behalf.
    Said { text: String, citations: Vec<Citation>, by_model: bool },
    /// The user was told this about their message. It is no part of the dialog, and no model sees it.
    Warned { text: String },
    /// The agent was given a request. `note` is what another agent passed on, such as the steps tried.
    Assigned { request: String, note: Option<String> },
    /// The agent has the floor again after a digression.
    Resumed,
    /// The search that runs before the model is asked. `result` is what `search_policies` returns.
    Retrieved { query: String, result: Value },
    /// A model's response with tool calls, and one result for each. They are stored together, so
    /// no crash can leave a call unanswered.
    Exchange { model: String, blocks: Vec<Block>, results: Vec<ToolResult> },
    /// A panel's members have answered. Only its reviewer sees this.
    Consulted { answers: Vec<Answer> },
    /// A write was shown to the user for approval.
    Proposed { tool: String, arguments: Value },
    /// The message approved the card, and asked this too.
    Remains { question: String },
    /// A proposed write did not run.
    NotRun { tool: String, why: Unapproved },
    /// An approved write no longer held when it was checked again. `error` is a tool's error result.
    Refused { tool: String, arguments: Value, error: Value },
    /// A write was committed, and the user was shown its receipt. Unless it was `approved` first,
    /// the call is in the exchange before it.
    Wrote { arguments: Value, receipt: Receipt, approved: bool },
    /// A specialist gave up the floor. After `other_topic`, the last message was not meant for it.
    #[serde(rename = "handed_back")]
    Yielded { outcome: Outcome, reason: String },
    /// A guardrail stopped this turn. None of its entries is shown to a model again.
    Blocked,
}

impl Event {
    /// The tool calls of an exchange, each with its result.
    pub fn calls(&self) -> impl Iterator<Item = (&ToolCall, &ToolResult)> {
        let (blocks, results) = match self {
            Self::Exchange { blocks, results, .. } => (&blocks[..], &results[..]),
            _ => (&[][..], &[][..]),
        };
        blocks.iter().filter_map(Block::call).zip(results)
    }

    /// What an agent was asked here, by the user or by the primary assistant.
    pub fn request(&self) -> Option<&str> {
        match self {
            Self::User { text } | Self::Assigned { request: text, .. } => Some(text),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Done,
    #[serde(alias = "canceled")]
    Cancelled,
    OtherTopic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unapproved {
    Declined,
    /// The user wrote something other than yes or no.
    Withdrawn,
    Expired,
}

/// What one member of a panel said.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub agent: AgentName,
    /// `None` if the member failed. Its `[1]` is its first citation.
    pub text: Option<String>,
    pub citations: Vec<Citation>,
}

impl Answer {
    /// Each answer's text with marks that the reviewer can keep: `[[n]]` is the n-th of all citations.
    pub fn marked(answers: &[Self]) -> Vec<Option<String>> {
        let mut earlier = 0;
        let mark = |answer: &Self| {
            let numbers = 1..=answer.citations.len();
            // Last first, so that a new mark is never taken for an old one.
            let text = answer.text.clone().map(|text| {
                numbers.rev().fold(text, |text, n| {
                    text.replace(&format!("[{n}]"), &format!("[[{}]]", earlier + n))
                })
            });
            earlier += answer.citations.len();
            text
        };
        answers.iter().map(mark).collect()
    }
}

/// A write that waits for the user's approval.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PendingAction {
    pub id: ActionId,
    pub tool: String,
    /// Written by code, as plain text: a title, then one `Label: value` line for each detail.
    pub summary: String,
    /// Complete: the context is filled in, the time is absolute and the room is chosen.
    pub arguments: Value,
    pub expires_at: Timestamp,
}

/// Proof of a write, written by code.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Receipt {
    pub tool: String,
    pub id: String,
    pub status: String,
    pub summary: String,
}

/// A source of a reply, checked by code. The reply's `[1]` is its first citation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Citation {
    pub source: String,
    pub heading: String,
    /// Stands in `passage`, to the letter.
    pub quote: String,
    pub passage: String,
    pub url: Option<String>,
}
