//! A user's rate limit and daily token budget. Both are counters in the store, so they hold across
//! processes, and a turn is counted in the commit that accepts it.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use crate::error::DeskError;
use crate::ids::UserId;
use crate::ports::Key;
use crate::storage::{Transaction, keys};

/// A minute is the current bucket and the five before it.
const BUCKET_SECONDS: i64 = 10;
const BUCKETS: i64 = 6;
pub(crate) const DAY_SECONDS: i64 = 86_400;

pub(crate) struct Allowance<'a> {
    user: &'a UserId,
    now: Timestamp,
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(user: &'a UserId, now: Timestamp) -> Self {
        Self { user, now }
    }

    fn bucket(&self, age: i64) -> Key {
        keys::counter(self.user, "turns", self.now.as_second() / BUCKET_SECONDS - age)
    }

    fn tokens(&self) -> Key {
        keys::counter(self.user, "tokens", self.now.as_second() / DAY_SECONDS)
    }

    pub(crate) fn keys(&self) -> Vec<Key> {
        (0..BUCKETS).map(|age| self.bucket(age)).chain([self.tokens()]).collect()
    }

    /// `tx` has fetched the keys.
    pub(crate) fn is_spent(&self, tx: &Transaction) -> bool {
        tx.version(&self.tokens()) >= tx.services.config.limits.tokens_per_day
    }

    /// `needs_budget` is false for a message to a person, and for an answer to a confirmation.
    pub(crate) async fn take_turn(
        &self,
        tx: &mut Transaction,
        needs_budget: bool,
    ) -> Result<(), DeskError> {
        tx.fetch(self.keys()).await?;
        let limits = &tx.services.config.limits;
        let refuse = |reason: String, seconds: i64| {
            let retry_after = Duration::from_secs(seconds.unsigned_abs());
            Err(DeskError::TooMany { reason, retry_after })
        };
        let second = self.now.as_second();
        if needs_budget && self.is_spent(tx) {
            let reason = format!(
                "the budget of {} tokens a day is used up; you can still ask for a person",
                limits.tokens_per_day
            );
            return refuse(reason, DAY_SECONDS - second % DAY_SECONDS);
        }
        let mut taken = 0;
        for age in 0..BUCKETS {
            taken += tx.version(&self.bucket(age));
            if taken >= limits.turns_per_minute {
                let reason =
                    format!("the limit of {} turns a minute is reached", limits.turns_per_minute);
                return refuse(reason, (BUCKETS - age) * BUCKET_SECONDS - second % BUCKET_SECONDS);
            }
        }
        let ceiling = limits.turns_per_minute - (taken - tx.version(&self.bucket(0)));
        tx.add(self.bucket(0), 1, Some(ceiling), self.now + SignedDuration::from_mins(5));
        Ok(())
    }

    pub(crate) fn count_tokens(&self, tx: &mut Transaction, tokens: u64) {
        if tokens > 0 {
            tx.add(self.tokens(), tokens, None, self.now + SignedDuration::from_hours(48));
        }
    }
}
