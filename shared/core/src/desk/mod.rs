//! What callers can ask of the desk. Nothing here needs a model, and each method checks who asks.

mod accept;
mod allowance;
mod approvals;
mod bookings;
mod conversations;
mod feedback;
mod handover;
mod idempotency;
mod mail;
mod privacy;
mod recovery;
mod tickets;
mod turns;

use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use crate::config::Config;
use crate::language::tidy;
use crate::ports::{Clock, Entropy, Queue, Store, StoreError};
use crate::views::{Caller, DeskError};

pub const MAX_MESSAGE_CHARS: usize = 10_000;
/// Each lost race is someone else's win, so this many callers can contend for one item.
const MAX_RACES: u32 = 40;

#[derive(Clone)]
pub struct Infrastructure {
    pub store: Arc<dyn Store>,
    pub queue: Arc<dyn Queue>,
    pub clock: Arc<dyn Clock>,
    pub entropy: Arc<dyn Entropy>,
}

#[derive(Clone)]
pub struct Desk {
    config: Arc<Config>,
    ports: Infrastructure,
}

impl Desk {
    pub fn new(config: Arc<Config>, ports: Infrastructure) -> Self {
        Self { config, ports }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// In whole microseconds, as sort keys hold it.
    pub fn now(&self) -> Timestamp {
        let now = self.ports.clock.now();
        Timestamp::from_microsecond(now.as_microsecond()).unwrap_or(now)
    }

    pub(crate) fn store(&self) -> &dyn Store {
        &*self.ports.store
    }

    pub(crate) fn queue(&self) -> &dyn Queue {
        &*self.ports.queue
    }

    pub(crate) fn clock(&self) -> &dyn Clock {
        &*self.ports.clock
    }

    pub(crate) fn entropy(&self) -> &dyn Entropy {
        &*self.ports.entropy
    }

    /// When a part of a conversation that is written now may be deleted.
    pub(crate) fn expiry(&self) -> Option<Timestamp> {
        let days = i64::from(self.config.limits.conversation_days);
        let whole_second = Timestamp::from_second(self.now().as_second()).ok()?;
        (days > 0).then(|| whole_second + SignedDuration::from_hours(24 * days))
    }

    /// Runs a transaction again, from its reads, for as long as it loses races.
    pub(crate) async fn transact<T, F>(&self, attempt: impl Fn() -> F) -> Result<T, DeskError>
    where
        F: Future<Output = Result<T, DeskError>>,
    {
        let mut races = Races::default();
        loop {
            match attempt().await {
                Err(DeskError::Store(StoreError::Conflict(_))) => races.lost(self).await?,
                outcome => return outcome,
            }
        }
    }
}

/// Counts lost races, and spreads the contenders out.
#[derive(Default)]
pub(crate) struct Races(u32);

impl Races {
    pub(crate) async fn lost(&mut self, desk: &Desk) -> Result<(), StoreError> {
        self.0 += 1;
        if self.0 > MAX_RACES {
            return Err(StoreError::Unavailable("too many writers contend for one record".into()));
        }
        if self.0 > 1 {
            let pause = desk.entropy().next_u64() % (u64::from(self.0) * 5);
            desk.clock().sleep(Duration::from_millis(pause)).await;
        }
        Ok(())
    }
}

fn require_staff(caller: &Caller) -> Result<(), DeskError> {
    if caller.is_staff() { Ok(()) } else { Err(DeskError::Forbidden("only staff may do this")) }
}

/// A caller's text, tidied, unless it is blank or too long.
fn checked_text(field: &str, text: &str, limit: usize) -> Result<String, DeskError> {
    let text = tidy(text);
    match text.chars().count() {
        0 => Err(DeskError::Invalid(format!("{field} is empty"))),
        length if length > limit => Err(DeskError::Invalid(format!(
            "{field} has {length} characters, and the limit is {limit}"
        ))),
        _ => Ok(text),
    }
}

/// A remark on a rating or a decision. A blank one is none.
fn checked_comment(comment: Option<String>) -> Result<Option<String>, DeskError> {
    const MAX_CHARS: usize = 2_000;
    let comment = comment.filter(|text| !text.trim().is_empty());
    comment.map(|text| checked_text("comment", &text, MAX_CHARS)).transpose()
}
