//! Tries a transaction again when another writer got there first.

use std::time::Duration;

use super::Result;
use crate::error::DeskError;
use crate::ports::StoreError;
use crate::services::Services;

/// Each lost race is someone else's win, so this many callers can contend for one item.
const MAX_RACES: u32 = 40;

/// Runs a transaction again, from its reads, for as long as it loses races.
pub(crate) async fn transact<T, F>(
    services: &Services,
    attempt: impl Fn() -> F,
) -> Result<T, DeskError>
where
    F: Future<Output = Result<T, DeskError>>,
{
    let mut races = Races::default();
    loop {
        match attempt().await {
            Err(DeskError::Store(StoreError::Conflict(_))) => races.lost(services).await?,
            outcome => return outcome,
        }
    }
}

/// Counts lost races, and spreads the contenders out.
#[derive(Default)]
pub(crate) struct Races(u32);

impl Races {
    pub(crate) async fn lost(&mut self, services: &Services) -> Result<()> {
        self.0 += 1;
        if self.0 > MAX_RACES {
            return Err(StoreError::Unavailable("too many writers contend for one record".into()));
        }
        if self.0 > 1 {
            let pause = services.entropy.next_u64() % (u64::from(self.0) * 5);
            services.clock.sleep(Duration::from_millis(pause)).await;
        }
        Ok(())
    }
}
