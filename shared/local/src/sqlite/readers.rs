//! Read-only connections, lent out one read at a time.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use frontdesk_core::ports::StoreError;
use rusqlite::Connection;
use tokio::sync::Semaphore;

use super::{failure, schema};

/// Each long read takes a thread and a connection with its cache, so this bounds memory too.
const BACKGROUND_READS: usize = 4;

pub(super) struct Readers {
    pool: Arc<Pool>,
    background: Arc<Semaphore>,
}

struct Pool {
    path: PathBuf,
    idle: Mutex<Vec<Connection>>,
}

impl Readers {
    pub(super) fn new(path: &Path) -> Self {
        let pool = Pool { path: path.to_owned(), idle: Mutex::default() };
        Self { pool: Arc::new(pool), background: Arc::new(Semaphore::new(BACKGROUND_READS)) }
    }

    /// Reads on the caller's thread, so it must be short.
    pub(super) fn here<T>(
        &self,
        read: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        self.pool.lend(read).map_err(failure)
    }

    pub(super) async fn in_background<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        let permit = Arc::clone(&self.background).acquire_owned().await;
        let pool = Arc::clone(&self.pool);
        let reading = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            pool.lend(read).map_err(failure)
        });
        reading.await.unwrap_or_else(|_| Err(StoreError::Unavailable("a read was cut off".into())))
    }
}

impl Pool {
    fn lend<T>(
        &self,
        read: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> rusqlite::Result<T> {
        let idle = self.idle().pop();
        let db = idle.map_or_else(|| schema::open_reader(&self.path), Ok)?;
        let result = read(&db);
        self.idle().push(db);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
