//! A value that a warm function keeps, and renews from time to time.

use std::fmt::Display;
use std::time::{Duration, SystemTime};

use tokio::sync::Mutex;

pub(crate) struct Cache<T> {
    lifetime: Duration,
    /// By the wall clock, which also counts the time that Lambda kept the process frozen.
    held: Mutex<Option<(T, SystemTime)>>,
}

impl<T: Clone> Cache<T> {
    pub(crate) fn new(lifetime: Duration) -> Self {
        Self { lifetime, held: Mutex::new(None) }
    }

    /// `renew` gets the old value, if there is one. If it fails, the old value serves for another
    /// lifetime.
    pub(crate) async fn get<E: Display, F: Future<Output = Result<T, E>>>(
        &self,
        renew: impl FnOnce(Option<T>) -> F,
    ) -> Result<T, E> {
        let mut held = self.held.lock().await;
        if let Some((value, since)) = &*held
            && since.elapsed().is_ok_and(|age| age < self.lifetime)
        {
            return Ok(value.clone());
        }
        let old = held.as_ref().map(|(value, _)| value.clone());
        let value = match (renew(old.clone()).await, old) {
            (Ok(value), _) => value,
            (Err(error), None) => return Err(error),
            (Err(error), Some(old)) => {
                tracing::error!(%error, "carrying on with what was read before");
                old
            }
        };
        *held = Some((value.clone(), SystemTime::now()));
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn get(cache: &Cache<u8>, source: Result<u8, &'static str>) -> Result<u8, &'static str> {
        cache.get(|_| async move { source }).await
    }

    #[tokio::test]
    async fn a_fresh_value_is_not_read_again_and_a_failure_is_not_kept() {
        let cache = Cache::new(Duration::MAX);
        assert_eq!(get(&cache, Err("down")).await, Err("down"));
        assert_eq!(get(&cache, Ok(1)).await, Ok(1));
        assert_eq!(get(&cache, Ok(2)).await, Ok(1));
    }

    #[tokio::test]
    async fn a_stale_value_serves_until_a_new_one_can_be_read() {
        let cache = Cache::new(Duration::ZERO);
        assert_eq!(get(&cache, Ok(1)).await, Ok(1));
        assert_eq!(get(&cache, Err("down")).await, Ok(1));
        assert_eq!(get(&cache, Ok(2)).await, Ok(2));
    }
}
