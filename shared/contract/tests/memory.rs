//! The in-memory store that the evals and the engine's tests use keeps the contract too.

use std::sync::Arc;

use frontdesk_contract::{check_store, fixture};
use frontdesk_core::ports::{Expect, Store, Write};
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
    let writes =
        fixture::items().into_iter().map(|item| Write::Put { item, expect: Expect::Absent });
    store.commit(writes.collect()).await.unwrap();
    fixture::carry_on(store).await;
}

#[tokio::test]
async fn refuse_a_newer_format() {
    fixture::refuse_newer(Arc::new(MemoryStore::default())).await;
}
