//! Queues that lose, delay and repeat, the workers that they wake, and the mail service.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::notices::Notice;
use frontdesk_core::outbox::{DeliveryError, Handler, Outbox};
use frontdesk_core::ports::{Clock, EffectRef, Queue, Signal, Unavailable, Wake};
use frontdesk_core::testing::{DELIVERIES, lock};
use frontdesk_core::{Desk, Engine};

use super::faults::Fault;
use super::witness::Witness;
use super::world::World;

const INVOCATION: Duration = Duration::from_secs(60);

pub(super) struct Workers {
    pub(super) engine: Engine,
    pub(super) outbox: Outbox,
}

#[derive(Clone)]
pub(super) struct FaultyQueue {
    world: Arc<World>,
    witness: Arc<Witness>,
    /// Deduplicates, and hands a conversation to one worker at a time, as SQS FIFO does on a good
    /// day. Otherwise several workers meet on one step.
    orderly: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    workers: Weak<Workers>,
    seen: BTreeSet<String>,
    groups: BTreeMap<String, Arc<tokio::sync::Mutex<()>>>,
}

impl FaultyQueue {
    pub(super) fn new(world: Arc<World>, witness: Arc<Witness>) -> Self {
        Self { orderly: world.chance(0.6), world, witness, state: Arc::default() }
    }

    pub(super) fn serve_with(&self, workers: &Arc<Workers>) {
        lock(&self.state).workers = Arc::downgrade(workers);
    }

    pub(super) fn enqueue(&self, signal: Signal) {
        let is_new = lock(&self.state).seen.insert(signal.deduplication_id());
        if !is_new && self.orderly {
            return;
        }
        let name = match &signal {
            Signal::Wake(wake) => wake.agent.as_str(),
            Signal::Effect(_) => "notifier",
        };
        for _ in 0..=u8::from(self.world.strikes(Fault::DuplicatedSignal, name)) {
            let delayed = self.world.strikes(Fault::DelayedSignal, name);
            self.world.spawn(name, self.clone().receive(signal.clone(), delayed));
        }
    }

    async fn receive(self, signal: Signal, delayed: bool) {
        self.world.pause(if delayed { 1_000..=140_000 } else { 0..=30 }).await;
        let Some(workers) = lock(&self.state).workers.upgrade() else { return };
        let group = lock(&self.state).groups.entry(signal.group()).or_default().clone();
        match &signal {
            Signal::Effect(effect) => {
                let _alone = group.lock().await;
                self.notify(&workers, effect).await;
            }
            Signal::Wake(wake) => {
                let alone = group.try_lock();
                let _alone = match alone {
                    Ok(alone) => Some(alone),
                    Err(_) if self.orderly => Some(group.lock().await),
                    Err(_) => {
                        self.world.count("fault: two workers on one conversation");
                        None
                    }
                };
                self.work(&workers.engine, wake).await;
            }
        }
    }

    async fn work(&self, engine: &Engine, wake: &Wake) {
        let world = &self.world;
        for _ in 0..DELIVERIES {
            world.note(|| {
                format!("wakes for {} of {}, hop {}", wake.conversation, wake.user, wake.hop)
            });
            match world.process(engine.wake(wake, Some(world.now() + INVOCATION))).await {
                Some(Ok(())) => return,
                Some(Err(error)) => {
                    world.note(|| format!("fails: {error}"));
                    world.pause(500..=4_000).await;
                }
                None => world.pause(5_000..=60_000).await,
            }
        }
        world.count("dead letters");
        world.note(|| "gives the wake-up to the dead-letter consumer".into());
        let desk = Desk::new(engine.services().clone());
        while world.process(desk.abandon(wake)).await != Some(Ok(())) {
            world.pause(1_000..=30_000).await;
        }
    }

    async fn notify(&self, workers: &Workers, effect: &EffectRef) {
        while self.world.process(workers.outbox.deliver(effect)).await != Some(Ok(())) {
            self.witness.saw_interrupted(effect);
            self.world.pause(1_000..=30_000).await;
        }
    }
}

#[async_trait]
impl Queue for FaultyQueue {
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        let send = async {
            if self.world.strikes(Fault::Outage, "queue") {
                return Err(Unavailable("timed out".into()));
            }
            if !self.world.strikes(Fault::LostSignal, "queue") {
                self.enqueue(signal.clone());
            }
            Ok(())
        };
        self.world.call("queue", send).await
    }
}

#[async_trait]
impl Handler<Notice> for FaultyQueue {
    async fn handle(&self, notice: &Notice) -> Result<(), DeliveryError> {
        let send = async {
            if self.world.strikes(Fault::Outage, "mail") {
                return Err(DeliveryError::Unavailable("throttled".into()));
            }
            self.witness.saw_mail(&self.world, notice);
            Ok(())
        };
        self.world.call("mail", send).await
    }
}
