//! A desk in memory with a stopped clock and seeded ids, whose workers run when they are told to.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Clock, Item, MailError, Mailer, Notice, Signal, Wake};
use frontdesk_core::testing::{MemoryQueue, MemoryStore, SeededEntropy};
use frontdesk_core::{Abilities, Desk, Engine, Infrastructure, deliver};
use jiff::{SignedDuration, Timestamp};

/// Monday 1 March 2027, 09:00 in Ho Chi Minh City.
pub(crate) const MONDAY_MORNING: Timestamp = Timestamp::constant(1_803_866_400, 0);
/// Deliveries of one wake-up before it counts as a dead letter.
pub(crate) const DELIVERIES: usize = 4;

/// A panic elsewhere is reported there, so a poisoned lock is still of use.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Its hands move only when told to, but a sleep really waits, so that a live model has its time.
pub(crate) struct StoppedClock(Mutex<Timestamp>);

impl StoppedClock {
    pub(crate) fn at(now: Timestamp) -> Arc<Self> {
        Arc::new(Self(Mutex::new(now)))
    }

    pub(crate) fn advance(&self, by: SignedDuration) -> Result<(), jiff::Error> {
        let mut now = lock(&self.0);
        *now = now.checked_add(by)?;
        Ok(())
    }
}

#[async_trait]
impl Clock for StoppedClock {
    fn now(&self) -> Timestamp {
        *lock(&self.0)
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

#[derive(Default)]
struct Mailbox(Mutex<Vec<Notice>>);

#[async_trait]
impl Mailer for Mailbox {
    async fn send(&self, notice: &Notice) -> Result<(), MailError> {
        lock(&self.0).push(notice.clone());
        Ok(())
    }
}

pub(crate) struct Stage {
    pub(crate) desk: Desk,
    pub(crate) engine: Engine,
    store: Arc<MemoryStore>,
    queue: Arc<MemoryQueue>,
    mailbox: Mailbox,
    /// The signal that is being handled. If the work is interrupted, it is delivered again.
    in_hand: Mutex<Option<Signal>>,
}

impl Stage {
    pub(crate) fn new(config: Arc<Config>, clock: Arc<StoppedClock>, abilities: Abilities) -> Self {
        let (store, queue) = (Arc::new(MemoryStore::default()), Arc::new(MemoryQueue::default()));
        let entropy = Arc::new(SeededEntropy::new(1));
        let infrastructure =
            Infrastructure { store: store.clone(), queue: queue.clone(), clock, entropy };
        let desk = Desk::new(config, infrastructure);
        let engine = Engine::new(desk.clone(), abilities);
        Self { desk, engine, store, queue, mailbox: Mailbox::default(), in_hand: Mutex::default() }
    }

    /// Handles signals until there are none. Each is delivered twice, which must change nothing.
    pub(crate) async fn work(&self) -> anyhow::Result<()> {
        loop {
            let interrupted = lock(&self.in_hand).take();
            let Some(signal) = interrupted.or_else(|| self.queue.pop()) else { return Ok(()) };
            *lock(&self.in_hand) = Some(signal.clone());
            for _ in 0..2 {
                match &signal {
                    Signal::Wake(wake) => self.wake(wake).await?,
                    Signal::Mail(mail) => deliver(&*self.store, &self.mailbox, mail).await?,
                }
            }
            *lock(&self.in_hand) = None;
        }
    }

    async fn wake(&self, wake: &Wake) -> anyhow::Result<()> {
        for _ in 0..DELIVERIES {
            if self.engine.wake(wake, None).await.is_ok() {
                return Ok(());
            }
        }
        Ok(self.desk.abandon(wake).await?)
    }

    /// Loses the signal that an interrupted [`work`](Self::work) was handling.
    pub(crate) fn lose_signal(&self) {
        *lock(&self.in_hand) = None;
    }

    /// All that is stored, in the order of its keys.
    pub(crate) fn items(&self) -> Vec<Item> {
        self.store.items()
    }

    pub(crate) fn mail(&self) -> Vec<Notice> {
        lock(&self.mailbox.0).clone()
    }
}
