//! What comes back, and in which order.

use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::{EffectRef, FORMAT, Item, Key, Query, Signal, Table, Wake};
use jiff::SignedDuration;

use crate::FAR_FUTURE;
use crate::trial::Trial;

pub(super) async fn return_an_item_as_it_was_put(t: Trial) {
    let (user, trace_id) = ("an".parse().unwrap(), "0".repeat(32));
    let mail = EffectRef {
        kind: "mail".into(),
        user,
        record: "TICKET-7K2M9QX4".into(),
        sequence: 3,
        trace_id,
    };
    let wake = Wake {
        agent: AgentName::faq(),
        user: mail.user.clone(),
        conversation: "c1".parse().unwrap(),
        hop: 2,
        trace_id: mail.trace_id.clone(),
    };
    let items = [
        Item { signal: Some(Signal::Wake(wake)), expires_at: Some(FAR_FUTURE), ..t.item("a", 0) },
        Item { signal: Some(Signal::Effect(mail)), format: FORMAT + 1, ..t.item("b", u64::MAX) },
        Item {
            body: " {\"z\": 1.50, \"a\": \"Việt 🙂 '%_\\u0000\"}\n".into(),
            ..t.item("c'#%", 1)
        },
    ];
    t.save(items.clone()).await;
    assert_eq!(t.store.query(&t.everything()).await.unwrap(), items);
    for item in items {
        assert_eq!(t.read(&item.key.sort).await, Some(item));
    }
    t.save([t.item("a", 1)]).await;
    assert_eq!(t.read("a").await, Some(t.item("a", 1)), "a put replaces the signal and the expiry");
}

pub(super) async fn keep_an_expiry_in_whole_seconds(t: Trial) {
    let expires_at = Some(FAR_FUTURE + SignedDuration::from_millis(250));
    t.save([Item { expires_at, ..t.item("a", 1) }]).await;
    assert_eq!(t.read("a").await.unwrap().expires_at, Some(FAR_FUTURE));
}

pub(super) async fn answer_a_hundred_keys_in_their_order(t: Trial) {
    let item = |i: u64| t.item(&i.to_string(), i);
    let stored = |i: &u64| !i.is_multiple_of(3);
    t.save((0..100).filter(stored).map(item)).await;
    let shuffled = (0..100).map(|i| i * 37 % 100);
    let keys: Vec<Key> = shuffled.clone().map(|i| item(i).key).collect();
    let expected: Vec<_> = shuffled.map(|i| stored(&i).then(|| item(i))).collect();
    assert_eq!(t.store.get(&keys).await.unwrap(), expected);
}

pub(super) async fn order_sort_keys_by_their_bytes(t: Trial) {
    // UTF-16 would put the last two the other way round, and a collation would mix the cases.
    let mut ordered = ["10", "9", "B", "a", "a#1", "a1", "z", "é", "\u{ff5e}", "🙂"];
    t.save(ordered.iter().rev().map(|sort| t.item(sort, 1))).await;
    assert_eq!(t.sorts(t.everything()).await, ordered);
    ordered.reverse();
    assert_eq!(t.sorts(Query { descending: true, ..t.everything() }).await, ordered);
}

pub(super) async fn query_between_inclusive_bounds(t: Trial) {
    let elsewhere = [
        Key { table: Table::Tickets, ..t.key("c") },
        Key { partition: format!("{}#", t.name), ..t.key("c") },
        Key { partition: t.name.to_uppercase(), ..t.key("c") },
    ];
    t.save(elsewhere.map(|key| Item { key, ..t.item("c", 1) })).await;
    t.save(["a", "b", "c", "d", "da", "e"].map(|sort| t.item(sort, 1))).await;
    for (low, high, descending, limit, expected) in [
        ("b", "d", false, 100, "b c d"),
        ("b", "d", false, 2, "b c"),
        ("b", "d", true, 2, "d c"),
        ("b", "d", true, usize::MAX, "d c b"),
        ("c", "c", false, 1, "c"),
        ("ca", "cz", false, 1, ""),
    ] {
        let query =
            Query { low: low.into(), high: high.into(), descending, limit, ..t.everything() };
        assert_eq!(t.sorts(query.clone()).await.join(" "), expected, "{query:?}");
    }
}

/// DynamoDB ends a page at 1 MB.
pub(super) async fn read_on_past_a_megabyte(t: Trial) {
    let items: Vec<Item> =
        (10..34).map(|i| Item { body: "x".repeat(100_000), ..t.item(&i.to_string(), i) }).collect();
    for some in items.chunks(8) {
        t.save(some.to_vec()).await;
    }
    assert!(t.store.query(&t.everything()).await.unwrap() == items, "all, ascending");
    let newest = t.sorts(Query { descending: true, limit: 15, ..t.everything() }).await;
    assert_eq!(newest, (19..34).rev().map(|i| i.to_string()).collect::<Vec<_>>());
}
