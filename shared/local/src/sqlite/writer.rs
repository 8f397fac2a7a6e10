//! The thread that writes. Commits that arrive during one sync to disk share the next one.

use std::sync::{Arc, mpsc};
use std::{iter, thread};

use frontdesk_core::ports::{Key, StoreError, Write};
use jiff::Timestamp;
use rusqlite::{Connection, TransactionBehavior};
use tokio::sync::oneshot;

use super::watchers::Watchers;
use super::{failure, rows};

/// Bounds how long the first commit of a group waits for the others.
const LARGEST_GROUP: usize = 128;

type Reply<T> = oneshot::Sender<Result<T, StoreError>>;

enum Job {
    Commit(Commit),
    Purge(Timestamp, Reply<usize>),
    Stop,
}

struct Commit {
    writes: Vec<Write>,
    reply: Reply<()>,
}

pub(super) struct Writer {
    jobs: mpsc::Sender<Job>,
    thread: Option<thread::JoinHandle<()>>,
}

impl Writer {
    pub(super) fn start(db: Connection, watchers: Arc<Watchers>) -> Result<Self, StoreError> {
        let (jobs, inbox) = mpsc::channel();
        let thread = thread::Builder::new()
            .name("sqlite-writer".into())
            .spawn(move || serve(db, &inbox, &watchers))
            .map_err(|error| StoreError::Unavailable(error.to_string()))?;
        Ok(Self { jobs, thread: Some(thread) })
    }

    pub(super) async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        self.ask(|reply| Job::Commit(Commit { writes, reply })).await
    }

    pub(super) async fn purge_some(&self, now: Timestamp) -> Result<usize, StoreError> {
        self.ask(|reply| Job::Purge(now, reply)).await
    }

    async fn ask<T>(&self, job: impl FnOnce(Reply<T>) -> Job) -> Result<T, StoreError> {
        let (reply, answer) = oneshot::channel();
        // A job that cannot be sent is dropped with its reply, which gives the error below.
        let _ = self.jobs.send(job(reply));
        answer
            .await
            .unwrap_or_else(|_| Err(StoreError::Unavailable("the writer has stopped".into())))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let _ = self.jobs.send(Job::Stop);
        let _ = self.thread.take().map(thread::JoinHandle::join);
    }
}

/// A reply that cannot be sent means only that its caller has stopped waiting.
fn serve(mut db: Connection, inbox: &mpsc::Receiver<Job>, watchers: &Watchers) {
    let mut stopping = false;
    while !stopping && let Ok(first) = inbox.recv() {
        let mut group = Vec::new();
        for job in iter::once(first).chain(inbox.try_iter()).take(LARGEST_GROUP) {
            match job {
                Job::Commit(commit) => group.push(commit),
                Job::Purge(now, reply) => {
                    let _ = reply.send(rows::purge_some(&db, now).map_err(failure));
                }
                Job::Stop => stopping = true,
            }
        }
        let conflicts = write_group(&mut db, &group).map_err(failure);
        for (index, commit) in group.into_iter().enumerate() {
            let outcome = match conflicts.as_ref().map(|conflicts| &conflicts[index]) {
                Ok(keys) if keys.is_empty() => {
                    watchers.committed(&commit.writes);
                    Ok(())
                }
                Ok(keys) => Err(StoreError::Conflict(keys.clone())),
                Err(error) => Err(error.clone()),
            };
            let _ = commit.reply.send(outcome);
        }
    }
}

/// Gives each commit's conflicts. Any error of SQLite's, such as a full disk, undoes the group.
fn write_group(db: &mut Connection, group: &[Commit]) -> rusqlite::Result<Vec<Vec<Key>>> {
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let conflicts = group.iter().map(|commit| rows::apply(&transaction, &commit.writes));
    let conflicts = conflicts.collect::<rusqlite::Result<_>>()?;
    transaction.commit()?;
    Ok(conflicts)
}
