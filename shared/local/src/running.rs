//! The desk at work: the engine behind the queue, with a relay and a purge beside it.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::outbox::Outbox;
use frontdesk_core::ports::channel::Channel;
use frontdesk_core::ports::{Files, Queue, Signal, StoreError, Wake};
use frontdesk_core::{Abilities, Desk, Engine, Services};
use frontdesk_offline::KeywordClassifier;
use frontdesk_telemetry::{SystemClock, SystemEntropy};
use jiff::Timestamp;
use tokio::sync::oneshot;
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::{sleep, timeout};

use crate::mail_folder::MailFolder;
use crate::sqlite::SqliteStore;
use crate::worker::{self, Consumer, LocalQueue};

const RELAY_EVERY: Duration = Duration::from_secs(1);
const PURGE_EVERY: Duration = Duration::from_secs(60);

/// Dropping it stops the agents at once, which loses nothing: the next start resumes their work.
pub struct RunningDesk {
    desk: Desk,
    store: Arc<SqliteStore>,
    queue: LocalQueue,
    worker: JoinHandle<()>,
    /// The worker runs until this is dropped.
    keep_working: oneshot::Sender<()>,
    chores: JoinSet<()>,
}

impl RunningDesk {
    pub(crate) async fn start(
        store: Arc<SqliteStore>,
        files: Arc<dyn Files>,
        mailer: MailFolder,
        config: Arc<Config>,
        abilities: Abilities,
        chats: Option<Arc<dyn Channel>>,
    ) -> Result<Self, StoreError> {
        let (queue, worker) = worker::queue();
        let services = Services {
            config,
            store: store.clone(),
            files,
            queue: Arc::new(queue.clone()),
            clock: Arc::new(SystemClock),
            entropy: Arc::new(SystemEntropy),
            classifier: Arc::new(KeywordClassifier),
        };
        let desk = Desk::new(services.clone());
        // First of all, or a turn whose deadline passed while nothing ran would be given up.
        resume_turns(&store, &desk).await?;

        let engine = Engine::new(services, abilities);
        let outbox = chats.map_or_else(|| desk.outbox(), |chats| desk.outbox_with_chats(chats));
        let outbox = outbox.with(Arc::new(mailer));
        let consumers = Consumers { desk: desk.clone(), engine, outbox: outbox.clone() };
        let (keep_working, stop) = oneshot::channel();
        let worker = tokio::spawn(worker.run(Arc::new(consumers), stop));
        let mut chores = JoinSet::new();
        chores.spawn(keep_relaying(store.clone(), outbox, queue.clone()));
        chores.spawn(keep_purging(store.clone()));
        Ok(Self { desk, store, queue, worker, keep_working, chores })
    }

    pub fn desk(&self) -> &Desk {
        &self.desk
    }

    /// Lets the accepted turns finish and their mail be written, then stops. What is not done
    /// within `at_most` stays in the store for the next start.
    pub async fn shutdown(mut self, at_most: Duration) {
        relay(&self.store, &self.queue).await;
        if timeout(at_most, self.queue.drained()).await.is_err() {
            tracing::warn!("stopping with turns or mail unfinished; the next start resumes them");
        }
        self.chores.shutdown().await;
        drop(self.keep_working);
        // Its tasks hold the store, and with it the folder's lock.
        let _ = self.worker.await;
    }
}

struct Consumers {
    desk: Desk,
    engine: Engine,
    outbox: Outbox,
}

#[async_trait]
impl Consumer for Consumers {
    async fn handle(&self, signal: &Signal) -> Result<(), String> {
        match signal {
            Signal::Wake(wake) => self.engine.wake(wake, None).await.map_err(|e| e.to_string()),
            Signal::Effect(effect) => self.outbox.deliver(effect).await.map_err(|e| e.to_string()),
        }
    }

    async fn abandon(&self, wake: &Wake) -> Result<(), String> {
        self.desk.abandon(wake).await.map_err(|error| error.to_string())
    }
}

async fn resume_turns(store: &SqliteStore, desk: &Desk) -> Result<(), StoreError> {
    for signal in store.signals().await? {
        let Signal::Wake(wake) = signal else { continue };
        match desk.resume(&wake).await {
            Ok(()) => tracing::info!(trace_id = wake.trace_id, "resuming an interrupted turn"),
            Err(error @ StoreError::Unavailable(_)) => return Err(error),
            // One damaged conversation must not keep the desk shut for everyone.
            Err(error) => tracing::error!(trace_id = wake.trace_id, %error, "cannot resume a turn"),
        }
    }
    Ok(())
}

/// A client that hangs up drops its request between the commit and the wake-up. So, as the stream
/// does when deployed, this sends again whatever is owed, the last run's mail included.
async fn relay(store: &SqliteStore, queue: &LocalQueue) {
    match store.signals().await {
        Ok(signals) => {
            for signal in &signals {
                // It fails only once the desk has stopped, and the signal stays stored.
                let _ = queue.send(signal).await;
            }
        }
        Err(error) => tracing::error!(%error, "cannot look for owed work"),
    }
}

async fn keep_relaying(store: Arc<SqliteStore>, outbox: Outbox, queue: LocalQueue) {
    loop {
        if let Err(error) = outbox.release_due(Timestamp::now()).await {
            tracing::error!(%error, "cannot release the effects that are due");
        }
        relay(&store, &queue).await;
        sleep(RELAY_EVERY).await;
    }
}

async fn keep_purging(store: Arc<SqliteStore>) {
    loop {
        if let Err(error) = store.purge(Timestamp::now()).await {
            tracing::warn!(%error, "cannot delete expired items");
        }
        sleep(PURGE_EVERY).await;
    }
}
