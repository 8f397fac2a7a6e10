//! What a kind of record must say about itself to be exported and erased.

use super::{KeyRange, Result, Transaction};
use crate::error::DeskError;
use crate::ids::UserId;
use crate::ports::{Key, MAX_WRITES};
use crate::services::Services;

pub(crate) trait PersonalData: Sized {
    /// All of the user's, newest first.
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>>;

    /// Deletes what is kept outside the user's own partition of the conversations table, which is
    /// cleared afterwards. A listing must go no sooner than what it lists, so that after a failure
    /// a second call finds what is left.
    async fn erase(_: &Services, _: &UserId) -> Result<(), DeskError> {
        Ok(())
    }
}

pub(crate) async fn clear(services: &Services, range: &KeyRange) -> Result<()> {
    // Few enough that even the largest items stay within a transaction's 4 MB.
    const AT_ONCE: usize = 10;
    loop {
        let mut items = range.newest(services, None, MAX_WRITES).await?;
        if items.is_empty() {
            return Ok(());
        }
        if items.iter().map(|item| item.body.len()).sum::<usize>() >= 3_000_000 {
            items.truncate(AT_ONCE);
        }
        delete(services, items.into_iter().map(|item| item.key).collect()).await?;
    }
}

/// Deletes the items whose keys are the values in `pointers`.
pub(crate) async fn delete_listed(services: &Services, pointers: &KeyRange) -> Result<()> {
    for chunk in pointers.all::<Key>(services).await?.chunks(MAX_WRITES) {
        delete(services, chunk.to_vec()).await?;
    }
    Ok(())
}

pub(crate) async fn delete(services: &Services, keys: Vec<Key>) -> Result<()> {
    let mut tx = Transaction::new(services);
    keys.into_iter().for_each(|key| tx.delete(key));
    tx.commit().await
}
