//! SQLite keeps the store's contract, and reads what each format version wrote.

use std::fs;

use frontdesk_contract::{check_store, fixture};
use frontdesk_local::DataFolder;
use tempfile::tempdir;

pub(crate) const FORMAT_1: &[u8] = include_bytes!("../fixtures/format-1.db");
const FORMAT_2: &[u8] = include_bytes!("../fixtures/format-2.db");
const FORMAT_3: &[u8] = include_bytes!("../fixtures/format-3.db");

#[tokio::test]
async fn keep_the_contract() {
    let data = tempdir().unwrap();
    let mut outcomes = check_store(DataFolder::open(data.path()).unwrap().store()).await;
    outcomes.retain(|outcome| outcome.failure.is_some());
    assert_eq!(outcomes, []);
}

#[tokio::test]
async fn carry_on_from_each_format() {
    for (format, database) in (1..).zip([FORMAT_1, FORMAT_2, FORMAT_3]) {
        let data = tempdir().unwrap();
        fs::write(data.path().join("frontdesk.db"), database).unwrap();
        fixture::carry_on(DataFolder::open(data.path()).unwrap().store(), format).await;
    }
}

#[tokio::test]
async fn refuse_items_of_a_newer_format() {
    let data = tempdir().unwrap();
    fixture::refuse_newer(DataFolder::open(data.path()).unwrap().store()).await;
}
