//! Any conversation with any model, cut at any point, gives a valid request.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::agents::Agent;
use crate::conversation::{OpenLoop, TurnStatus};
use crate::ports::*;
use crate::request::build;
use crate::step::Step;
use crate::storage::Transaction;
use crate::testing::{Scripted, ScriptedModel, TestDesk, check_request, employee};

fn calls() -> Vec<(&'static str, Value)> {
    let complete = |outcome| ("complete_or_escalate", json!({ "outcome": outcome, "reason": "" }));
    vec![
        ("to_ticket", json!({ "request": "a ticket" })),
        ("to_booking", json!({ "request": " " })),
        ("to_faq", json!({})),
        ("to_it", json!(null)),
        ("create_ticket", json!({ "content": "Mouse", "description": "Dead" })),
        ("book_room", json!({ "reason": "Sync", "time": "2031-01-01T09:00", "attendees": "4" })),
        ("list_tickets", json!("not an object")),
        ("list_bookings", json!({})),
        ("search_web", json!({ "query": "wifi" })),
        ("update_context", json!({ "timezone": "Europe/Berlin" })),
        ("invalid tool", json!([])),
        ("", json!({})),
        complete("done"),
        complete("cancelled"),
        complete("other_topic"),
    ]
}

fn response() -> impl Strategy<Value = ModelResponse> {
    let call = (select(vec!["a", "b", "", "no spaces"]), select(calls())).prop_map(
        |(id, (name, input))| Block::ToolCall(ToolCall { id: id.into(), name: name.into(), input }),
    );
    let text = select(vec!["", " \n", "When?", "Done.", "[[1]]", "[ticket]"])
        .prop_map(|text| Block::Text(text.into()));
    let reasoning = Just(Block::Reasoning(Reasoning::Redacted("c2VjcmV0".into())));
    let blocks = prop::collection::vec(prop_oneof![6 => call, 3 => text, 1 => reasoning], 0..4);
    let stop = prop_oneof![20 => Just(Stop::Complete), 1 => Just(Stop::CutShort), 1 => Just(Stop::Blocked)];
    (blocks, stop, prop_oneof![5 => Just("first"), 1 => Just("second")]).prop_map(
        |(blocks, stop, model)| ModelResponse { stop, ..crate::testing::response(model, blocks) },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_transcript_cut_anywhere_gives_a_valid_request(
        script in prop::collection::vec(response(), 5..30),
        messages in prop::collection::vec(select(vec!["yes", "no", "4", "</desk> help", "back to the assistant"]), 1..10),
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        let mut script = script.into_iter().cycle();
        let model = ScriptedModel::new(move |_| Scripted::Answers(script.next().unwrap()));
        let mut desk = TestDesk::builder().build(Abilities::new(model.clone()));
        for message in messages {
            let turn = runtime.block_on(desk.say(message));
            prop_assert_ne!(turn.status, TurnStatus::Working);
            prop_assert!(turn.status == TurnStatus::WithHuman || !turn.reply().trim().is_empty());
            prop_assert!(turn.spent.model_calls <= 12);
        }

        let requests = model.requests();
        for request in requests.iter() {
            prop_assert_eq!(check_request(request), Ok(()));
        }
        // Within a loop a request only grows, since signed reasoning is bound to all before it.
        for pair in requests.windows(2).filter(|pair| pair[1].loop_model.is_some()) {
            prop_assert_eq!((&pair[0].agent, &pair[0].situation), (&pair[1].agent, &pair[1].situation));
            prop_assert!(pair[1].messages.starts_with(&pair[0].messages));
        }

        let (services, user, id) = (desk.engine.services(), employee("an").user, desk.next.conversation.unwrap());
        let whole = runtime.block_on(Step::load(services, &user, &id)).unwrap().unwrap().conversation;
        let bare = runtime.block_on(Step::open(Transaction::new(services), &user, &id)).unwrap().unwrap();
        let (config, now) = (&services.config, services.now());
        let agents = config.agent_names().into_iter().map(|name| Agent::new(name, config, true)).collect::<Vec<_>>();
        for cut in 0..=whole.entries().len() {
            let agent = &agents[cut % agents.len()];
            for kept in [&whole.entries()[..cut], &whole.entries()[cut..]] {
                let mut part = bare.conversation.clone();
                part.recall(kept.to_vec());
                let request = build(&part, agent, &OpenLoop::open(&part, agent, now), now, now);
                prop_assert_eq!(check_request(&request), Ok(()));
            }
        }
    }
}
