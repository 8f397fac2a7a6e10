//! The operating system's time and randomness, behind the engine's ports.

use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::ports::{Clock, Entropy};
use jiff::Timestamp;

/// The wall clock. Sleeping needs a Tokio runtime.
#[derive(Debug, Clone, Copy, Default)]
pub struct SystemClock;

#[async_trait]
impl Clock for SystemClock {
    fn now(&self) -> Timestamp {
        Timestamp::now()
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

/// The kernel's generator, so that ids cannot be guessed and no two processes share a sequence.
#[derive(Debug, Clone, Copy, Default)]
pub struct SystemEntropy;

impl Entropy for SystemEntropy {
    #[expect(clippy::expect_used, reason = "no id can safely be made without randomness")]
    fn next_u64(&self) -> u64 {
        getrandom::u64().expect("the operating system provides randomness")
    }
}
