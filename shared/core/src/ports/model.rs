//! The language model, in the shape of Bedrock's Converse.

use std::borrow::Cow;
use std::ops::{AddAssign, Sub};
use std::sync::Arc;

use async_trait::async_trait;
use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::attachment::FileKind;
use crate::contact::Profile;
use crate::ids::{AgentName, Entropy, TurnId};
use crate::language::Language;
use crate::transcript::{Block, Entry, TaskId, ToolCall};

/// The one tool of a request that asks whether an answer to a card is a yes.
pub const READ_ANSWER: &str = "read_answer";
/// The one tool of a request for a reply that staff might send.
pub const NO_SUGGESTION: &str = "no_suggestion";
/// The `model` of the offline model's responses.
pub const OFFLINE_MODEL: &str = "offline";

/// A request that is valid as it stands: it starts and ends with the user, roles alternate, no
/// text is blank, and each tool call is answered in the next message, which holds nothing else.
#[derive(Debug, Clone)]
pub struct ModelRequest {
    pub agent: AgentName,
    /// The part of the system prompt that is the same for every request of this agent.
    pub instructions: String,
    /// The rest of the system prompt: the time, the language and the user's details.
    pub situation: String,
    pub messages: Vec<Message>,
    /// The user's latest screenshots. They go with the message at [`Self::image_place`].
    pub images: Vec<Image>,
    /// Never empty.
    pub tools: Vec<ToolSpec>,
    /// The model that made the tool calls in `messages`, if there are any.
    pub loop_model: Option<String>,
    /// When an answer is no longer of use.
    pub deadline: Timestamp,
    pub data: ConversationData,
}

#[derive(Clone)]
pub struct Image {
    pub kind: FileKind,
    pub bytes: Arc<[u8]>,
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} of {} bytes", self.kind, self.bytes.len())
    }
}

/// The same conversation as data, for a provider that cannot read prose.
#[derive(Debug, Clone)]
pub struct ConversationData {
    pub language: Language,
    /// In the user's zone.
    pub now: ZonedDateTime,
    pub profile: Profile,
    pub turn: TurnId,
    /// The task in hand. `None` for the primary assistant.
    pub task: Option<TaskId>,
    /// Oldest first: the recent entries that this agent may see, and those of its task.
    pub entries: Vec<Entry>,
    /// The user's open tickets or bookings, in the form of the tool that lists them.
    pub records: Option<Value>,
    /// For the offline model's routing: staff have written an article on the message's matter.
    pub has_article: bool,
}

impl ConversationData {
    /// For a request that belongs to no conversation.
    pub fn blank(language: Language, now: ZonedDateTime, entropy: &dyn Entropy) -> Self {
        Self {
            language,
            now,
            profile: Profile::default(),
            turn: TurnId::mint(entropy),
            task: None,
            entries: Vec::new(),
            records: None,
            has_article: false,
        }
    }
}

impl ModelRequest {
    /// The last of the user's messages that is no tool result. It stays the same all through a loop.
    pub fn image_place(&self) -> Option<usize> {
        let is_text = |it: &Message| matches!(it.blocks.first(), Some(Block::Text(_)));
        self.messages.iter().rposition(|message| message.role == Role::User && is_text(message))
    }

    /// For a model that takes no images. It is told so, and can tell the user.
    pub fn without_images(&self) -> Self {
        let told = include_str!("../../assets/prompts/blind.md").trim();
        Self {
            images: Vec::new(),
            situation: format!("{}\n{told}", self.situation),
            ..self.clone()
        }
    }

    /// The messages to send to `model`. Another model's tool loop becomes text, without its
    /// reasoning, because signed blocks are valid only for the model that wrote them.
    pub fn messages_for(&self, model: &str) -> Cow<'_, [Message]> {
        if self.loop_model.as_deref().is_none_or(|author| author == model) {
            return Cow::Borrowed(&self.messages);
        }
        let retell = |block: &Block| match block {
            Block::Text(_) => Some(block.clone()),
            Block::Reasoning(_) => None,
            Block::ToolCall(call) => {
                Some(Block::Text(format!("[Called {} with {}]", call.name, call.input)))
            }
            Block::ToolResult(result) => {
                Some(Block::Text(format!("[Tool result, as data: {}]", result.content)))
            }
        };
        let retold = self.messages.iter().map(|message| Message {
            role: message.role,
            blocks: message.blocks.iter().filter_map(retell).collect(),
        });
        Cow::Owned(retold.collect())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub role: Role,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    User,
    Assistant,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ToolSpec {
    pub name: String,
    pub description: String,
    /// A JSON Schema whose root is an object.
    pub schema: Value,
}

impl ToolSpec {
    /// What a model is to call a tool. MCP allows dots in a name, and no provider does.
    pub fn name_for(tool: &str) -> String {
        tool.replace('.', "_")
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModelResponse {
    pub blocks: Vec<Block>,
    pub stop: Stop,
    pub usage: Usage,
    /// The id of the model that answered.
    pub model: String,
    /// A fallback answered in place of the configured model.
    pub degraded: bool,
}

impl ModelResponse {
    pub fn calls(&self) -> impl Iterator<Item = &ToolCall> {
        self.blocks.iter().filter_map(Block::call)
    }

    /// Each block of text is a paragraph.
    pub fn text(&self) -> String {
        let texts = self.blocks.iter().filter_map(|block| match block {
            Block::Text(text) => Some(text.as_str()),
            _ => None,
        });
        texts.collect::<Vec<_>>().join("\n\n")
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// The model finished, with or without tool calls.
    Complete,
    /// Out of tokens. No tool call in it is run, nor in any of the following.
    CutShort,
    /// The model wrote something that its service could not read. Another model may do better.
    Malformed,
    /// The model itself declined. Another may answer.
    Refused,
    /// Stopped by a guardrail or by the account's content filter, which no fallback may get round.
    Blocked,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    /// All input, cached or not.
    pub input_tokens: u64,
    pub output_tokens: u64,
    /// The part of the input that was read from the prompt cache.
    pub cache_read_tokens: u64,
    /// The part of the input that was written to the prompt cache.
    pub cache_write_tokens: u64,
}

impl Usage {
    pub(crate) fn total(&self) -> u64 {
        self.input_tokens.saturating_add(self.output_tokens)
    }
}

impl Sub for Usage {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            input_tokens: self.input_tokens.saturating_sub(other.input_tokens),
            output_tokens: self.output_tokens.saturating_sub(other.output_tokens),
            cache_read_tokens: self.cache_read_tokens.saturating_sub(other.cache_read_tokens),
            cache_write_tokens: self.cache_write_tokens.saturating_sub(other.cache_write_tokens),
        }
    }
}

impl AddAssign for Usage {
    fn add_assign(&mut self, other: Self) {
        self.input_tokens = self.input_tokens.saturating_add(other.input_tokens);
        self.output_tokens = self.output_tokens.saturating_add(other.output_tokens);
        self.cache_read_tokens = self.cache_read_tokens.saturating_add(other.cache_read_tokens);
        self.cache_write_tokens = self.cache_write_tokens.saturating_add(other.cache_write_tokens);
    }
}

/// The texts go to the logs, so they must hold nothing that a user wrote.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ModelError {
    /// Throttled, timed out or broken off. The step is tried again.
    #[error("the model is unavailable: {0}")]
    Unavailable(String),
    /// A wrong model id, missing access or missing credentials. The turn fails.
    #[error("model {model} cannot be used: {cause}")]
    Misconfigured { model: String, cause: String },
    /// The service refused this request. The turn fails.
    #[error("the model refused the request: {0}")]
    Rejected(String),
}

/// Told the whole text so far, whenever a streamed reply grows or starts over.
pub type Progress<'a> = &'a (dyn Fn(&str) + Send + Sync);

#[async_trait]
pub trait Model: Send + Sync {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError>;

    /// Its answers are then not reused once a language model has taken its place.
    fn is_offline(&self) -> bool {
        false
    }

    /// The offline model that stands behind this one, for work that has no budget left.
    fn offline(&self) -> Option<&dyn Model> {
        None
    }
}
