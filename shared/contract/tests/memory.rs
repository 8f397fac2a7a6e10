//! The in-memory store that the evals and the engine's tests use keeps the contract too.

use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_contract::{Lessons, check_store, fixture};
use frontdesk_core::ports::{
    Abilities, Expect, FORMAT, Item, Key, Query, Store, StoreError, Table, Write,
};
use frontdesk_core::testing::{MemoryStore, TestDesk, employee, saying};
use frontdesk_core::views::Chat;

#[tokio::test]
async fn keep_the_contract() {
    let mut outcomes = check_store(Arc::new(MemoryStore::default())).await;
    outcomes.retain(|outcome| outcome.failure.is_some());
    assert_eq!(outcomes, []);
}

#[tokio::test]
async fn carry_on_from_each_format() {
    for format in 1..=FORMAT {
        let store = Arc::new(MemoryStore::default());
        fixture::save(&*store, &fixture::items(format)).await;
        fixture::carry_on(store, format).await;
    }
}

#[tokio::test]
async fn end_a_handover_whose_ticket_was_canceled_in_format_1() {
    let (store, mut items) = (Arc::new(MemoryStore::default()), fixture::items(1));
    for item in
        items.iter_mut().filter(|it| it.key.table == Table::Tickets && it.body.contains("dung"))
    {
        item.body = item.body.replace("Pending", "Canceled");
    }
    fixture::save(&*store, &items).await;
    let app = TestDesk::builder().store(store).build(Abilities::new(Lessons::default().model()));
    let (dung, page) = (employee("dung"), Default::default());
    let conversation = Some(app.desk.conversations(&dung, page).await.unwrap().items.remove(0).id);
    let turn = app.chat(&dung, Chat { conversation, ..saying("Hello?") }).await;
    assert_eq!(turn.reply(), "All right.");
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
