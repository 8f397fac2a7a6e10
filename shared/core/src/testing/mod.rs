//! The harness for all tests and evals: a desk in memory, a scripted model and a clock to set.

mod desk;
mod effects;
mod model;
mod store;
mod validity;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use jiff::{SignedDuration, Timestamp};
use tokio::time::Instant;

pub use desk::{DELIVERIES, TestDesk, employee, member, saying, staff};
pub use effects::{Delivered, Reminder};
pub use model::{Scripted, ScriptedModel, call, response};
pub use store::{MemoryFiles, MemoryStore};
pub use validity::check_request;

use crate::config::Config;
use crate::ids::TeamName;
use crate::ports::{
    Clock, Concern, Entropy, Found, Knowledge, Passage, Queue, Scope, Signal, Unavailable,
};
use crate::services::Classifier;

/// Monday 1 March 2027, 09:00 in Ho Chi Minh City.
pub const MONDAY_MORNING: Timestamp = Timestamp::constant(1_803_866_400, 0);

/// A panic elsewhere is reported there, so a poisoned lock is still of use.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The start of a PNG file, which is enough to tell its type and size.
pub fn png(width: u32, height: u32) -> Vec<u8> {
    [
        &b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..],
        &width.to_be_bytes(),
        &height.to_be_bytes(),
        b"\x08\x02\0\0\0",
    ]
    .concat()
}

/// Holds signals until the test takes them.
#[derive(Default)]
pub struct MemoryQueue(Mutex<VecDeque<Signal>>);

impl MemoryQueue {
    fn pop(&self) -> Option<Signal> {
        lock(&self.0).pop_front()
    }
}

#[async_trait]
impl Queue for MemoryQueue {
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        lock(&self.0).push_back(signal.clone());
        Ok(())
    }
}

/// The time is what the test makes it. A sleep takes Tokio's time, which a test may pause.
pub struct TestClock {
    time: Mutex<Timestamp>,
    running_since: Option<Instant>,
}

impl TestClock {
    pub fn stopped(at: Timestamp) -> Arc<Self> {
        Arc::new(Self { time: Mutex::new(at), running_since: None })
    }

    /// It also moves with Tokio's time.
    pub fn running(from: Timestamp) -> Arc<Self> {
        Arc::new(Self { time: Mutex::new(from), running_since: Some(Instant::now()) })
    }

    pub fn advance(&self, by: SignedDuration) -> Result<(), jiff::Error> {
        let mut time = lock(&self.time);
        *time = time.checked_add(by)?;
        Ok(())
    }
}

#[async_trait]
impl Clock for TestClock {
    fn now(&self) -> Timestamp {
        *lock(&self.time) + self.running_since.map(|since| since.elapsed()).unwrap_or_default()
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

/// A library of one passage, which every search finds.
#[async_trait]
impl Knowledge for Passage {
    async fn search(&self, _: &str, _: &Scope<'_>, _: usize) -> Result<Found, Unavailable> {
        Ok(Found { passages: vec![self.clone()], keyword_only: false })
    }
}

/// Knows a word for each concern, and a team by its name after an `@`.
pub struct ObviousWords;

impl Classifier for ObviousWords {
    fn concern(&self, text: &str) -> Concern {
        use Concern::*;
        let known =
            [("kill", Threat), ("on fire", Danger), ("harass", Report), ("uneasy", Possible)];
        known
            .into_iter()
            .filter(|(word, _)| text.contains(word))
            .fold(None, |so_far, it| so_far.and(it.1))
    }

    fn team(&self, config: &Config, text: &str) -> Option<TeamName> {
        config.team_names().into_iter().find(|name| text.contains(&format!("@{name}")))
    }
}

/// The same numbers for the same seed (SplitMix64).
pub struct SeededEntropy(AtomicU64);

impl SeededEntropy {
    pub fn new(seed: u64) -> Self {
        Self(AtomicU64::new(seed))
    }
}

impl Entropy for SeededEntropy {
    fn next_u64(&self) -> u64 {
        const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut bits = self.0.fetch_add(GAMMA, Ordering::Relaxed).wrapping_add(GAMMA);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}
