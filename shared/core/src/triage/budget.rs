//! Anyone can send mail, so the model calls that it causes are counted before they are made.

use jiff::SignedDuration;

use super::IncomingMail;
use crate::allowance::DAY_SECONDS;
use crate::ports::StoreError;
use crate::services::Services;
use crate::storage::{Races, Transaction, keys};

/// False if the sender's calls for the day are spent, or everyone's. A forged address is counted
/// apart from its real owner's.
pub(super) async fn take(services: &Services, mail: &IncomingMail) -> Result<bool, StoreError> {
    let (triage, now) = (&services.config.triage, services.now());
    let calls = if triage.call_each_category { triage.categories.len() as u64 } else { 1 };
    let day = now.as_second() / DAY_SECONDS;
    let counters = [
        (keys::counter(&mail.sender(), "mail", day), triage.calls_per_sender),
        (keys::mail_calls(day), triage.calls_per_day),
    ];
    let mut races = Races::default();
    loop {
        let mut tx = Transaction::new(services);
        tx.fetch(counters.iter().map(|(key, _)| key.clone())).await?;
        for (key, limit) in &counters {
            if tx.version(key) + calls > *limit {
                return Ok(false);
            }
            tx.add(key.clone(), calls, Some(*limit), now + SignedDuration::from_hours(48));
        }
        match tx.commit().await {
            Err(StoreError::Conflict(_)) => races.lost(services).await?,
            outcome => return outcome.map(|()| true),
        }
    }
}
