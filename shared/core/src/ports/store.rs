//! Storage, shaped like DynamoDB: versioned items in sorted partitions, and conditional commits.
//!
//! Adapters know nothing of tickets or conversations. Every read is strongly consistent, and there
//! are no secondary indexes: a listing is an item, written in the same commit as its record.

use std::collections::BTreeSet;

use async_trait::async_trait;
use futures_util::future::BoxFuture;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Signal;

/// The format version of the items that this build writes, and the newest that it reads.
pub const FORMAT: u32 = 3;
/// The most writes in one commit.
pub const MAX_WRITES: usize = 100;
/// The largest body, leaving room for the keys within DynamoDB's 400 KB.
pub const MAX_ITEM_BYTES: usize = 390_000;
const MAX_COMMIT_BYTES: usize = 4_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Table {
    Conversations,
    Tickets,
    Bookings,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    pub table: Table,
    pub partition: String,
    /// Never empty. Ordered by its UTF-8 bytes.
    pub sort: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub key: Key,
    /// Chosen by the writer, and stored as given. For a counter, its value.
    pub version: u64,
    /// Stored and returned as given; the engine refuses one above [`FORMAT`].
    pub format: u32,
    /// JSON, opaque to the adapter. Empty for a counter.
    pub body: String,
    /// The adapter may delete the item any time after this, which it keeps in whole seconds.
    pub expires_at: Option<Timestamp>,
    /// Work that is owed while the item stands. The committer sends it at once; the relay, or a
    /// restarted local program, sends it again.
    pub signal: Option<Signal>,
}

/// The condition of one write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    Any,
    Absent,
    Version(u64),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Write {
    /// Replaces the whole item.
    Put {
        item: Item,
        expect: Expect,
    },
    Delete {
        key: Key,
        expect: Expect,
    },
    /// Adds to a counter, which starts at 0, and sets its expiry. A conflict if the sum would
    /// pass `ceiling`.
    Add {
        key: Key,
        amount: u64,
        ceiling: Option<u64>,
        expires_at: Timestamp,
    },
}

impl Write {
    /// Refuses a commit that DynamoDB would, so that every store holds to the same limits.
    pub fn check_limits(writes: &[Self]) -> Result<(), StoreError> {
        let refuse = |cause: String| Err(StoreError::Refused(cause));
        let sizes = writes
            .iter()
            .map(|write| if let Self::Put { item, .. } = write { item.body.len() } else { 0 });
        if !(1..=MAX_WRITES).contains(&writes.len()) {
            return refuse(format!(
                "a commit takes 1 to {MAX_WRITES} writes, not {}",
                writes.len()
            ));
        }
        if writes.iter().map(Self::key).collect::<BTreeSet<_>>().len() < writes.len() {
            return refuse("a commit writes one key twice".into());
        }
        if sizes.clone().any(|size| size > MAX_ITEM_BYTES) {
            return refuse(format!("an item is larger than {MAX_ITEM_BYTES} bytes"));
        }
        if sizes.sum::<usize>() > MAX_COMMIT_BYTES {
            return refuse(format!("a commit is larger than {MAX_COMMIT_BYTES} bytes"));
        }
        Ok(())
    }

    pub fn key(&self) -> &Key {
        match self {
            Self::Put { item, .. } => &item.key,
            Self::Delete { key, .. } | Self::Add { key, .. } => key,
        }
    }
}

/// The items of one partition whose sort keys lie in `low..=high`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Query {
    pub table: Table,
    pub partition: String,
    /// Never empty, and never above `high`.
    pub low: String,
    pub high: String,
    pub descending: bool,
    /// At least 1. Fewer items come back only when there are no more: the adapter follows pages.
    pub limit: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StoreError {
    /// Nothing was written. Holds every key whose condition failed.
    #[error("another writer got there first")]
    Conflict(Vec<Key>),
    /// A commit that ends so may or may not have happened.
    #[error("the store is unavailable: {0}")]
    Unavailable(String),
    /// The request breaks a limit of the store: its size, or two writes to one key.
    #[error("the store refused the request: {0}")]
    Refused(String),
    #[error(
        "stored data has format version {found}, and this build reads up to {FORMAT}: upgrade Frontdesk"
    )]
    NewerFormat { found: u32 },
    #[error("a stored item cannot be read: {0}")]
    Corrupt(String),
}

#[async_trait]
pub trait Store: Send + Sync {
    /// One answer for each of up to 100 distinct keys, in their order. Not a snapshot.
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError>;

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError>;

    /// Applies 1 to [`MAX_WRITES`] writes to distinct keys: all of them, durably, or none.
    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError>;

    /// Whether a commit's items come into view together. DynamoDB's can come a moment apart.
    fn shows_commits_whole(&self) -> bool {
        false
    }

    /// Resolves at the first commit to this partition of the conversations table after the call,
    /// whenever it is first polled. `None` if the store cannot tell, and readers must poll.
    fn watch(&self, _partition: &str) -> Option<BoxFuture<'static, ()>> {
        None
    }
}
