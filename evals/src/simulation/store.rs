//! A store that times out, tears reads and commits, and lies about commits, with its stream's relay.

use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::ports::{Expect, Item, Key, Query, Signal, Store, StoreError, Write};
use frontdesk_core::testing::MemoryStore;

use super::faults::Fault;
use super::lag::Lagging;
use super::queue::FaultyQueue;
use super::witness::Witness;
use super::world::World;

#[derive(Clone)]
pub(super) struct FaultyStore {
    pub(super) world: Arc<World>,
    pub(super) witness: Arc<Witness>,
    pub(super) items: Arc<MemoryStore>,
    pub(super) view: Arc<Lagging>,
    pub(super) relay: Option<FaultyQueue>,
    pub(super) checks_versions: bool,
    pub(super) admits_tearing: bool,
}

fn timeout() -> StoreError {
    StoreError::Unavailable("timed out".into())
}

impl FaultyStore {
    async fn call<T>(
        &self,
        port: &str,
        effect: impl Future<Output = Result<T, StoreError>>,
    ) -> Result<T, StoreError> {
        let attempt = async {
            if self.world.strikes(Fault::Outage, port) { Err(timeout()) } else { effect.await }
        };
        self.world.call(port, attempt).await
    }

    async fn apply(&self, mut writes: Vec<Write>) -> Result<(), StoreError> {
        for write in writes.iter_mut().filter(|_| !self.checks_versions) {
            if let Write::Put { expect, .. } | Write::Delete { expect, .. } = write {
                *expect = Expect::Any;
            }
        }
        let keys = Vec::from_iter(writes.iter().map(Write::key).cloned());
        let before = self.items.get(&keys).await?;
        let outcome = self.items.commit(writes.clone()).await;
        self.world.note(|| match &outcome {
            Ok(()) => format!("commits {}", names(writes.iter().map(Write::key))),
            Err(StoreError::Conflict(keys)) => format!("loses the race for {}", names(keys.iter())),
            Err(error) => error.to_string(),
        });
        match &outcome {
            Err(StoreError::Conflict(_)) => self.world.count("races lost"),
            Err(error) => self.world.violation(error.to_string()),
            Ok(()) => {}
        }
        outcome?;
        self.witness.saw_commit(&self.world, &writes);
        let is_torn = keys.len() > 1 && self.world.strikes(Fault::TornCommit, "commit");
        let lag = if is_torn { self.world.random(|rng| rng.u64(1..=400)) } else { 0 };
        self.view.committed(keys, before, lag);
        for write in writes {
            let Write::Put { item, .. } = write else { continue };
            item.signal.into_iter().for_each(|signal| self.relay(signal, lag));
        }
        // Neither its writer nor the stream hears of a commit before all of it can be read.
        if is_torn {
            self.world.pause(lag..=lag).await;
        }
        Ok(())
    }

    fn relay(&self, signal: Signal, lag: u64) {
        let (Some(queue), world) = (self.relay.clone(), self.world.clone()) else { return };
        self.world.spawn("relay", async move {
            world.pause(lag + 50..=2_000).await;
            queue.enqueue(signal);
        });
    }
}

#[async_trait]
impl Store for FaultyStore {
    fn shows_commits_whole(&self) -> bool {
        !self.admits_tearing
    }

    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        let read = async {
            let mut items = self.view.get(keys).await?;
            if keys.len() > 1 && self.world.strikes(Fault::TornRead, "get") {
                self.world.pause(1..=60).await;
                for (item, later) in items.iter_mut().zip(self.view.get(keys).await?) {
                    if self.world.chance(0.5) {
                        *item = later;
                    }
                }
            }
            Ok(items)
        };
        self.call("get", read).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let read = async {
            let mut items = self.view.query(query).await?;
            if items.len() > 1 && self.world.strikes(Fault::TornRead, "query") {
                items.truncate(self.world.random(|rng| rng.usize(1..items.len())));
                self.world.pause(1..=60).await;
                let last = items[items.len() - 1].key.clone();
                let later = self.view.query(&Query { limit: usize::MAX, ..query.clone() }).await?;
                let is_beyond =
                    |item: &Item| if query.descending { item.key < last } else { item.key > last };
                items.extend(later.into_iter().filter(is_beyond));
                items.truncate(query.limit);
            }
            Ok(items)
        };
        self.call("query", read).await
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        let write = async {
            if self.world.strikes(Fault::LateCommit, "commit") {
                let store = self.clone();
                self.world.spawn("late commit", async move {
                    store.world.pause(10..=5_000).await;
                    // Nobody is left to hear whether it held.
                    let _ = store.apply(writes).await;
                });
                return Err(timeout());
            }
            self.apply(writes).await?;
            if self.world.strikes(Fault::FalseTimeout, "commit") { Err(timeout()) } else { Ok(()) }
        };
        self.call("commit", write).await
    }
}

/// Keys in short, for the trace: each partition once, then the kinds of its items.
fn names<'a>(keys: impl Iterator<Item = &'a Key>) -> String {
    let (mut text, mut partition) = (String::new(), "");
    for key in keys {
        if key.partition != partition {
            partition = &key.partition;
            text += &format!("[{partition:.18}] ");
        }
        text += key.sort.split('#').next().unwrap_or_default();
        text.push(' ');
    }
    text.trim_end().to_owned()
}
