//! A turn: all that came of one request to the chat.

use frontdesk_core::{transcript, views};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::{Time, each, mirror, texts};

#[derive(Serialize, ToSchema)]
pub(crate) struct Turn {
    conversation_id: String,
    turn_id: String,
    status: TurnStatus,
    /// The last agent to speak or, while working, the one whose move it is.
    agent: String,
    stack: Vec<String>,
    /// The texts of `messages`, joined.
    reply: String,
    messages: Vec<Said>,
    pending: Vec<PendingAction>,
    receipts: Vec<Receipt>,
    citations: Vec<Citation>,
    steps: Vec<Step>,
    usage: Usage,
    /// A fallback answered in place of the configured model.
    degraded: bool,
    /// The reply that is being written.
    draft: Option<String>,
    /// Rises with each step and draft. Pass it as `after` to wait for the next.
    progress: u64,
    trace_id: String,
}

mirror! {
    /// Clients must expect new values.
    #[serde(rename_all = "snake_case")]
    TurnStatus = views::TurnStatus { Working, Done, NeedsConfirmation, WithHuman, Failed }
}

#[derive(Serialize, ToSchema)]
struct Said {
    agent: String,
    text: String,
}

/// A write that waits for approval. Approving it runs exactly these arguments.
#[derive(Serialize, ToSchema)]
pub(super) struct PendingAction {
    action_id: String,
    tool: String,
    /// Plain text: a title, then one `Label: value` line for each detail.
    summary: String,
    #[schema(value_type = Object)]
    arguments: Value,
    expires_at: Time,
}

/// Proof of a write. Code writes it, never a model.
#[derive(Serialize, ToSchema)]
pub(super) struct Receipt {
    tool: String,
    id: String,
    status: String,
    summary: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Citation {
    source: String,
    heading: String,
    /// Stands in `passage`, to the letter.
    quote: String,
    passage: String,
    /// Set for a web page.
    url: Option<String>,
}

/// A tool call.
#[derive(Serialize, ToSchema)]
struct Step {
    agent: String,
    tool: String,
    arguments: Value,
    /// The error's code, if the call failed.
    error: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Usage {
    model_calls: u32,
    input_tokens: u64,
    output_tokens: u64,
    /// At the configured prices.
    cost_usd: f64,
}

impl From<views::Turn> for Turn {
    fn from(turn: views::Turn) -> Self {
        Self {
            conversation_id: turn.conversation.to_string(),
            turn_id: turn.id.to_string(),
            status: turn.status.into(),
            agent: turn.agent.to_string(),
            stack: texts(&turn.stack),
            reply: turn.reply(),
            messages: (turn.messages.into_iter())
                .map(|(agent, text)| Said { agent: agent.to_string(), text })
                .collect(),
            pending: each(turn.pending),
            receipts: each(turn.receipts),
            citations: each(turn.citations),
            steps: each(turn.steps),
            usage: turn.spent.into(),
            degraded: turn.degraded,
            draft: turn.draft,
            progress: turn.progress,
            trace_id: turn.trace_id,
        }
    }
}

impl From<transcript::PendingAction> for PendingAction {
    fn from(action: transcript::PendingAction) -> Self {
        Self {
            action_id: action.id.to_string(),
            tool: action.tool,
            summary: action.summary,
            arguments: action.arguments,
            expires_at: action.expires_at.into(),
        }
    }
}

impl From<transcript::Receipt> for Receipt {
    fn from(receipt: transcript::Receipt) -> Self {
        let transcript::Receipt { tool, id, status, summary } = receipt;
        Self { tool, id, status, summary }
    }
}

impl From<transcript::Citation> for Citation {
    fn from(citation: transcript::Citation) -> Self {
        let transcript::Citation { source, heading, quote, passage, url } = citation;
        Self { source, heading, quote, passage, url }
    }
}

impl From<views::ToolUse> for Step {
    fn from(views::ToolUse { agent, tool, input, error }: views::ToolUse) -> Self {
        Self { agent: agent.to_string(), tool, arguments: input, error }
    }
}

impl From<views::Spent> for Usage {
    fn from(spent: views::Spent) -> Self {
        Self {
            model_calls: spent.model_calls,
            input_tokens: spent.tokens.input_tokens,
            output_tokens: spent.tokens.output_tokens,
            cost_usd: spent.microdollars as f64 / 1e6,
        }
    }
}
