//! What a kind of record must say about itself to be exported and erased, and the work on a user's
//! list of them. Both stop in time for a Lambda's answer, and go on where they stopped.

use futures_util::future::try_join_all;
use jiff::Timestamp;

use super::{KeyRange, Result, Transaction, decode};
use crate::error::DeskError;
use crate::ids::UserId;
use crate::ports::{Item, Key, MAX_WRITES};
use crate::services::Services;

/// How many records are read or erased side by side.
const AT_ONCE: usize = 20;
/// With one more record, and escaped twice, a part is still below Lambda's 6 MB.
const PART_BYTES: usize = 2_000_000;

pub(crate) trait PersonalData: Sized + Send {
    /// It has an item for each of the user's.
    fn list(user: &UserId) -> KeyRange;

    /// What an item of the list stands for. A record that is read in pieces starts at `offset`.
    fn export(
        services: &Services,
        user: &UserId,
        listed: &Item,
        offset: u64,
    ) -> impl Future<Output = Result<Exported<Self>>> + Send;

    /// Deletes what an item of the list stands for. The item goes afterwards, so that after a
    /// failure a second call finds what is left.
    fn erase(
        _: &Services,
        _: &UserId,
        _listed: &Item,
    ) -> impl Future<Output = Result<(), DeskError>> + Send {
        async { Ok(()) }
    }
}

pub(crate) struct Exported<T> {
    pub(crate) records: Vec<T>,
    /// About what they take in an answer.
    pub(crate) bytes: usize,
    /// The offset of the next piece.
    pub(crate) rest: Option<u64>,
}

impl<T> Exported<T> {
    pub(crate) fn whole(stored: &Item, records: impl IntoIterator<Item = T>) -> Self {
        Self { records: records.into_iter().collect(), bytes: stored.body.len(), rest: None }
    }
}

/// Where an export stands in one list.
#[derive(Default)]
pub(crate) struct Place {
    pub(crate) cursor: Option<String>,
    pub(crate) offset: u64,
}

/// One answer's share of an export.
pub(crate) struct Part {
    pub(crate) bytes: usize,
    pub(crate) deadline: Timestamp,
}

impl Part {
    /// Adds the user's records from `place` on, newest first, and says where it had to stop.
    pub(crate) async fn fill<T: PersonalData>(
        &mut self,
        services: &Services,
        user: &UserId,
        mut place: Place,
        records: &mut Vec<T>,
    ) -> Result<Option<Place>> {
        let list = T::list(user);
        loop {
            let mut items = list.newest(services, place.cursor.as_deref(), AT_ONCE + 1).await?;
            let next = items.get(AT_ONCE).map(|item| list.cursor(item));
            items.truncate(AT_ONCE);
            let export = |item| {
                let is_begun = place.cursor == Some(list.cursor(item));
                T::export(services, user, item, if is_begun { place.offset } else { 0 })
            };
            for (piece, item) in
                try_join_all(items.iter().map(export)).await?.into_iter().zip(&items)
            {
                let here = |offset| Ok(Some(Place { cursor: Some(list.cursor(item)), offset }));
                if self.bytes >= PART_BYTES || (self.bytes > 0 && services.now() > self.deadline) {
                    return here(0);
                }
                self.bytes += piece.bytes.max(1);
                records.extend(piece.records);
                if let Some(offset) = piece.rest {
                    return here(offset);
                }
            }
            if next.is_none() {
                return Ok(None);
            }
            place = Place { cursor: next, offset: 0 };
        }
    }
}

/// Erases the user's records of one kind, or as many as it can by `deadline`.
pub(crate) async fn erase_all<T: PersonalData>(
    services: &Services,
    user: &UserId,
    deadline: Timestamp,
) -> Result<(), DeskError> {
    loop {
        let items = T::list(user).newest(services, None, MAX_WRITES).await?;
        if items.is_empty() {
            return Ok(());
        }
        for some in items.chunks(AT_ONCE) {
            try_join_all(some.iter().map(|item| T::erase(services, user, item))).await?;
        }
        delete_items(services, items).await?;
        if services.now() > deadline {
            return Err(DeskError::Unfinished("only part of the data has been erased so far"));
        }
    }
}

pub(crate) async fn clear(services: &Services, range: &KeyRange) -> Result<()> {
    loop {
        let items = range.newest(services, None, MAX_WRITES).await?;
        if items.is_empty() {
            return Ok(());
        }
        delete_items(services, items).await?;
    }
}

async fn delete_items(services: &Services, items: Vec<Item>) -> Result<()> {
    // Ten of the largest items stay within a transaction's 4 MB.
    let is_large = items.iter().map(|item| item.body.len()).sum::<usize>() >= 3_000_000;
    for some in items.chunks(if is_large { 10 } else { MAX_WRITES }) {
        delete(services, some.iter().map(|item| item.key.clone()).collect()).await?;
    }
    Ok(())
}

/// Deletes the items whose keys are the values in `pointers`.
pub(crate) async fn delete_listed(services: &Services, pointers: &KeyRange) -> Result<()> {
    for chunk in pointers.items(services).await?.chunks(MAX_WRITES) {
        delete(services, chunk.iter().map(decode).collect::<Result<_>>()?).await?;
    }
    Ok(())
}

pub(crate) async fn delete(services: &Services, keys: Vec<Key>) -> Result<()> {
    let mut tx = Transaction::new(services);
    keys.into_iter().for_each(|key| tx.delete(key));
    tx.commit().await
}
