//! The engine's real prompts, tools and histories, through each provider.

use std::sync::Arc;

use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Model, Passage};
use frontdesk_core::testing::{TestClock, TestDesk};
use frontdesk_core::views::TurnStatus;
use frontdesk_testkit::Reply;
use serde_json::json;

use crate::fixture::*;

fn desk(model: Arc<dyn Model>) -> TestDesk {
    let (mut config, mut abilities) = (Config::sample(), Abilities::new(model));
    config.limits.turn_seconds = 900;
    let (source, heading, text) = ("leave.md".into(), "Leave".into(), "You get 15 days.".into());
    abilities.knowledge = Some(Arc::new(Passage {
        source,
        heading,
        text,
        score: 0.9,
        fit: 1.0,
        other_rows: Vec::new(),
    }));
    TestDesk::builder().config(config).clock(TestClock::running(START)).build(abilities)
}

/// One conversation that visits every agent. Each reply must hold its fragments.
async fn tour(model: Arc<dyn Model>) {
    let mut desk = desk(model);
    for (message, fragments) in [
        ("Hello", &["Hello"][..]),
        ("My email is an@example.com", &["noted"]),
        ("Book the Mekong room for the roadmap workshop", &["When"]),
        ("How many days of leave do I get?", &["[1]\n\n> You get 15 days.", "When"]),
        ("tomorrow at 10am", &["Mekong", "Roadmap workshop", "10:00", "an@example.com"]),
        ("no, make it 4pm", &["Mekong", "16:00"]),
        ("yes", &["BOOKING-"]),
        ("Move my booking to tomorrow at 5pm", &["17:00"]),
        ("yes", &["BOOKING-", "17:00"]),
        (
            "Book the Mekong room tomorrow at 17:30 for a call",
            &["Mekong is taken", "another time?"],
        ),
        ("Never mind", &[]),
        ("Which rooms are free tomorrow at 5pm?", &["Orchid"]),
        ("no thanks", &[]),
        ("My VPN keeps disconnecting", &["[1]", "Did that help?"]),
        ("It still fails", &["open a ticket"]),
        ("yes", &["VPN keeps disconnecting", "IT support found no steps to try"]),
        ("yes", &["TICKET-"]),
        ("List my tickets", &["TICKET-", "VPN"]),
        ("Update my ticket: it fails at home too", &["at home too"]),
        ("yes", &["TICKET-"]),
        (
            "Open a ticket for my broken mouse and book a room for 3pm tomorrow for the retro",
            &["mouse", "Retro", "15:00"],
        ),
        ("Yes. Who will look at it?", &["TICKET-", "BOOKING-", "your question"]),
        ("Cancel my booking for the retro", &["Cancel booking", "Retro"]),
        ("yes", &["BOOKING-"]),
        ("What is the status of my ticket?", &["mouse"]),
    ] {
        let turn = desk.say(message).await;
        let reply = turn.reply();
        assert!(turn.status != TurnStatus::Failed && !turn.degraded, "{message}: {turn:?}");
        assert!(fragments.iter().all(|fragment| reply.contains(fragment)), "{message}: {reply}");
    }
    assert_eq!(desk.say("I want to talk to a person").await.status, TurnStatus::WithHuman);
}

#[tokio::test]
async fn send_bedrock_only_valid_requests() {
    let (server, model) = bedrock(no_fallback);
    tour(model).await;
    assert_eq!(server.refusals(), [""; 0]);
}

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

    let mut desk = desk(model);
    let turn = desk.say("List my tickets").await;
    assert_eq!((turn.reply().as_str(), turn.degraded), ("You have none.", true));
    assert_eq!(server.refusals(), [""; 0]);
}
