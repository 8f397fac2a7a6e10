//! The store port on SQLite. One thread writes, in groups; readers never wait for it.

mod readers;
mod rows;
mod schema;
mod watchers;
mod writer;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::ports::{Item, Key, Query, Signal, Store, StoreError, Write};
use futures_util::future::BoxFuture;
use jiff::Timestamp;

use readers::Readers;
use watchers::Watchers;
use writer::Writer;

/// Reading this many rows by key takes less time than handing the work to another thread.
const FEW_ROWS: usize = 8;

/// The fields are dropped in this order, so the writer closes last and folds the log into the
/// database, and only then can another process come in.
pub(crate) struct SqliteStore {
    readers: Readers,
    watchers: Arc<Watchers>,
    writer: Writer,
    _lock: File,
}

impl SqliteStore {
    pub(crate) fn open(path: &Path, lock: File) -> Result<Self, StoreError> {
        let watchers = Arc::new(Watchers::default());
        let writer = Writer::start(schema::open_writer(path)?, Arc::clone(&watchers))?;
        Ok(Self { readers: Readers::new(path), watchers, writer, _lock: lock })
    }

    /// All the work that is owed, in the order of its items' keys.
    pub(crate) async fn signals(&self) -> Result<Vec<Signal>, StoreError> {
        self.readers.in_background(rows::signals).await
    }

    /// Deletes what has expired, a little at a time so that commits get in between.
    pub(crate) async fn purge(&self, now: Timestamp) -> Result<(), StoreError> {
        while self.writer.purge_some(now).await? > 0 {}
        Ok(())
    }
}

#[async_trait]
impl Store for SqliteStore {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        if keys.len() <= FEW_ROWS {
            return self.readers.here(|db| rows::get(db, keys));
        }
        let keys = keys.to_vec();
        self.readers.in_background(move |db| rows::get(db, &keys)).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        if query.limit <= FEW_ROWS {
            return self.readers.here(|db| rows::query(db, query));
        }
        let query = query.clone();
        self.readers.in_background(move |db| rows::query(db, &query)).await
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        Write::check_limits(&writes)?;
        self.writer.commit(writes).await
    }

    fn shows_commits_whole(&self) -> bool {
        true
    }

    fn watch(&self, partition: &str) -> Option<BoxFuture<'static, ()>> {
        Some(Box::pin(self.watchers.next_commit(partition)))
    }
}

/// Values are always bound, never part of a statement, so SQLite's texts hold none of them.
fn failure(error: rusqlite::Error) -> StoreError {
    use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType};
    use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase};
    match (&error, error.sqlite_error_code()) {
        (FromSqlConversionFailure(column, ..) | InvalidColumnType(column, ..), _) => {
            StoreError::Corrupt(format!("column {column} holds a value of the wrong kind"))
        }
        (_, Some(DatabaseCorrupt | NotADatabase)) => StoreError::Corrupt(error.to_string()),
        _ => StoreError::Unavailable(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use frontdesk_core::ports::{Expect, FORMAT, Table};

    use super::*;

    #[tokio::test]
    async fn purge_only_what_has_expired_and_is_ours_to_judge() {
        let folder = tempfile::tempdir().unwrap();
        let lock = tempfile::tempfile().unwrap();
        let store = SqliteStore::open(&folder.path().join("db"), lock).unwrap();
        let put = |sort: String, expires_at: Option<i64>, format| {
            let key = Key { table: Table::Conversations, partition: "p".into(), sort };
            let expires_at = expires_at.map(|second| Timestamp::constant(second, 0));
            let item =
                Item { key, version: 1, format, body: "{}".into(), expires_at, signal: None };
            Write::Put { item, expect: Expect::Any }
        };
        for batch in 0..12 {
            let expired = (0..100).map(|i| put(format!("old-{batch}-{i}"), Some(999), FORMAT));
            store.commit(expired.collect()).await.unwrap();
        }
        let kept = [
            ("for-good", None, FORMAT),
            ("later", Some(1001), FORMAT),
            ("newer", Some(1), FORMAT + 1),
        ];
        store
            .commit(kept.map(|(sort, at, format)| put(sort.into(), at, format)).into())
            .await
            .unwrap();

        store.purge(Timestamp::constant(1000, 0)).await.unwrap();

        let (table, partition) = (Table::Conversations, "p".into());
        let all = Query {
            table,
            partition,
            low: "a".into(),
            high: "z".into(),
            descending: false,
            limit: 9,
        };
        let left = store.query(&all).await.unwrap();
        assert!(left.iter().map(|item| &item.key.sort).eq(kept.map(|(sort, ..)| sort).iter()));
    }
}
