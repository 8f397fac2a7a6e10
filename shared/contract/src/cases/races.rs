//! Writers that meet, and readers that wait for them.

use std::time::Duration;

use frontdesk_core::ports::Expect::{Absent, Any, Version};
use frontdesk_core::ports::{Item, Key, Table};
use futures_util::FutureExt;
use futures_util::future::join_all;

use crate::trial::Trial;

pub(super) async fn let_one_of_many_writers_win(t: Trial) {
    let race = |i: u64| t.conflicts([t.put("prize", i, Absent), t.put(&format!("by-{i}"), i, Any)]);
    let outcomes = join_all((0..16).map(race)).await;
    let winner = t.version("prize").await.unwrap();
    for (i, conflicts) in (0..).zip(outcomes) {
        assert_eq!(conflicts.join(" "), if i == winner { "" } else { "prize" });
    }
    assert_eq!(t.sorts(t.everything()).await, [&format!("by-{winner}"), "prize"]);
}

pub(super) async fn lose_no_update(t: Trial) {
    t.save([t.item("left", 0), t.item("right", 0)]).await;
    let increment = async |_| loop {
        let read = t.version("left").await.unwrap();
        let both = ["left", "right"].map(|sort| t.put(sort, read + 1, Version(read)));
        if t.conflicts(both).await.is_empty() {
            break;
        }
    };
    join_all((0..10).map(increment)).await;
    assert_eq!((t.version("left").await, t.version("right").await), (Some(10), Some(10)));
}

pub(super) async fn hold_a_ceiling_under_a_race(t: Trial) {
    let outcomes = join_all((0..20).map(|_| t.conflicts([t.add("n", 1, Some(7))]))).await;
    assert_eq!(outcomes.iter().filter(|conflicts| conflicts.is_empty()).count(), 7);
    assert_eq!(t.version("n").await, Some(7));
}

/// A store may have no `watch`. One that has must keep its word.
pub(super) async fn wake_a_watcher_at_the_next_commit(t: Trial) {
    t.save([t.item("a", 1)]).await;
    let watches = t.store.watch(&t.name).zip(t.store.watch(&t.name));
    let Some((mut polled, unpolled)) = watches else { return };

    let other_partition = Key { partition: format!("{}#", t.name), ..t.key("a") };
    let other_table = Key { table: Table::Tickets, ..t.key("a") };
    t.save([other_partition, other_table].map(|key| Item { key, ..t.item("a", 1) })).await;
    assert_eq!(t.conflicts([t.put("a", 2, Absent)]).await, ["a"]);
    assert_eq!((&mut polled).now_or_never(), None, "nothing has changed here");

    t.commit([t.delete("a", Any)]).await;
    let both = join_all([polled, unpolled]);
    tokio::time::timeout(Duration::from_secs(60), both).await.expect("both watchers wake");
}
