//! The in-memory store that the evals and the engine's tests use keeps the contract too.

use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_contract::{check_store, fixture};
use frontdesk_core::ports::{Expect, Item, Key, Query, Store, StoreError, Write};
use frontdesk_core::testing::MemoryStore;

#[tokio::test]
async fn keep_the_contract() {
    let mut outcomes = check_store(Arc::new(MemoryStore::default())).await;
    outcomes.retain(|outcome| outcome.failure.is_some());
    assert_eq!(outcomes, []);
}

#[tokio::test]
async fn carry_on_from_format_1() {
    let store = Arc::new(MemoryStore::default());
    fixture::save(&*store, &fixture::items()).await;
    fixture::carry_on(store).await;
}

#[tokio::test]
async fn refuse_a_newer_format() {
    fixture::refuse_newer(Arc::new(MemoryStore::default())).await;
}

/// Ignores a put's condition, and stops a query at its first page.
#[derive(Default)]
struct Careless(MemoryStore);

#[async_trait]
impl Store for Careless {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        self.0.get(keys).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let mut bytes = 0;
        let fits = |item: &Item| {
            bytes += item.body.len();
            bytes < 1_000_000
        };
        Ok(self.0.query(query).await?.into_iter().take_while(fits).collect())
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        let blind = |write| match write {
            Write::Put { item, .. } => Write::Put { item, expect: Expect::Any },
            other => other,
        };
        // As a real store does, this lets other writers read meanwhile.
        tokio::task::yield_now().await;
        self.0.commit(writes.into_iter().map(blind).collect()).await
    }
}

#[tokio::test]
async fn catch_a_store_that_breaks_the_contract() {
    let mut outcomes = check_store(Arc::new(Careless::default())).await;
    outcomes.retain(|outcome| outcome.failure.is_some());
    for case in [
        "read_on_past_a_megabyte",
        "lose_no_update",
        "give_one_room_to_one_of_twenty",
        "make_one_turn_of_a_repeated_request",
        "open_one_ticket_though_workers_share_a_step",
        "let_staff_or_the_owner_close_a_ticket",
    ] {
        assert!(outcomes.iter().any(|outcome| outcome.case == case), "{case} should fail");
    }
}
