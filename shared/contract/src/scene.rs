//! The real engine on the store under test, with its queue worked by hand.

use std::iter;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ids::{ConversationId, TurnId};
use frontdesk_core::ports::{Clock, Signal, Store, Wake};
use frontdesk_core::testing::{MemoryQueue, SeededEntropy};
use frontdesk_core::views::{Caller, Chat, Turn, Wait};
use frontdesk_core::{Abilities, Desk, Engine, Infrastructure};
use futures_util::future::join_all;
use jiff::Timestamp;

use crate::Script;
use crate::outside::{OnePage, Refunds};

pub(crate) struct Scene {
    pub desk: Desk,
    pub engine: Engine,
    pub script: Arc<Script>,
    queue: Arc<MemoryQueue>,
}

impl Scene {
    pub(crate) fn new(store: Arc<dyn Store>, config: Config, start: Timestamp, seed: u64) -> Self {
        let (script, queue) = (Arc::new(Script::default()), Arc::new(MemoryQueue::default()));
        let infrastructure = Infrastructure {
            store,
            queue: queue.clone(),
            clock: Arc::new(Ticking(Mutex::new(start))),
            entropy: Arc::new(SeededEntropy::new(seed)),
        };
        let desk = Desk::new(Arc::new(config), infrastructure);
        let mut abilities = Abilities::new(script.clone());
        abilities.knowledge = Some(Arc::new(OnePage));
        abilities.tool_servers = Some(Arc::new(Refunds));
        let engine = Engine::new(desk.clone(), abilities);
        Self { desk, engine, script, queue }
    }

    /// Delivers all the wake-ups that wait, together, each `copies` times. False if none did.
    /// Mail stays owed.
    pub(crate) async fn step(&self, copies: usize) -> bool {
        let wakes = iter::from_fn(|| self.queue.pop()).filter_map(|signal| match signal {
            Signal::Wake(wake) => Some(wake),
            Signal::Mail(_) => None,
        });
        let wakes: Vec<Wake> = wakes.collect();
        let deliver = async |wake: &Wake| {
            for _redelivery in 0..3 {
                if self.engine.wake(wake, None).await.is_ok() {
                    return;
                }
            }
            self.engine.wake(wake, None).await.unwrap();
        };
        join_all(wakes.iter().flat_map(|wake| vec![wake; copies]).map(deliver)).await;
        !wakes.is_empty()
    }

    pub(crate) async fn settle(&self) {
        while self.step(1).await {}
    }

    pub(crate) async fn turn(&self, caller: &Caller, ids: &(ConversationId, TurnId)) -> Turn {
        self.desk.turn(caller, &ids.0, &ids.1, Wait::default()).await.unwrap()
    }

    pub(crate) async fn chat(&self, caller: &Caller, chat: Chat) -> Turn {
        let ids = self.desk.accept(caller, chat).await.unwrap();
        self.settle().await;
        self.turn(caller, &ids).await
    }
}

pub(crate) fn employee(name: &str) -> Caller {
    Caller::new(name.parse().unwrap())
}

pub(crate) fn staff() -> Caller {
    Caller { groups: vec!["staff".into()], ..employee("staff-chi") }
}

pub(crate) fn saying(message: &str) -> Chat {
    Chat { message: Some(message.into()), ..Chat::default() }
}

/// Moves a millisecond each time it is read, so that a slow store never misses a deadline. Its
/// sleep is real, because backing off from a real store has to be.
struct Ticking(Mutex<Timestamp>);

#[async_trait]
impl Clock for Ticking {
    fn now(&self) -> Timestamp {
        let mut now = self.0.lock().unwrap();
        *now += Duration::from_millis(1);
        *now
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}
