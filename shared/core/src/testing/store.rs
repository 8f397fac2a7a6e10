//! The store port over a map, with DynamoDB's limits, and the files port over another.

use std::collections::BTreeMap;
use std::sync::Mutex;

use async_trait::async_trait;
use jiff::Timestamp;

use super::lock;
use crate::ids::AttachmentId;
use crate::ports::{Expect, FORMAT, Files, Item, Key, Query, Store, StoreError, Write};

#[derive(Default)]
pub struct MemoryStore(Mutex<BTreeMap<Key, Item>>);

impl MemoryStore {
    /// Everything, in key order.
    pub fn items(&self) -> Vec<Item> {
        lock(&self.0).values().cloned().collect()
    }
}

#[async_trait]
impl Store for MemoryStore {
    fn shows_commits_whole(&self) -> bool {
        true
    }

    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        let items = lock(&self.0);
        Ok(keys.iter().map(|key| items.get(key).cloned()).collect())
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let Query { table, partition, .. } = query;
        let key =
            |sort: &str| Key { table: *table, partition: partition.clone(), sort: sort.into() };
        let items = lock(&self.0);
        let range = items.range(key(&query.low)..=key(&query.high)).map(|(_, item)| item);
        Ok(match query.descending {
            true => range.rev().take(query.limit).cloned().collect(),
            false => range.take(query.limit).cloned().collect(),
        })
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        Write::check_limits(&writes)?;
        let mut items = lock(&self.0);
        let holds = |write: &Write| {
            let version = items.get(write.key()).map(|item| item.version);
            match write {
                Write::Add { amount, ceiling, .. } => {
                    ceiling.is_none_or(|ceiling| version.unwrap_or(0) + amount <= ceiling)
                }
                Write::Put { expect, .. } | Write::Delete { expect, .. } => match expect {
                    Expect::Any => true,
                    Expect::Absent => version.is_none(),
                    Expect::Version(expected) => version == Some(*expected),
                },
            }
        };
        let lost: Vec<Key> =
            writes.iter().filter(|write| !holds(write)).map(|write| write.key().clone()).collect();
        if !lost.is_empty() {
            return Err(StoreError::Conflict(lost));
        }
        let whole = |at: Timestamp| Timestamp::from_second(at.as_second()).ok();
        for write in writes {
            match write {
                Write::Put { item, .. } => items.insert(
                    item.key.clone(),
                    Item { expires_at: item.expires_at.and_then(whole), ..item },
                ),
                Write::Delete { key, .. } => items.remove(&key),
                Write::Add { key, amount, expires_at, .. } => {
                    let version = items.get(&key).map_or(0, |item| item.version) + amount;
                    let counter = Item {
                        key: key.clone(),
                        version,
                        format: FORMAT,
                        body: String::new(),
                        expires_at: whole(expires_at),
                        signal: None,
                    };
                    items.insert(key, counter)
                }
            };
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct MemoryFiles(Mutex<BTreeMap<AttachmentId, Vec<u8>>>);

#[async_trait]
impl Files for MemoryFiles {
    async fn put(&self, id: &AttachmentId, bytes: Vec<u8>) -> Result<(), StoreError> {
        lock(&self.0).insert(id.clone(), bytes);
        Ok(())
    }

    async fn get(&self, id: &AttachmentId) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(lock(&self.0).get(id).cloned())
    }

    async fn delete(&self, id: &AttachmentId) -> Result<(), StoreError> {
        lock(&self.0).remove(id);
        Ok(())
    }
}
