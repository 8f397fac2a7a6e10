//! What the engine needs from outside. Every adapter of a port must behave alike.

mod guard;
mod knowledge;
mod mail;
mod model;
mod queue;
mod store;
mod tool_servers;

use std::time::Duration;

use async_trait::async_trait;
use jiff::Timestamp;

pub use guard::{Guard, Origin, Verdict};
pub use knowledge::{Embedder, Found, Knowledge, Passage, TextKind, WebResult, WebSearch};
pub use mail::{Change, MailError, Mailer, Notice, Subject};
pub use model::{
    Block, Brief, Message, Model, ModelError, ModelRequest, ModelResponse, Progress, Reasoning,
    Role, Stop, ToolCall, ToolResult, ToolSpec, Usage,
};
pub use queue::{MailRef, Queue, Signal, Wake};
pub use store::{
    Expect, FORMAT, Item, Key, MAX_ITEM_BYTES, MAX_WRITES, Query, Store, StoreError, Table, Write,
};
pub use tool_servers::{CallError, OutsideCall, OutsideResult, ToolServers};

/// An outside service failed. The text goes to the logs, so it must hold nothing that a user wrote.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unavailable(pub String);

#[async_trait]
pub trait Clock: Send + Sync {
    fn now(&self) -> Timestamp;
    async fn sleep(&self, duration: Duration);
}

/// The source of ids and jitter.
pub trait Entropy: Send + Sync {
    /// 64 uniformly distributed bits.
    fn next_u64(&self) -> u64;
}
