//! Any conversation with any model, cut at any point, gives a valid request.

use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use async_trait::async_trait;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::build;
use crate::agents::Agent;
use crate::config::Config;
use crate::conversation::{Dialog, OpenLoop};
use crate::ports::*;
use crate::testing::{ManualClock, MemoryQueue, MemoryStore, SeededEntropy, check_request};
use crate::views::{Caller, Chat, TurnStatus, Wait};
use crate::{Abilities, Desk, Engine, Infrastructure};

/// The in-memory adapters never wait for anything.
fn run<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

/// Answers from a script whatever it is asked, and keeps the requests.
struct Erratic {
    script: Vec<ModelResponse>,
    requests: Mutex<Vec<ModelRequest>>,
}

#[async_trait]
impl Model for Erratic {
    async fn respond(
        &self,
        request: &ModelRequest,
        _: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let mut requests = self.requests.lock().unwrap();
        requests.push(request.clone());
        Ok(self.script[requests.len() % self.script.len()].clone())
    }
}

fn calls() -> Vec<(&'static str, Value)> {
    let hand_back = |outcome| ("complete_or_escalate", json!({ "outcome": outcome, "reason": "" }));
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
        hand_back("done"),
        hand_back("cancelled"),
        hand_back("other_topic"),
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
        |(blocks, stop, model)| ModelResponse {
            blocks,
            stop,
            usage: Usage::default(),
            model: model.into(),
            degraded: false,
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_transcript_cut_anywhere_gives_a_valid_request(
        script in prop::collection::vec(response(), 5..30),
        messages in prop::collection::vec(select(vec!["yes", "no", "4", "</desk> help", "back to the assistant"]), 1..10),
    ) {
        let (queue, config) = (Arc::new(MemoryQueue::default()), Arc::new(Config::sample()));
        let desk = Desk::new(config.clone(), Infrastructure {
            store: Arc::new(MemoryStore::default()),
            queue: queue.clone(),
            clock: Arc::new(ManualClock::new("2030-01-01T00:00:00Z".parse().unwrap())),
            entropy: Arc::new(SeededEntropy::new(1)),
        });
        let model = Arc::new(Erratic { script, requests: Mutex::default() });
        let engine = Engine::new(desk.clone(), Abilities::new(model.clone()));
        let caller = Caller::new("an".parse().unwrap());
        let mut conversation = None;
        for message in messages {
            let chat = Chat { conversation, message: Some(message.into()), ..Chat::default() };
            let (id, turn) = run(desk.accept(&caller, chat)).unwrap();
            while let Some(Signal::Wake(wake)) = queue.pop() {
                run(engine.wake(&wake, None)).unwrap();
            }
            let turn = run(desk.turn(&caller, &id, &turn, Wait::default())).unwrap();
            prop_assert_ne!(turn.status, TurnStatus::Working);
            prop_assert!(turn.status == TurnStatus::WithHuman || !turn.reply().trim().is_empty());
            prop_assert!(turn.spent.model_calls <= 12);
            conversation = Some(id);
        }

        let requests = model.requests.lock().unwrap();
        for request in requests.iter() {
            prop_assert_eq!(check_request(request), Ok(()));
        }
        // Within a loop a request only grows, since signed reasoning is bound to all before it.
        for pair in requests.windows(2).filter(|pair| pair[1].loop_model.is_some()) {
            prop_assert_eq!((&pair[0].agent, &pair[0].situation), (&pair[1].agent, &pair[1].situation));
            prop_assert!(pair[1].messages.starts_with(&pair[0].messages));
        }

        let whole = run(Dialog::load(&desk, &caller.user, &conversation.unwrap())).unwrap().unwrap();
        let agents = config.agent_names().into_iter().map(|name| Agent::new(name, &config)).collect::<Vec<_>>();
        for cut in 0..=whole.entries.len() {
            let agent = &agents[cut % agents.len()];
            for kept in [&whole.entries[..cut], &whole.entries[cut..]] {
                let dialog = Dialog { entries: kept.to_vec(), ..whole.clone() };
                let request = build(&dialog, agent, &OpenLoop::open(&dialog, agent), desk.now());
                prop_assert_eq!(check_request(&request), Ok(()));
            }
        }
    }
}
