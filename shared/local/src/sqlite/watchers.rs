//! Tells those who wait on a conversation that it has changed, so that none of them has to poll.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use frontdesk_core::ports::{Table, Write};
use tokio::sync::watch;

/// Holds a partition only while someone waits on it. Dropping its sender is the news.
#[derive(Default)]
pub(super) struct Watchers(Mutex<HashMap<String, watch::Sender<()>>>);

struct Watch {
    watchers: Arc<Watchers>,
    partition: String,
    receiver: watch::Receiver<()>,
}

impl Watchers {
    pub(super) fn next_commit(
        self: &Arc<Self>,
        partition: &str,
    ) -> impl Future<Output = ()> + use<> {
        let receiver = self.partitions().entry(partition.to_owned()).or_default().subscribe();
        Watch { watchers: Arc::clone(self), partition: partition.to_owned(), receiver }.wait()
    }

    pub(super) fn committed(&self, writes: &[Write]) {
        let mut partitions = self.partitions();
        for key in writes.iter().map(Write::key).filter(|key| key.table == Table::Conversations) {
            partitions.remove(&key.partition);
        }
    }

    fn partitions(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<()>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watch {
    async fn wait(mut self) {
        let _closed = self.receiver.changed().await;
    }
}

impl Drop for Watch {
    /// Most watches end with no commit, because the turn had already settled.
    fn drop(&mut self) {
        let mut partitions = self.watchers.partitions();
        // Let go under the lock, or two that leave together could each count on the other.
        self.receiver = watch::channel(()).1;
        if partitions.get(&self.partition).is_some_and(watch::Sender::is_closed) {
            partitions.remove(&self.partition);
        }
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn forget_a_partition_when_its_last_watcher_leaves() {
        let watchers = Arc::new(Watchers::default());
        let (first, mut second) = (watchers.next_commit("p"), watchers.next_commit("p").boxed());
        drop(first);
        assert_eq!((&mut second).now_or_never(), None);
        drop(second);
        assert!(watchers.partitions().is_empty());
    }
}
