//! The list of cases, and running it.

mod desk;
mod races;
mod reads;
mod writes;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use frontdesk_core::ports::Store;
use futures_util::FutureExt;

use crate::trial::Trial;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    pub case: &'static str,
    /// The failed assertion's message.
    pub failure: Option<String>,
}

/// Runs every case, on a Tokio runtime. Each has partitions, users and a room of its own, so the
/// store may hold other data. Nothing is cleaned up.
pub async fn check_store(store: Arc<dyn Store>) -> Vec<Outcome> {
    macro_rules! run {
        ($($module:ident::$case:ident,)*) => {
            vec![$(judge(stringify!($case), $module::$case(Trial::new(store.clone()))).boxed_local().await),*]
        };
    }
    run![
        reads::return_an_item_as_it_was_put,
        reads::keep_an_expiry_in_whole_seconds,
        reads::answer_a_hundred_keys_in_their_order,
        reads::order_sort_keys_by_their_bytes,
        reads::query_between_inclusive_bounds,
        reads::read_on_past_a_megabyte,
        writes::put_only_when_the_condition_holds,
        writes::delete_only_when_the_condition_holds,
        writes::write_nothing_and_name_every_conflict,
        writes::commit_across_tables_or_not_at_all,
        writes::count_up_to_a_ceiling,
        writes::take_the_most_writes_and_the_largest_item,
        writes::refuse_a_commit_past_the_limits,
        races::let_one_of_many_writers_win,
        races::lose_no_update,
        races::hold_a_ceiling_under_a_race,
        races::wake_a_watcher_at_the_next_commit,
        desk::give_one_room_to_one_of_twenty,
        desk::make_one_turn_of_a_repeated_request,
        desk::open_one_ticket_though_workers_share_a_step,
        desk::report_an_outside_write_that_a_second_worker_sent,
        desk::let_staff_or_the_owner_close_a_ticket,
        desk::settle_messages_that_arrive_together,
        desk::page_through_a_list,
        desk::deliver_each_effect_once_and_not_before_it_is_due,
    ]
}

async fn judge(case: &'static str, work: impl Future<Output = ()>) -> Outcome {
    let failure = AssertUnwindSafe(work).catch_unwind().await.err().map(|panic| {
        let literal = panic.downcast_ref::<&str>().map(|text| (*text).to_owned());
        literal.or_else(|| panic.downcast_ref().cloned()).unwrap_or_else(|| "panicked".into())
    });
    Outcome { case, failure }
}
