//! What must happen after a commit. The commit itself stores the effect, which is deleted only once
//! its handler has carried it out: so it happens at least once, and twice if a process dies between.
//!
//! An effect that is due carries a signal, as a running turn does. One for later waits in the
//! schedule, until [`Outbox::release_due`] makes it an effect that is due.

use std::collections::BTreeMap;
use std::sync::Arc;

use async_trait::async_trait;
use futures_util::future::BoxFuture;
use jiff::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::transaction::encode;
use super::{Result, Transaction, decode, keys};
use crate::error::DeskError;
use crate::ids::{UserId, digest};
pub use crate::ports::DeliveryError;
use crate::ports::{EffectRef, Expect, Item, Key, Signal, Store, StoreError, Write};

/// How many scheduled effects are read at a time.
const BATCH: usize = 100;

pub trait Effect: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// A word in lower case. It is stored, so it must never change.
    const KIND: &'static str;
    /// Whether those of one record are carried out by rising number, whichever signal comes first.
    /// Their numbers must be of one length.
    const IN_ORDER: bool = false;

    /// Whose it is, the id of the record that it is about, and its number among that record's
    /// effects of this kind. The same at every delivery, so that a receiver can tell a repeat.
    fn key(&self) -> (&UserId, String, u64);
}

#[async_trait]
pub trait Handler<E>: Send + Sync {
    async fn handle(&self, effect: &E) -> Result<(), DeliveryError>;
}

impl From<StoreError> for DeliveryError {
    fn from(error: StoreError) -> Self {
        Self::Unavailable(error.to_string())
    }
}

impl From<DeskError> for DeliveryError {
    fn from(error: DeskError) -> Self {
        match error {
            DeskError::Store(error) => error.into(),
            _ => Self::Unavailable("the desk refused the work".into()),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Scheduled<E> {
    reference: EffectRef,
    effect: E,
}

impl Transaction {
    fn reference<E: Effect>(&self, (user, record, sequence): (&UserId, String, u64)) -> EffectRef {
        let (kind, trace_id) = (E::KIND.into(), self.trace_id.clone());
        EffectRef { kind, user: user.clone(), record, sequence, trace_id }
    }

    /// Stores an effect in this commit, to be carried out as soon as `due` has come.
    pub(crate) fn owe<E: Effect>(&mut self, effect: &E, due: Timestamp) {
        let reference = self.reference::<E>(effect.key());
        if due <= self.now() {
            let key = keys::effect(&reference);
            self.overwrite(key, effect).signal = Some(Signal::Effect(reference));
            return;
        }
        let [pointer, key] = scheduled_keys(&reference, due);
        self.overwrite(pointer, &key);
        self.overwrite(key, &Scheduled { reference, effect });
    }

    /// Takes the effect with this key out of the schedule, if it is still there.
    pub(crate) fn call_off<E: Effect>(&mut self, key: (&UserId, String, u64), due: Timestamp) {
        scheduled_keys(&self.reference::<E>(key), due).into_iter().for_each(|key| self.delete(key));
    }

    /// Whether the effect is still owed. If so, it no longer is once this commits: a handler whose
    /// work is in the same commit does it exactly once.
    pub(crate) async fn settle<E: Effect>(&mut self, effect: &E) -> Result<bool> {
        let key = keys::effect(&self.reference::<E>(effect.key()));
        let is_owed = self.read::<E>(&key).await?.is_some();
        self.delete(key);
        Ok(is_owed)
    }

    /// Saves how far the handler has come, if the effect is still owed.
    pub(crate) async fn advance<E: Effect>(&mut self, effect: &E) -> Result<()> {
        let key = keys::effect(&self.reference::<E>(effect.key()));
        self.fetch([key.clone()]).await?;
        if let Some(signal) = self.stored(&key).map(|item| item.signal.clone()) {
            self.put(key, effect).signal = signal;
        }
        Ok(())
    }
}

/// Its owner's pointer to a scheduled effect, and its place in the schedule.
fn scheduled_keys(reference: &EffectRef, due: Timestamp) -> [Key; 2] {
    let key = keys::effect(reference);
    let sort = keys::by_time(due, &digest((key.partition + &key.sort).as_bytes()));
    [keys::schedule_of(&reference.user), keys::schedule()].map(|range| range.key(&sort))
}

type AnyHandler = dyn Fn(Item) -> BoxFuture<'static, Result<(), DeliveryError>> + Send + Sync;

/// Carries out what is owed, with a handler for each kind of effect.
#[derive(Clone)]
pub struct Outbox {
    store: Arc<dyn Store>,
    /// Each with its effect's [`Effect::IN_ORDER`].
    handlers: BTreeMap<&'static str, (Arc<AnyHandler>, bool)>,
}

impl Outbox {
    pub fn new(store: Arc<dyn Store>) -> Self {
        Self { store, handlers: BTreeMap::new() }
    }

    pub fn with<E: Effect>(mut self, handler: Arc<impl Handler<E> + ?Sized + 'static>) -> Self {
        let any: Arc<AnyHandler> = Arc::new(move |item| {
            let handler = handler.clone();
            Box::pin(async move { handler.handle(&decode(&item)?).await })
        });
        self.handlers.insert(E::KIND, (any, E::IN_ORDER));
        self
    }

    /// Carries the effect out if it is still owed. After an error, it still is.
    #[tracing::instrument(skip_all, fields(trace_id = effect.trace_id, kind = effect.kind, record = effect.record))]
    pub async fn deliver(&self, effect: &EffectRef) -> Result<(), DeliveryError> {
        let handler = self.handlers.get(&*effect.kind);
        if !handler.is_some_and(|(_, in_order)| *in_order) {
            let owed = self.store.get(&[keys::effect(effect)]).await?.pop().flatten();
            let Some(item) = owed else { return Ok(()) };
            return self.carry_out(&effect.kind, item).await;
        }
        loop {
            let owed = self.store.query(&keys::effects_up_to(effect, BATCH)).await?;
            let is_all = owed.len() < BATCH;
            for item in owed {
                self.carry_out(&effect.kind, item).await?;
            }
            if is_all {
                return Ok(());
            }
        }
    }

    async fn carry_out(&self, kind: &str, item: Item) -> Result<(), DeliveryError> {
        let unknown = || DeliveryError::Unavailable(format!("nothing handles {kind}"));
        let ((handler, _), key) = (self.handlers.get(kind).ok_or_else(unknown)?, item.key.clone());
        match handler(item).await {
            Err(error @ DeliveryError::Rejected(_)) => {
                tracing::error!(%error, "an effect was dropped");
                tracing::info!(target: "frontdesk::metric", dropped = 1u64);
            }
            outcome => outcome?,
        }
        Ok(self.store.commit(vec![Write::Delete { key, expect: Expect::Any }]).await?)
    }

    /// Gives each scheduled effect whose time has come its signal, which the relay then sends.
    /// One that cannot be read stays where it is, and is reported once the others are done.
    pub async fn release_due(&self, now: Timestamp) -> Result<()> {
        let (last, mut unreadable) = (keys::by_time(now, "~"), BTreeMap::new());
        loop {
            let limit = BATCH + unreadable.len();
            let items = keys::schedule().within(&*self.store, ["!", &last], false, limit).await?;
            for item in &items {
                match decode(item) {
                    Ok(scheduled) => self.release(item, scheduled).await?,
                    Err(error) => drop(unreadable.insert(item.key.clone(), error)),
                }
            }
            if items.len() < limit {
                return unreadable.into_values().next().map_or(Ok(()), Err);
            }
        }
    }

    async fn release(&self, item: &Item, due: Scheduled<Value>) -> Result<()> {
        let pointer = keys::schedule_of(&due.reference.user).key(&keys::schedule().cursor(item));
        let owed = encode(keys::effect(&due.reference), 1, &due.effect);
        let owed =
            Item { format: item.format, signal: Some(Signal::Effect(due.reference)), ..owed };
        let writes = vec![
            Write::Delete { key: item.key.clone(), expect: Expect::Version(item.version) },
            Write::Delete { key: pointer, expect: Expect::Any },
            Write::Put { item: owed, expect: Expect::Any },
        ];
        match self.store.commit(writes).await {
            // Another worker has released it, or its owner has erased it.
            Err(StoreError::Conflict(_)) => Ok(()),
            outcome => outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use jiff::SignedDuration;

    use super::*;
    use crate::ports::Abilities;
    use crate::testing::*;

    const LATER: Timestamp = Timestamp::constant(2_000_000_000, 0);

    async fn owing(count: usize) -> (TestDesk, Arc<MemoryStore>, Vec<Reminder>) {
        let store = Arc::<MemoryStore>::default();
        let abilities = Abilities::new(ScriptedModel::new(|_| Scripted::Hangs));
        let (desk, mut all) =
            (TestDesk::builder().store(store.clone()).build(abilities), Vec::new());
        for number in 0..count {
            all.push(Reminder { user: employee("an").user, about: number.to_string(), due: LATER });
            all[number].owe(desk.desk.services()).await.unwrap();
        }
        (desk, store, all)
    }

    #[tokio::test]
    async fn release_more_than_a_batch_past_items_that_cannot_be_read() {
        let (desk, store, _) = owing(2 * BATCH + 1).await;
        let earlier =
            |number| keys::by_time(LATER - SignedDuration::from_secs(1), &format!("{number}"));
        let damaged =
            (0..BATCH).map(|number| encode(keys::schedule().key(&earlier(number)), 1, &0));
        let writes = damaged.map(|item| Write::Put { item, expect: Expect::Any });
        store.commit(writes.collect()).await.unwrap();

        assert!(matches!(desk.outbox.release_due(LATER).await, Err(StoreError::Corrupt(_))));
        let (owed, left): (Vec<_>, Vec<_>) =
            store.items().into_iter().partition(|item| item.signal.is_some());
        assert_eq!((owed.len(), left.len()), (2 * BATCH + 1, BATCH));
    }

    #[tokio::test]
    async fn keep_an_effect_that_nothing_handles() {
        let (desk, store, owed) = owing(1).await;
        desk.outbox.release_due(LATER).await.unwrap();
        let error = desk.outbox.deliver(&owed[0].reference()).await.unwrap_err();
        assert_eq!(error.to_string(), "not delivered: nothing handles test");
        assert_eq!(store.items().len(), 1);
    }

    #[tokio::test]
    async fn erase_what_is_scheduled_with_its_owner() {
        let (desk, store, _) = owing(3).await;
        desk.desk.erase(&employee("an")).await.unwrap();
        assert_eq!(store.items(), []);
    }
}
