//! The lists of rows, and the move of formats 1 and 2's queues into them.

use futures_util::future::try_join_all;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Row, Ticket, TicketStatus};
use crate::error::DeskError;
use crate::ids::UserId;
use crate::ports::{Item, StoreError};
use crate::services::Services;
use crate::storage::{KeyRange, Page, Result, Transaction, decode, keys};

/// An old copy can be 150 KB, and a commit 4 MB.
const MOVED_AT_ONCE: usize = 25;
/// A function of the older release may go on writing while a stack is being updated.
const LOOK_AGAIN_AFTER: SignedDuration = SignedDuration::from_mins(5);

impl TicketStatus {
    /// Both open statuses share one.
    pub(crate) fn list(self) -> KeyRange {
        if self.is_open() { keys::ticket_rows("open") } else { keys::ticket_rows(self) }
    }
}

impl Row {
    pub(crate) fn read(services: &Services, items: &[Item]) -> Result<Vec<Self>> {
        items.iter().map(|item| Ok(decode::<Self>(item)?.under(&services.config))).collect()
    }

    /// Everyone's, newest first.
    pub(crate) async fn open(services: &Services) -> Result<Vec<Self>> {
        Self::read(services, &TicketStatus::Pending.list().items(services).await?)
    }

    /// A page of one person's, under each of their identities.
    pub(crate) async fn own(
        services: &Services,
        owners: &[UserId],
        cursor: Option<&str>,
        limit: usize,
    ) -> Result<Page<Self>> {
        let lists: Vec<KeyRange> = owners.iter().map(keys::tickets_of).collect();
        let page: Page<Self> = KeyRange::merge(&lists, services, cursor, limit).await?;
        Ok(page.map(|row| row.under(&services.config)))
    }
}

#[derive(Serialize, Deserialize)]
struct Moved {
    look_again_at: Option<Timestamp>,
}

/// To be called before the lists are read, until it gives true: the old queues are empty for good.
pub(crate) async fn move_old_queues(
    services: &Services,
    deadline: Timestamp,
) -> Result<bool, DeskError> {
    let (mut tx, key) = (Transaction::new(services), keys::old_queues_moved());
    match tx.read(&key).await? {
        Some(Moved { look_again_at: None }) => return Ok(true),
        Some(Moved { look_again_at: Some(at) }) if at > services.now() => return Ok(false),
        _ => {}
    }
    let mut found_any = false;
    for status in TicketStatus::ALL {
        let shards = Vec::from_iter(keys::old_ticket_queue(status).shards());
        let found =
            try_join_all(shards.iter().map(|shard| empty(services, shard, deadline))).await?;
        found_any |= found.contains(&true);
    }
    let look_again_at = found_any.then(|| services.now() + LOOK_AGAIN_AFTER);
    tx.overwrite(key, &Moved { look_again_at });
    tx.commit().await?;
    Ok(!found_any)
}

/// Says whether it held anything.
async fn empty(
    services: &Services,
    old: &KeyRange,
    deadline: Timestamp,
) -> Result<bool, DeskError> {
    let mut found_any = false;
    loop {
        let items = old.newest(services, None, MOVED_AT_ONCE).await?;
        if items.is_empty() {
            return Ok(found_any);
        }
        if std::mem::replace(&mut found_any, true) && services.now() > deadline {
            return Err(DeskError::Unfinished(
                "the tickets of an earlier release are still being listed",
            ));
        }
        let mut tx = Transaction::new(services);
        tx.fetch(Vec::from_iter(
            Row::read(services, &items)?.iter().map(|row| keys::ticket(&row.id)),
        ))
        .await?;
        for item in items {
            // From the record, which has the version. A save of it deletes the copy, and so wins.
            if let Some(ticket) = Ticket::load(&mut tx, &decode::<Row>(&item)?.id).await? {
                let row = Row::from(&ticket);
                tx.overwrite(row.status.list().key(&row.place()), &row);
            }
            let key = item.key.clone();
            tx.saw(item);
            tx.delete(key);
        }
        match tx.commit().await {
            Ok(()) | Err(StoreError::Conflict(_)) => {}
            Err(error) => return Err(error.into()),
        }
    }
}
