//! Conditions, atomicity, counters and limits.

use frontdesk_core::ports::Expect::{Absent, Any, Version};
use frontdesk_core::ports::{
    FORMAT, Item, Key, MAX_ITEM_BYTES, MAX_WRITES, StoreError, Table, Write,
};
use jiff::SignedDuration;

use crate::FAR_FUTURE;
use crate::trial::Trial;

pub(super) async fn put_only_when_the_condition_holds(t: Trial) {
    assert_eq!(t.conflicts([t.put("a", 1, Version(0))]).await, ["a"], "absent is not version 0");
    t.commit([t.put("a", 7, Absent)]).await;
    for wrong in [Absent, Version(6), Version(8)] {
        assert_eq!(t.conflicts([t.put("a", 9, wrong)]).await, ["a"], "{wrong:?}");
    }
    t.commit([t.put("a", 3, Version(7))]).await;
    assert_eq!(t.version("a").await, Some(3));
    t.commit([t.put("a", 1, Any)]).await;
    assert_eq!(t.read("a").await, Some(t.item("a", 1)));
}

pub(super) async fn delete_only_when_the_condition_holds(t: Trial) {
    t.save([t.item("a", 2), t.item("b", 2)]).await;
    for wrong in [Absent, Version(1)] {
        assert_eq!(t.conflicts([t.delete("a", wrong)]).await, ["a"], "{wrong:?}");
    }
    t.commit([t.delete("a", Version(2)), t.delete("b", Any)]).await;
    assert!(t.sorts(t.everything()).await.is_empty());
    assert_eq!(t.conflicts([t.delete("a", Version(2))]).await, ["a"]);
    t.commit([t.delete("a", Any), t.delete("b", Absent)]).await;
}

pub(super) async fn write_nothing_and_name_every_conflict(t: Trial) {
    let before = [t.item("kept", 1), t.item("stale", 2), t.item("taken", 1)];
    t.save(before.clone()).await;
    let writes = [
        t.put("new", 1, Absent),
        t.put("stale", 2, Version(1)),
        t.delete("kept", Version(1)),
        t.add("count", 1, None),
        t.add("full", 2, Some(1)),
        t.put("taken", 5, Absent),
    ];
    assert_eq!(t.conflicts(writes).await, ["full", "stale", "taken"]);
    assert_eq!(t.store.query(&t.everything()).await.unwrap(), before);
}

pub(super) async fn commit_across_tables_or_not_at_all(t: Trial) {
    let keys = [Table::Conversations, Table::Tickets, Table::Bookings]
        .map(|table| Key { table, ..t.key("a") });
    let put = |index: usize, version, expect| {
        let item = Item { key: keys[index].clone(), ..t.item("a", version) };
        Write::Put { item, expect }
    };
    t.commit([put(0, 1, Absent), put(1, 2, Absent), put(2, 3, Absent)]).await;
    let lost = t.store.commit(vec![put(0, 9, Version(1)), put(1, 9, Any), put(2, 9, Absent)]).await;
    assert_eq!(lost, Err(StoreError::Conflict(vec![keys[2].clone()])));
    let stored = t.store.get(&keys).await.unwrap();
    assert_eq!(stored.iter().flatten().map(|item| item.version).collect::<Vec<_>>(), [1, 2, 3]);
}

pub(super) async fn count_up_to_a_ceiling(t: Trial) {
    assert_eq!(t.conflicts([t.add("n", 6, Some(5))]).await, ["n"]);
    assert_eq!(t.read("n").await, None);
    t.commit([t.add("n", 2, Some(5))]).await;
    assert_eq!(t.conflicts([t.add("n", 4, Some(5))]).await, ["n"]);
    t.commit([t.add("n", 3, Some(5))]).await;
    let expires_at = FAR_FUTURE + SignedDuration::from_hours(1);
    t.commit([Write::Add { key: t.key("n"), amount: 10, ceiling: None, expires_at }]).await;
    let counter = Item { body: String::new(), expires_at: Some(expires_at), ..t.item("n", 15) };
    assert_eq!(t.read("n").await.map(|item| (item.format, item)), Some((FORMAT, counter)));
}

pub(super) async fn take_the_most_writes_and_the_largest_item(t: Trial) {
    t.save((0..MAX_WRITES).map(|i| t.item(&format!("{i:03}"), 1))).await;
    assert_eq!(t.sorts(t.everything()).await.len(), MAX_WRITES);
    let largest = Item { body: "x".repeat(MAX_ITEM_BYTES), ..t.item("large", 1) };
    t.save([largest.clone()]).await;
    assert!(t.read("large").await == Some(largest));
}

pub(super) async fn refuse_a_commit_past_the_limits(t: Trial) {
    // Fewer characters than the limit, but more bytes.
    let large = Item { body: "é".repeat(MAX_ITEM_BYTES / 2 + 1), ..t.item("large", 1) };
    let big = |i: u64| Item { body: "x".repeat(MAX_ITEM_BYTES), ..t.item(&i.to_string(), 1) };
    for (what, writes) in [
        ("past 4 MB", (0..11).map(|i| Write::Put { item: big(i), expect: Any }).collect()),
        ("empty", Vec::new()),
        ("too many", (0..=MAX_WRITES).map(|i| t.put(&i.to_string(), 1, Any)).collect()),
        ("one key twice", vec![t.put("a", 1, Any), t.put("b", 1, Any), t.delete("a", Any)]),
        ("too large", vec![t.put("a", 1, Any), Write::Put { item: large, expect: Any }]),
    ] {
        let outcome = t.store.commit(writes).await;
        assert!(matches!(outcome, Err(StoreError::Refused(_))), "{what}: {outcome:?}");
    }
    assert!(t.sorts(t.everything()).await.is_empty());
}
