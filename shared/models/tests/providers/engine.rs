//! The engine's real prompts, tools and histories, through each provider.

use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Found, Knowledge, Model, Passage, Signal, Unavailable};
use frontdesk_core::testing::{MemoryQueue, MemoryStore, SeededEntropy};
use frontdesk_core::views::{Caller, Chat, Turn, TurnStatus, Wait};
use frontdesk_core::{Abilities, Desk, Engine, Infrastructure};
use frontdesk_testkit::Reply;
use serde_json::json;

use crate::fixture::*;

struct Handbook;

#[async_trait]
impl Knowledge for Handbook {
    async fn search(&self, _: &str, _: Option<&str>, _: usize) -> Result<Found, Unavailable> {
        let (source, heading) = ("leave.md".into(), "Leave".into());
        let passage = Passage { source, heading, text: "You get 15 days.".into(), score: 0.9 };
        Ok(Found { passages: vec![passage], keyword_only: false })
    }
}

struct Session {
    engine: Engine,
    queue: Arc<MemoryQueue>,
    last: Option<Turn>,
}

impl Session {
    fn new(model: Arc<dyn Model>) -> Self {
        let queue = Arc::<MemoryQueue>::default();
        let infrastructure = Infrastructure {
            store: Arc::<MemoryStore>::default(),
            queue: queue.clone(),
            clock: wiring(|_| {}).clock,
            entropy: Arc::new(SeededEntropy::new(1)),
        };
        let mut config = Config::sample();
        config.limits.turn_seconds = 900;
        let mut abilities = Abilities::new(model);
        abilities.knowledge = Some(Arc::new(Handbook));
        let engine = Engine::new(Desk::new(Arc::new(config), infrastructure), abilities);
        Self { engine, queue, last: None }
    }

    async fn say(&mut self, message: &str) -> &Turn {
        let (desk, caller) = (self.engine.desk(), Caller::new("an".parse().unwrap()));
        let conversation = self.last.take().map(|turn| turn.conversation);
        let chat = Chat { conversation, message: Some(message.into()), ..Chat::default() };
        let (conversation, turn) = desk.accept(&caller, chat).await.unwrap();
        while let Some(signal) = self.queue.pop() {
            if let Signal::Wake(wake) = signal {
                self.engine.wake(&wake, None).await.unwrap();
            }
        }
        self.last.insert(desk.turn(&caller, &conversation, &turn, Wait::default()).await.unwrap())
    }
}

/// One conversation that visits every agent. Each reply must hold its fragments.
async fn tour(model: Arc<dyn Model>) {
    let mut session = Session::new(model);
    for (message, fragments) in [
        ("Hello", &["Hello"][..]),
        ("My email is an@example.com", &["Noted"]),
        ("Book the Mekong room for the roadmap workshop", &["When"]),
        ("How many days of leave do I get?", &["15 days. [1]", "When"]),
        ("tomorrow at 10am", &["Mekong", "roadmap workshop", "10:00", "an@example.com"]),
        ("no, make it 4pm", &["Mekong", "16:00"]),
        ("yes", &["BOOKING-"]),
        ("Move my booking to tomorrow at 5pm", &["17:00"]),
        ("yes", &["BOOKING-", "17:00"]),
        ("Book the Mekong room tomorrow at 17:30 for a call", &["instead?"]),
        ("Never mind", &[]),
        ("Which rooms are free tomorrow at 5pm?", &["Orchid"]),
        ("My VPN keeps disconnecting", &["[1]", "Did that help?"]),
        ("It still fails", &["VPN keeps disconnecting", "first steps failed"]),
        ("yes", &["TICKET-"]),
        ("List my tickets", &["TICKET-", "VPN"]),
        ("Update my ticket: it fails at home too", &["at home too"]),
        ("yes", &["TICKET-"]),
        (
            "Open a ticket for my broken mouse and book a room for 3pm tomorrow for the retro",
            &["mouse"],
        ),
        ("yes", &["TICKET-", "retro", "15:00"]),
        ("yes", &["BOOKING-"]),
        ("Cancel my booking", &["retro"]),
        ("yes", &["BOOKING-"]),
        ("What is the status of my ticket?", &["mouse"]),
    ] {
        let turn = session.say(message).await;
        let reply = turn.reply();
        assert!(turn.status != TurnStatus::Failed && !turn.degraded, "{message}: {turn:?}");
        assert!(fragments.iter().all(|fragment| reply.contains(fragment)), "{message}: {reply}");
    }
    assert_eq!(session.say("I want to talk to a person").await.status, TurnStatus::WithHuman);
}

#[tokio::test]
async fn send_bedrock_only_valid_requests() {
    let (server, model) = bedrock(no_fallback);
    tour(model).await;
    assert_eq!(server.refusals(), [""; 0]);
}

#[cfg(feature = "openai")]
#[tokio::test]
async fn send_an_openai_server_only_valid_requests() {
    let (server, model) = crate::openai::openai(no_fallback);
    tour(model).await;
    assert_eq!(server.refusals(), [""; 0]);
}

#[tokio::test]
async fn let_the_fallback_take_over_in_the_middle_of_a_tool_loop() {
    let (server, model) = bedrock(|_| {});
    let throttled = || Reply::raw(429, "application/json", r#"{"__type": "ThrottlingException"}"#);
    let list = || Reply::call("list_tickets", json!({}));
    server.script([Reply::call("to_ticket", json!({"request": "List my tickets"})), list()]);
    server.script([throttled(), throttled(), throttled(), list()]);
    server.script([throttled(), throttled(), throttled(), Reply::text("You have none.")]);

    let mut session = Session::new(model);
    let turn = session.say("List my tickets").await;
    assert_eq!((turn.reply().as_str(), turn.degraded), ("You have none.", true));
    assert_eq!(server.refusals(), [""; 0]);
}
