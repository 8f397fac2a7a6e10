//! Plays the dialogs in `dialogs/`. A blank line starts a new desk, on Monday 4 January 2027 at 10:00.
//!
//! | Line | Means |
//! |---|---|
//! | `> text` | The user writes. `{id}` is the id in the latest receipt |
//! | `+ text`, `- text` | The reply holds this, or does not |
//! | `@ agent` | This agent spoke last |
//! | `! unconfirmed`, `! new conversation`, `! now TIMESTAMP` | A change of setting |

use frontdesk_core::views::{Turn, TurnStatus};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::desk::TestDesk;

async fn play(script: &str) -> Result<(), String> {
    let mut desk = TestDesk::offline();
    let (mut turn, mut id, mut transcript) = (None::<Turn>, String::new(), String::new());
    for line in script.lines().filter(|line| !line.starts_with('#')) {
        let line = line.replace("{id}", &id);
        let reply = turn.as_ref().map(Turn::reply).unwrap_or_default();
        let mut holds = true;
        match line.split_at(2) {
            ("> ", message) => {
                let next = desk.say(message).await;
                id = next.receipts.last().map_or(id, |receipt| receipt.id.clone());
                transcript += &format!("> {message}\n{}\n", next.reply());
                holds = next.status != TurnStatus::Failed;
                turn = Some(next);
            }
            ("+ ", text) => holds = reply.contains(text),
            ("- ", text) => holds = !reply.contains(text),
            ("@ ", agent) => holds = turn.as_ref().is_some_and(|turn| turn.agent == *agent),
            ("! ", "unconfirmed") => desk.chat.require_confirmation = Some(false),
            ("! ", "new conversation") => desk.conversation = None,
            ("! ", now) => desk.clock.set(now.strip_prefix("now ").unwrap().parse().unwrap()),
            _ => holds = false,
        }
        if !holds {
            return Err(format!("{transcript}does not meet: {line}"));
        }
    }
    Ok(())
}

async fn check(file: &str) {
    let mut failures = Vec::new();
    for script in file.split("\n\n") {
        failures.extend(play(script).await.err());
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[tokio::test]
async fn book_rooms() {
    check(include_str!("dialogs/bookings.txt")).await;
}

#[tokio::test]
async fn handle_tickets() {
    check(include_str!("dialogs/tickets.txt")).await;
}

#[tokio::test]
async fn answer_from_documents() {
    check(include_str!("dialogs/answers.txt")).await;
}

#[tokio::test]
async fn follow_the_conversation() {
    check(include_str!("dialogs/conversation.txt")).await;
}

/// Every message of the dialogs above, to be said out of order.
fn messages() -> Vec<&'static str> {
    let files = [
        include_str!("dialogs/bookings.txt"),
        include_str!("dialogs/tickets.txt"),
        include_str!("dialogs/answers.txt"),
        include_str!("dialogs/conversation.txt"),
    ];
    files.into_iter().flat_map(str::lines).filter_map(|line| line.strip_prefix("> ")).collect()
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
        let mut desk = TestDesk::offline();
        desk.chat.require_confirmation = Some(confirms);
        for message in messages {
            let turn = runtime.block_on(desk.say(message));
            prop_assert_ne!(turn.status, TurnStatus::Failed, "{}: {:?}", message, turn.steps);
            prop_assert!(!turn.reply().contains("could not put a reply") && !turn.reply().contains("cannot do that"));
        }
    }
}
