//! Wake-ups. They may be lost, late or repeated: the store alone says what there is to do.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::Unavailable;
use crate::ids::{AgentName, ConversationId, UserId};

/// The body of a queue message.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Signal {
    Wake(Wake),
    /// Under the effect's own kind.
    #[serde(untagged)]
    Effect(EffectRef),
}

/// It may be this agent's move in this conversation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wake {
    pub agent: AgentName,
    pub user: UserId,
    pub conversation: ConversationId,
    /// Rises whenever the move passes to another agent or turn.
    pub hop: u64,
    /// 32 hexadecimal digits, the same for all the work of a turn.
    pub trace_id: String,
}

/// An effect in the outbox may be owed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct EffectRef {
    pub kind: String,
    pub user: UserId,
    /// The id of the record that the effect is about.
    pub record: String,
    pub sequence: u64,
    pub trace_id: String,
}

impl EffectRef {
    /// The kind of the effects that someone in a chat is waiting for.
    pub const CHAT: &'static str = "chat";
}

impl Signal {
    /// Signals of one group must be handled one at a time. Fit for an SQS `MessageGroupId`.
    pub fn group(&self) -> String {
        match self {
            Self::Wake(wake) => wake.conversation.to_string(),
            Self::Effect(effect) => format!("{}#{}", effect.kind, effect.record),
        }
    }

    /// Equal for copies of one signal. Fit for an SQS `MessageDeduplicationId`.
    pub fn deduplication_id(&self) -> String {
        match self {
            Self::Wake(wake) => format!("{}-{}", wake.conversation, wake.hop),
            Self::Effect(effect) => format!("{}-{}", self.group(), effect.sequence),
        }
    }
}

#[async_trait]
pub trait Queue: Send + Sync {
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable>;
}

/// The texts go to the logs, so they must hold no address and nothing that a user wrote.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DeliveryError {
    /// Nothing that anyone can do would help. The effect is dropped, with an alarm.
    #[error("rejected: {0}")]
    Rejected(String),
    /// The effect stays owed, and its signal should be delivered again.
    #[error("not delivered: {0}")]
    Unavailable(String),
}
