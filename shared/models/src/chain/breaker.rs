//! A circuit breaker, so that users do not each wait for a model that is down.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use jiff::Timestamp;

/// Calls in a row that failed with all their retries. Counting single attempts would shut out
/// a model that is only throttled and still serves most calls.
const THRESHOLD: u32 = 3;
const PAUSE: Duration = Duration::from_secs(15);

#[derive(Default)]
pub(super) struct Breaker(Mutex<State>);

#[derive(Default)]
struct State {
    failures: u32,
    open_until: Option<Timestamp>,
}

impl Breaker {
    /// After a pause, one call is let through. Admitting it starts the next pause, so a trial
    /// that is dropped halfway cannot leave the breaker stuck.
    pub(super) fn admits(&self, now: Timestamp) -> bool {
        let mut state = self.state();
        match state.open_until {
            None => true,
            Some(until) if now < until => false,
            Some(_) => {
                state.open_until = now.checked_add(PAUSE).ok();
                true
            }
        }
    }

    pub(super) fn reached(&self) {
        *self.state() = State::default();
    }

    pub(super) fn failed(&self, now: Timestamp) {
        let mut state = self.state();
        state.failures = state.failures.saturating_add(1);
        if state.failures >= THRESHOLD {
            state.open_until = now.checked_add(PAUSE).ok();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
