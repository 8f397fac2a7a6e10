//! The messages of the offline model's dialogs, in `evals/offline`, said in any order.

use std::fs;

use frontdesk_core::views::TurnStatus;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::desk::offline_desk;

fn messages() -> Vec<String> {
    let files = fs::read_dir("../../evals/offline").unwrap().map(|file| file.unwrap().path());
    let dialogs: String = files.map(|path| fs::read_to_string(path).unwrap()).collect();
    let said = dialogs.lines().filter_map(|line| line.strip_prefix("  - user: "));
    let mut messages: Vec<String> = said.map(|text| text.trim_matches('"').into()).collect();
    assert!(messages.len() > 150, "the dialogs were read");
    messages.sort();
    messages
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 150, ..Default::default() })]

    /// A loop between agents, or a call that is made again and again, would end in a failed turn.
    #[test]
    fn any_order_of_messages_gets_replies(
        messages in prop::collection::vec(prop::sample::select(messages()), 1..10),
        confirms: bool,
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        let mut desk = offline_desk();
        desk.next.require_confirmation = Some(confirms);
        for message in messages {
            let turn = runtime.block_on(desk.say(&message));
            prop_assert_ne!(turn.status, TurnStatus::Failed, "{}: {:?}", message, turn.steps);
            prop_assert!(!turn.reply().contains("could not put a reply") && !turn.reply().contains("cannot do that"));
        }
    }
}
