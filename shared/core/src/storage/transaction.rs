//! One transaction in the making. It remembers the version of all that it reads, and makes each
//! write conditional on that version.

use std::collections::BTreeMap;
use std::time::Duration;

use jiff::Timestamp;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{AuditRecord, Result, keys};
use crate::ids::{UserId, token};
use crate::ports::{Expect, FORMAT, Item, Key, MAX_WRITES, Signal, StoreError, Write};
use crate::services::Services;

/// What is still absent after these pauses has expired, or has been deleted.
const REREAD_AFTER_MS: [u64; 5] = [10, 30, 100, 300, 600];

pub(crate) fn decode<T: DeserializeOwned>(item: &Item) -> Result<T> {
    if item.format > FORMAT {
        return Err(StoreError::NewerFormat { found: item.format });
    }
    // Serde's own message may quote the stored text, which must stay out of the logs.
    serde_json::from_str(&item.body).map_err(|error| {
        StoreError::Corrupt(format!("{} at column {}", std::any::type_name::<T>(), error.column()))
    })
}

#[expect(clippy::expect_used, reason = "no stored type has a map with other keys than strings")]
pub(super) fn encode<T: Serialize>(key: Key, version: u64, value: &T) -> Item {
    let body = serde_json::to_string(value).expect("a stored type is valid JSON");
    Item { key, version, format: FORMAT, body, expires_at: None, signal: None }
}

#[derive(Clone)]
pub(crate) struct Transaction {
    pub(crate) services: Services,
    pub(crate) trace_id: String,
    seen: BTreeMap<Key, Option<Item>>,
    staged: BTreeMap<Key, Write>,
    audit: BTreeMap<UserId, Vec<AuditRecord>>,
}

impl Transaction {
    pub(crate) fn new(services: &Services) -> Self {
        Self {
            services: services.clone(),
            trace_id: String::new(),
            seen: BTreeMap::new(),
            staged: BTreeMap::new(),
            audit: BTreeMap::new(),
        }
    }

    /// For work that no turn has begun, and so has no trace yet.
    pub(crate) fn traced(services: &Services) -> Self {
        Self { trace_id: services.new_trace_id(), ..Self::new(services) }
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.services.now()
    }

    /// Reads the keys that have not been read yet, in as few requests as possible.
    pub(crate) async fn fetch(&mut self, keys: impl IntoIterator<Item = Key>) -> Result<()> {
        let mut missing: Vec<Key> =
            keys.into_iter().filter(|key| !self.seen.contains_key(key)).collect();
        missing.sort();
        missing.dedup();
        for chunk in missing.chunks(MAX_WRITES) {
            let items = self.services.store.get(chunk).await?;
            self.seen.extend(chunk.iter().cloned().zip(items));
        }
        Ok(())
    }

    /// For items that must exist, since one that has been read was committed with them.
    pub(crate) async fn fetch_named(&mut self, keys: &[Key]) -> Result<()> {
        self.fetch(keys.to_vec()).await?;
        for pause in REREAD_AFTER_MS {
            let absent =
                Vec::from_iter(keys.iter().filter(|it| self.stored(it).is_none()).cloned());
            if absent.is_empty() || self.services.store.shows_commits_whole() {
                break;
            }
            self.services.clock.sleep(Duration::from_millis(pause)).await;
            self.forget(&absent);
            self.fetch(absent).await?;
        }
        Ok(())
    }

    /// Takes note of an item that a query returned.
    pub(crate) fn saw(&mut self, item: Item) {
        self.seen.insert(item.key.clone(), Some(item));
    }

    /// Takes note that a key was just made up, and need not be read.
    pub(crate) fn saw_nothing(&mut self, key: Key) {
        self.seen.insert(key, None);
    }

    /// Has these keys read again, after they lost a race.
    pub(crate) fn forget(&mut self, keys: &[Key]) {
        self.seen.retain(|key, _| !keys.contains(key));
    }

    /// The value as this transaction would leave it.
    pub(crate) async fn read<T: DeserializeOwned>(&mut self, key: &Key) -> Result<Option<T>> {
        if !self.staged.contains_key(key) {
            self.fetch([key.clone()]).await?;
        }
        self.known(key)
    }

    /// As [`Self::read`], but an item that has not been read is taken to be absent.
    pub(crate) fn known<T: DeserializeOwned>(&self, key: &Key) -> Result<Option<T>> {
        match self.staged.get(key) {
            Some(Write::Put { item, .. }) => decode(item).map(Some),
            Some(_) => Ok(None),
            None => self.stored(key).map(decode).transpose(),
        }
    }

    pub(crate) fn stored(&self, key: &Key) -> Option<&Item> {
        self.seen.get(key)?.as_ref()
    }

    /// How many are staged.
    pub(crate) fn writes(&self) -> usize {
        self.staged.len()
    }

    /// The version read, or a counter's value. 0 for an absent item.
    pub(crate) fn version(&self, key: &Key) -> u64 {
        self.stored(key).map_or(0, |item| item.version)
    }

    /// Writes on condition that the item is as it was read, or is absent if it was not read.
    pub(crate) fn put<T: Serialize>(&mut self, key: Key, value: &T) -> &mut Item {
        let expect = self.stored(&key).map_or(Expect::Absent, |item| Expect::Version(item.version));
        self.stage(key, value, expect)
    }

    /// Writes without a condition: for copies, which their original's condition protects.
    pub(crate) fn overwrite<T: Serialize>(&mut self, key: Key, value: &T) -> &mut Item {
        self.stage(key, value, Expect::Any)
    }

    fn stage<T: Serialize>(&mut self, key: Key, value: &T, expect: Expect) -> &mut Item {
        let item = encode(key.clone(), self.version(&key) + 1, value);
        match self.staged.entry(key).insert_entry(Write::Put { item, expect }).into_mut() {
            Write::Put { item, .. } => item,
            _ => unreachable!("a put was just staged"),
        }
    }

    /// Conditional if the item was read.
    pub(crate) fn delete(&mut self, key: Key) {
        let expect = self.stored(&key).map_or(Expect::Any, |item| Expect::Version(item.version));
        self.staged.insert(key.clone(), Write::Delete { key, expect });
    }

    pub(crate) fn add(
        &mut self,
        key: Key,
        amount: u64,
        ceiling: Option<u64>,
        expires_at: Timestamp,
    ) {
        self.staged.insert(key.clone(), Write::Add { key, amount, ceiling, expires_at });
    }

    /// Records, in this same commit, that `actor` did something to a record of `owner`'s.
    pub(crate) fn audit(
        &mut self,
        owner: &UserId,
        actor: &UserId,
        action: &str,
        subject: &str,
    ) -> &mut AuditRecord {
        let records = self.audit.entry(owner.clone()).or_default();
        let index = records.len();
        records.push(AuditRecord {
            actor: actor.clone(),
            action: action.into(),
            subject: subject.into(),
            at: self.services.now(),
            trace_id: self.trace_id.clone(),
            ticket: None,
        });
        &mut records[index]
    }

    /// Commits, then sends each signal that is new.
    pub(crate) async fn commit(mut self) -> Result<()> {
        self.commit_and_keep(&[]).await
    }

    /// Commits, and goes on to another transaction that need not read `keep` again.
    pub(crate) async fn commit_and_keep(&mut self, keep: &[Key]) -> Result<()> {
        for (owner, records) in std::mem::take(&mut self.audit) {
            let sort = keys::by_time(self.now(), &token(&*self.services.entropy));
            self.put(keys::audit_of(&owner).key(&sort), &records);
        }
        let writes: Vec<Write> = std::mem::take(&mut self.staged).into_values().collect();
        let mut signals: Vec<Signal> = Vec::new();
        for write in &writes {
            let Write::Put { item, .. } = write else { continue };
            let before = self.stored(&item.key).and_then(|item| item.signal.as_ref());
            signals.extend(item.signal.iter().filter(|signal| Some(*signal) != before).cloned());
            if keep.contains(&item.key) {
                self.saw(item.clone());
            }
        }
        self.seen.retain(|key, _| keep.contains(key));
        if !writes.is_empty() {
            self.services.store.commit(writes).await?;
        }
        for signal in signals {
            if let Err(error) = self.services.queue.send(&signal).await {
                tracing::warn!(%error, "a wake-up was not sent, and is left to the relay");
            }
        }
        Ok(())
    }
}
