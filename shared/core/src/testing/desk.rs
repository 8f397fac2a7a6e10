//! The real desk and engine with seeded ids, whose workers run when they are told to.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::sync::{Arc, Mutex};

use futures_util::future::join_all;
use jiff::SignedDuration;

use super::{
    Delivered, MONDAY_MORNING, MemoryFiles, MemoryQueue, MemoryStore, ObviousWords, SeededEntropy,
    TestClock, lock,
};
use crate::caller::Caller;
use crate::config::Config;
use crate::desk::Desk;
use crate::desk::views::{Chat, Turn, Wait};
use crate::engine::{Engine, StepError};
use crate::ids::{AttachmentId, ConversationId, TurnId};
use crate::notices::{Notice, Record};
use crate::ports::{Abilities, Signal, Store, StoreError, Wake};
use crate::services::{Classifier, Services};
use crate::storage::Transaction;
use crate::storage::outbox::{DeliveryError, Outbox};

/// Deliveries of one wake-up before it counts as a dead letter.
pub const DELIVERIES: usize = 4;

pub struct Builder {
    config: Option<Arc<Config>>,
    store: Arc<dyn Store>,
    clock: Arc<TestClock>,
    classifier: Arc<dyn Classifier>,
    seed: u64,
}

impl Builder {
    pub fn config(self, config: impl Into<Arc<Config>>) -> Self {
        Self { config: Some(config.into()), ..self }
    }

    pub fn store(self, store: Arc<dyn Store>) -> Self {
        Self { store, ..self }
    }

    pub fn clock(self, clock: Arc<TestClock>) -> Self {
        Self { clock, ..self }
    }

    pub fn classifier(self, classifier: impl Classifier + 'static) -> Self {
        Self { classifier: Arc::new(classifier), ..self }
    }

    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub fn build(self, abilities: Abilities) -> TestDesk {
        let (queue, mailbox) = (Arc::<MemoryQueue>::default(), Delivered::new());
        let services = Services {
            config: self.config.unwrap_or_else(|| Config::sample().into()),
            store: self.store,
            files: Arc::<MemoryFiles>::default(),
            queue: queue.clone(),
            clock: self.clock.clone(),
            entropy: Arc::new(SeededEntropy::new(self.seed)),
            classifier: self.classifier,
        };
        let desk = Desk::new(services.clone());
        TestDesk {
            engine: Engine::new(services, abilities),
            outbox: desk.outbox().with(mailbox.clone()),
            desk,
            clock: self.clock,
            next: Chat::default(),
            queue,
            mailbox,
            in_hand: Mutex::default(),
        }
    }
}

pub struct TestDesk {
    pub desk: Desk,
    pub engine: Engine,
    pub outbox: Outbox,
    pub mailbox: Arc<Delivered<Notice>>,
    pub clock: Arc<TestClock>,
    /// What [`Self::say`] sends its message with.
    pub next: Chat,
    queue: Arc<MemoryQueue>,
    /// The signal that is being handled. If the work is interrupted, it is delivered again.
    in_hand: Mutex<Option<Signal>>,
}

impl TestDesk {
    /// Unless told otherwise: the sample company, in memory, at [`MONDAY_MORNING`].
    pub fn builder() -> Builder {
        let (store, clock) = (Arc::new(MemoryStore::default()), TestClock::stopped(MONDAY_MORNING));
        Builder { config: None, store, clock, classifier: Arc::new(ObviousWords), seed: 1 }
    }

    /// An's next message in one conversation.
    pub async fn say(&mut self, message: &str) -> Turn {
        let chat = Chat { message: Some(message.into()), ..self.next.clone() };
        let turn = self.chat(&employee("an"), chat).await;
        self.next.conversation = Some(turn.conversation.clone());
        turn
    }

    /// A whole turn, a millisecond after the last, so that lists have an order.
    pub async fn chat(&self, caller: &Caller, chat: Chat) -> Turn {
        self.clock.advance(SignedDuration::from_millis(1)).unwrap();
        let ids = self.desk.accept(caller, chat).await.unwrap();
        self.settle().await;
        self.turn(caller, &ids).await
    }

    pub async fn turn(&self, caller: &Caller, ids: &(ConversationId, TurnId)) -> Turn {
        self.desk.turn(caller, &ids.0, &ids.1, Wait::default()).await.unwrap()
    }

    /// Runs the agents until they rest. Effects stay owed.
    pub async fn settle(&self) {
        while self.wake_all(1).await {}
    }

    /// Delivers all the wake-ups that wait, together, each `copies` times. False if none did.
    pub async fn wake_all(&self, copies: usize) -> bool {
        let mut wakes = Vec::new();
        while let Some(signal) = self.queue.pop() {
            let Signal::Wake(wake) = signal else { continue };
            wakes.extend(vec![wake; copies]);
        }
        let outcomes = join_all(wakes.iter().map(|wake| self.wake(wake))).await;
        outcomes.into_iter().for_each(Result::unwrap);
        !wakes.is_empty()
    }

    /// Handles every signal, as a stack does. Each is delivered twice, which must change nothing.
    pub async fn work(&self) -> Result<(), DeliveryError> {
        loop {
            let interrupted = lock(&self.in_hand).take();
            let Some(signal) = interrupted.or_else(|| self.queue.pop()) else { return Ok(()) };
            *lock(&self.in_hand) = Some(signal.clone());
            for _ in 0..2 {
                match &signal {
                    Signal::Wake(wake) if self.wake(wake).await.is_ok() => {}
                    Signal::Wake(wake) => self.desk.abandon(wake).await?,
                    Signal::Effect(effect) => self.outbox.deliver(effect).await?,
                }
            }
            self.lose_signal();
        }
    }

    /// Loses the signal that an interrupted [`Self::work`] was handling.
    pub fn lose_signal(&self) {
        *lock(&self.in_hand) = None;
    }

    async fn wake(&self, wake: &Wake) -> Result<(), StepError> {
        for _ in 1..DELIVERIES {
            if self.engine.wake(wake, None).await.is_ok() {
                return Ok(());
            }
        }
        self.engine.wake(wake, None).await
    }

    /// Uploads a file, for a message or a comment to name.
    pub async fn upload(&self, caller: &Caller, name: &str, bytes: &[u8]) -> AttachmentId {
        let (id, _) = self.desk.announce_file(caller, name, bytes.len()).await.unwrap();
        self.desk.upload(caller, &id, bytes.to_vec()).await.unwrap();
        id
    }

    /// Stores a starting record, without rules or mail.
    pub async fn plant(&self, record: Record) -> Result<(), StoreError> {
        let mut tx = Transaction::new(self.engine.services());
        match record {
            Record::Ticket(mut ticket) => ticket.save(&mut tx).await?,
            Record::Booking(booking) => booking.save(&mut tx).await?,
        }
        tx.commit().await
    }
}

pub fn employee(name: &str) -> Caller {
    Caller::new(name.parse().unwrap())
}

pub fn staff() -> Caller {
    Caller { groups: vec!["staff".into()], ..employee("staff-chi") }
}

/// Of a team, and not of staff.
pub fn member(group: &str) -> Caller {
    Caller { groups: vec![group.into()], ..employee(&format!("{group}-member")) }
}

pub fn saying(message: &str) -> Chat {
    Chat { message: Some(message.into()), ..Chat::default() }
}
