//! The queue and its consumers, behaving as the FIFO queues do when deployed: one signal at a time
//! in a group, many groups at once, and no copy of a signal that is already there.

mod attempts;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, VecDeque};
use std::pin::pin;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::ports::{Queue, Signal, Unavailable};
use tokio::sync::{Semaphore, mpsc, watch};
use tokio::task::JoinSet;

pub(crate) use attempts::Consumer;

/// The most signals in work at once, and so the most calls to the model.
const CONCURRENCY: usize = 64;

#[derive(Clone)]
pub(crate) struct LocalQueue {
    signals: mpsc::UnboundedSender<Signal>,
    /// How many signals wait or are in work.
    open: watch::Sender<usize>,
}

/// The queue's other end. It is made first, because its consumer needs the queue.
pub(crate) struct Worker {
    signals: mpsc::UnboundedReceiver<Signal>,
    open: watch::Sender<usize>,
}

/// It needs no bound: it holds one copy of each piece of work that the store says is owed.
pub(crate) fn queue() -> (LocalQueue, Worker) {
    let (sender, receiver) = mpsc::unbounded_channel();
    let open = watch::Sender::new(0);
    (LocalQueue { signals: sender, open: open.clone() }, Worker { signals: receiver, open })
}

impl LocalQueue {
    /// Resolves once nothing waits and nothing is in work.
    pub(crate) async fn drained(&self) {
        // It fails only without a sender, and this is one.
        let _ = self.open.subscribe().wait_for(|open| *open == 0).await;
    }
}

#[async_trait]
impl Queue for LocalQueue {
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        self.open.send_modify(|open| *open += 1);
        self.signals.send(signal.clone()).map_err(|_| Unavailable("the desk has stopped".into()))
    }
}

impl Worker {
    /// Runs until `stop` resolves, and returns once the work in hand has let go of the consumer.
    pub(crate) async fn run(mut self, consumer: Arc<dyn Consumer>, stop: impl Future) {
        let mut stop = pin!(stop);
        let slots = Arc::new(Semaphore::new(CONCURRENCY));
        // The front of each group is in work.
        let mut groups: HashMap<String, VecDeque<Signal>> = HashMap::new();
        let mut tasks = JoinSet::new();
        loop {
            let next = tokio::select! {
                Some(signal) = self.signals.recv() => self.admit(&mut groups, signal),
                Some(Ok(done)) = tasks.join_next() => self.retire(&mut groups, &done),
                _ = &mut stop => return tasks.shutdown().await,
            };
            if let Some(signal) = next {
                let (consumer, slots) = (Arc::clone(&consumer), Arc::clone(&slots));
                tasks.spawn(async move {
                    attempts::see_through(&*consumer, &signal, &slots).await;
                    signal
                });
            }
        }
    }

    /// Gives the signal back if it can start at once.
    fn admit(
        &self,
        groups: &mut HashMap<String, VecDeque<Signal>>,
        signal: Signal,
    ) -> Option<Signal> {
        let group = groups.entry(signal.group()).or_default();
        if group.contains(&signal) {
            self.open.send_modify(|open| *open -= 1);
            return None;
        }
        group.push_back(signal.clone());
        (group.len() == 1).then_some(signal)
    }

    /// Gives the signal that waited behind this one.
    fn retire(
        &self,
        groups: &mut HashMap<String, VecDeque<Signal>>,
        done: &Signal,
    ) -> Option<Signal> {
        self.open.send_modify(|open| *open -= 1);
        let group = groups.get_mut(&done.group())?;
        group.pop_front();
        let next = group.front().cloned();
        if next.is_none() {
            groups.remove(&done.group());
        }
        next
    }
}
