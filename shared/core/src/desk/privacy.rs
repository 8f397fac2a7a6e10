//! All that is stored about a user: its audit trail, its export and its erasure.

use super::feedback::Rated;
use super::{Desk, require_staff};
use crate::conversation::{Dialog, Entry, Listing};
use crate::ids::UserId;
use crate::ports::{Key, MAX_WRITES, StoreError};
use crate::records::{Approval, Booking, Ticket};
use crate::storage::keys::{self, ConversationKeys};
use crate::storage::{Ledger, Shelf};
use crate::views::{AuditRecord, Caller, DeskError, Export, Page, Paging};

impl Desk {
    /// What was done to a user's records. The limit counts commits, each of which has one or more.
    pub async fn audit(
        &self,
        caller: &Caller,
        user: &UserId,
        paging: Paging,
    ) -> Result<Page<AuditRecord>, DeskError> {
        if *user != caller.user {
            require_staff(caller)?;
        }
        let page: Page<Vec<AuditRecord>> = keys::audit_of(user).page(self.store(), &paging).await?;
        Ok(Page { items: newest_first(page.items), next: page.next })
    }

    /// Lists are newest first, and each conversation's messages oldest first.
    pub async fn export(&self, caller: &Caller) -> Result<Export, DeskError> {
        let (user, store) = (&caller.user, self.store());
        let mut conversations = Vec::new();
        for listing in keys::conversations_of(user).all::<Listing>(store).await? {
            let Some(mut dialog) = Dialog::open(Ledger::new(self), user, &listing.id).await? else {
                continue;
            };
            let entries: Vec<Entry> = dialog.keys.entries().all(store).await?;
            conversations.push((
                dialog.view().await?,
                entries.into_iter().rev().filter_map(Entry::into_message).collect(),
            ));
        }
        let (mut ledger, mut reviews) = (Ledger::new(self), Vec::new());
        for key in keys::reviews_of(user).all::<Key>(store).await? {
            reviews.extend(ledger.read(&key).await?);
        }
        let bookings: Vec<Booking> = keys::bookings_of(user).all(store).await?;
        let ratings: Vec<Rated> = keys::ratings_of(user).all(store).await?;
        Ok(Export {
            conversations,
            tickets: keys::tickets_of(user).all(store).await?,
            bookings: bookings.into_iter().map(|booking| booking.seen_at(self.now())).collect(),
            ratings: ratings
                .into_iter()
                .map(|rated| (rated.conversation, rated.turn, rated.rating))
                .collect(),
            reviews,
            approvals: keys::approvals_of(user).all(store).await?,
            audit: newest_first(keys::audit_of(user).all(store).await?),
        })
    }

    /// Deletes it all, and frees the user's rooms. Each listing goes no sooner than what it lists,
    /// so after a failure a second call finds what is left.
    pub async fn erase(&self, caller: &Caller) -> Result<(), DeskError> {
        let (user, store) = (&caller.user, self.store());
        // Conversations go first: without its head, a running step can commit nothing more.
        for listing in keys::conversations_of(user).all::<Listing>(store).await? {
            let own = ConversationKeys::new(user, &listing.id);
            self.delete([own.head(), own.inbox(), keys::handover(&listing.id)]).await?;
            self.clear(&own.everything()).await?;
        }
        for listed in keys::tickets_of(user).all::<Ticket>(store).await? {
            self.transact(|| async {
                let mut ledger = Ledger::new(self);
                let ticket = ledger.ticket(&listed.id).await?;
                ledger.erase_ticket(ticket.as_ref().unwrap_or(&listed));
                listed.conversation.iter().for_each(|id| ledger.delete(keys::handover(id)));
                Ok(ledger.commit().await?)
            })
            .await?;
        }
        for listed in keys::bookings_of(user).all::<Booking>(store).await? {
            self.transact(|| async {
                let mut ledger = Ledger::new(self);
                let booking = ledger.booking(&listed.id).await?;
                ledger.erase_booking(booking.as_ref().unwrap_or(&listed)).await?;
                Ok(ledger.commit().await?)
            })
            .await?;
        }
        for approval in keys::approvals_of(user).all::<Approval>(store).await? {
            let mut ledger = Ledger::new(self);
            ledger.erase_approval(&approval);
            ledger.commit().await?;
        }
        for chunk in keys::reviews_of(user).all::<Key>(store).await?.chunks(MAX_WRITES) {
            self.delete(chunk.to_vec()).await?;
        }
        Ok(self.clear(&keys::everything_of(user)).await?)
    }

    async fn clear(&self, shelf: &Shelf) -> Result<(), StoreError> {
        // Few enough that even the largest items stay within a transaction's 4 MB.
        const AT_ONCE: usize = 10;
        loop {
            let items = shelf.newest(self.store(), None, MAX_WRITES).await?;
            if items.is_empty() {
                return Ok(());
            }
            let small = items.iter().map(|item| item.body.len()).sum::<usize>() < 3_000_000;
            let keys: Vec<Key> = items.into_iter().map(|item| item.key).collect();
            self.delete(
                keys.into_iter().take(if small { MAX_WRITES } else { AT_ONCE }).collect::<Vec<_>>(),
            )
            .await?;
        }
    }

    async fn delete(&self, keys: impl IntoIterator<Item = Key>) -> Result<(), StoreError> {
        let mut ledger = Ledger::new(self);
        keys.into_iter().for_each(|key| ledger.delete(key));
        ledger.commit().await
    }
}

fn newest_first(commits: Vec<Vec<AuditRecord>>) -> Vec<AuditRecord> {
    commits.into_iter().flat_map(|records| records.into_iter().rev()).collect()
}
