//! One signal from its first attempt to its last: retries, and what a dead-letter queue would do.

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::ports::{Signal, Wake};
use futures_util::FutureExt;
use tokio::sync::Semaphore;

/// After this many failures a turn is abandoned. A mail is tried for as long as it is owed.
const WAKE_ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// An error is a text for the log.
#[async_trait]
pub(crate) trait Consumer: Send + Sync {
    async fn handle(&self, signal: &Signal) -> Result<(), String>;
    async fn abandon(&self, wake: &Wake) -> Result<(), String>;
}

/// Holds a slot only while it works, so that what keeps failing holds up its own group alone.
pub(super) async fn see_through(consumer: &dyn Consumer, signal: &Signal, slots: &Semaphore) {
    let trace_id = match signal {
        Signal::Wake(wake) => &wake.trace_id,
        Signal::Effect(effect) => &effect.trace_id,
    };
    let mut hopeless = false;
    let mut pause = FIRST_PAUSE;
    for attempt in 1_u32.. {
        let (work, what) = match signal {
            Signal::Wake(wake) if hopeless => (consumer.abandon(wake), "abandoning a turn"),
            Signal::Wake(_) => (consumer.handle(signal), "a step"),
            Signal::Effect(_) => (consumer.handle(signal), "an effect"),
        };
        let slot = slots.acquire().await;
        let (error, panicked) = match AssertUnwindSafe(work).catch_unwind().await {
            Ok(Ok(())) => return,
            Ok(Err(error)) => (error, false),
            Err(_) => ("it panicked".to_owned(), true),
        };
        drop(slot);
        tracing::warn!(trace_id, attempt, error, "{what} failed");
        // The same input would only panic again.
        hopeless |= panicked || attempt >= WAKE_ATTEMPTS;
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}
