//! What readers see of the store while a commit has come only partly into view.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use frontdesk_core::ports::{Item, Key, Query, Store, StoreError};
use frontdesk_core::testing::{MemoryStore, lock};

use super::world::World;

/// An item as it was, and the time until which readers get that.
type Old = (Option<Item>, u64);

pub(super) struct Lagging {
    world: Arc<World>,
    items: Arc<MemoryStore>,
    behind: Mutex<BTreeMap<Key, Old>>,
}

impl Lagging {
    pub(super) fn new(world: Arc<World>, items: Arc<MemoryStore>) -> Self {
        Self { world, items, behind: Mutex::default() }
    }

    /// After a commit to `keys`. For `lag` milliseconds, about half of them read as they did `before`.
    pub(super) fn committed(&self, keys: Vec<Key>, before: Vec<Option<Item>>, lag: u64) {
        let mut behind = lock(&self.behind);
        for (key, old) in keys.into_iter().zip(before) {
            match lag > 0 && self.world.chance(0.5) {
                true => behind.insert(key, (old, self.world.elapsed() + lag)),
                false => behind.remove(&key),
            };
        }
    }

    fn old(&self, is_read: impl Fn(&Key) -> bool) -> BTreeMap<Key, Option<Item>> {
        let (mut behind, now) = (lock(&self.behind), self.world.elapsed());
        behind.retain(|_, (_, until)| *until > now);
        let read = behind.iter().filter(|(key, _)| is_read(key));
        read.map(|(key, (item, _))| (key.clone(), item.clone())).collect()
    }

    pub(super) async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        let (mut old, now) = (self.old(|key| keys.contains(key)), self.items.get(keys).await?);
        Ok(keys.iter().zip(now).map(|(key, item)| old.remove(key).unwrap_or(item)).collect())
    }

    pub(super) async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let old = self.old(|key| {
            (key.table, &key.partition) == (query.table, &query.partition)
                && (&query.low..=&query.high).contains(&&key.sort)
        });
        let limit = query.limit.saturating_add(old.len());
        let mut items = self.items.query(&Query { limit, ..query.clone() }).await?;
        items.retain(|item| !old.contains_key(&item.key));
        items.extend(old.into_values().flatten());
        items.sort_by(|a, b| if query.descending { b.key.cmp(&a.key) } else { a.key.cmp(&b.key) });
        items.truncate(query.limit);
        Ok(items)
    }
}
