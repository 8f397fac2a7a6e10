//! One case's corner of a store that others may be using.

use std::sync::Arc;

use frontdesk_core::ports::{Expect, FORMAT, Item, Key, Query, Store, StoreError, Table, Write};

pub(crate) struct Trial {
    pub store: Arc<dyn Store>,
    /// Unique to this case and run.
    pub name: String,
}

impl Trial {
    pub(crate) fn new(store: Arc<dyn Store>) -> Self {
        Self { store, name: format!("trial-{:016x}", fastrand::u64(..)) }
    }

    pub(crate) fn key(&self, sort: &str) -> Key {
        Key { table: Table::Conversations, partition: self.name.clone(), sort: sort.into() }
    }

    pub(crate) fn item(&self, sort: &str, version: u64) -> Item {
        let (key, body) = (self.key(sort), format!(r#"{{"version":{version}}}"#));
        Item { key, version, format: FORMAT, body, expires_at: None, signal: None }
    }

    pub(crate) fn put(&self, sort: &str, version: u64, expect: Expect) -> Write {
        Write::Put { item: self.item(sort, version), expect }
    }

    pub(crate) fn delete(&self, sort: &str, expect: Expect) -> Write {
        Write::Delete { key: self.key(sort), expect }
    }

    pub(crate) fn add(&self, sort: &str, amount: u64, ceiling: Option<u64>) -> Write {
        Write::Add { key: self.key(sort), amount, ceiling, expires_at: crate::FAR_FUTURE }
    }

    pub(crate) async fn save(&self, items: impl IntoIterator<Item = Item>) {
        let writes = items.into_iter().map(|item| Write::Put { item, expect: Expect::Any });
        self.store.commit(writes.collect()).await.unwrap();
    }

    /// The sort keys whose conditions failed, in order: none if the commit went through.
    pub(crate) async fn conflicts(&self, writes: impl IntoIterator<Item = Write>) -> Vec<String> {
        match self.store.commit(writes.into_iter().collect()).await {
            Ok(()) => Vec::new(),
            Err(StoreError::Conflict(mut keys)) => {
                assert!(!keys.is_empty(), "a conflict names its keys");
                keys.sort();
                keys.into_iter().map(|key| key.sort).collect()
            }
            Err(error) => panic!("{error}"),
        }
    }

    pub(crate) async fn commit(&self, writes: impl IntoIterator<Item = Write>) {
        self.store.commit(writes.into_iter().collect()).await.unwrap();
    }

    pub(crate) async fn read(&self, sort: &str) -> Option<Item> {
        self.store.get(&[self.key(sort)]).await.unwrap().remove(0)
    }

    pub(crate) async fn version(&self, sort: &str) -> Option<u64> {
        self.read(sort).await.map(|item| item.version)
    }

    /// The whole partition, ascending.
    pub(crate) fn everything(&self) -> Query {
        Query {
            table: Table::Conversations,
            partition: self.name.clone(),
            low: "!".into(),
            high: char::MAX.into(),
            descending: false,
            limit: 1000,
        }
    }

    pub(crate) async fn sorts(&self, query: Query) -> Vec<String> {
        self.store.query(&query).await.unwrap().into_iter().map(|item| item.key.sort).collect()
    }
}
