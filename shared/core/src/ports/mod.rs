//! What the engine needs from outside. Every adapter of a port must behave alike.

pub mod channel;
mod concern;
mod files;
mod guard;
mod knowledge;
mod model;
mod queue;
mod store;
mod tool_servers;

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use jiff::Timestamp;

pub use concern::Concern;
pub use files::Files;
pub use guard::{Guard, Origin, Verdict};
pub use knowledge::{
    ArticleText, Embedder, Found, Knowledge, Passage, Scope, TextKind, WebResult, WebSearch,
};
pub use model::{
    ConversationData, Image, Message, Model, ModelError, ModelRequest, ModelResponse,
    NO_SUGGESTION, OFFLINE_MODEL, Progress, READ_ANSWER, Role, Stop, ToolSpec, Usage,
};
pub use queue::{DeliveryError, EffectRef, Queue, Signal, Wake};
pub use store::{
    Expect, FORMAT, Item, Key, MAX_ITEM_BYTES, MAX_WRITES, Query, Store, StoreError, Table, Write,
};
pub use tool_servers::{CallError, OutsideCall, OutsideResult, ToolServers};

pub use crate::ids::Entropy;
pub use crate::transcript::{Block, Reasoning, ToolCall, ToolResult};

/// An outside service failed. The text goes to the logs, so it must hold nothing that a user wrote.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unavailable(pub String);

#[async_trait]
pub trait Clock: Send + Sync {
    fn now(&self) -> Timestamp;
    async fn sleep(&self, duration: Duration);
}

/// Where a deployed desk keeps the keys and tokens that its configuration names.
#[async_trait]
pub trait Secrets: Send + Sync {
    async fn read(&self, name: &str) -> Result<String, Unavailable>;
}

/// What the agents can call on.
#[derive(Clone)]
#[non_exhaustive]
pub struct Abilities {
    pub model: Arc<dyn Model>,
    pub knowledge: Option<Arc<dyn Knowledge>>,
    pub web: Option<Arc<dyn WebSearch>>,
    pub guard: Option<Arc<dyn Guard>>,
    pub tool_servers: Option<Arc<dyn ToolServers>>,
}

impl Abilities {
    pub fn new(model: Arc<dyn Model>) -> Self {
        Self { model, knowledge: None, web: None, guard: None, tool_servers: None }
    }
}
