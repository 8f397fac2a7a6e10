//! The desk stays open while Bedrock throttles or fails.

use frontdesk_testkit::Fault;
use frontdesk_tests::{Model, TestApp, assert_has};

use crate::ask;

/// Several users each open a ticket and book a room. Gives whether each request was `degraded`.
fn everyone_is_served(app: &TestApp) -> Vec<bool> {
    let mut degraded = Vec::new();
    for hour in 13..17 {
        let user = app.user(&format!("user-{hour}"));
        let mut chat = user.chat();
        for (message, list) in [
            (ask::TICKET.to_owned(), "/v1/tickets"),
            (ask::ROOM.replace("3pm", &format!("{hour}:00")), "/v1/bookings"),
        ] {
            let shown = chat.say(&message);
            degraded.push(shown["degraded"] == true);
            chat.approve(&shown).expect("done").receipt();
            assert_eq!(user.list(list).len(), 1);
        }
    }
    degraded
}

#[test]
fn sixty_percent_of_calls_are_throttled() {
    let app = TestApp::start(Model::Bedrock);
    app.bedrock().inject(Fault::Throttle.share(0.6));
    everyone_is_served(&app);
}

#[test]
fn every_call_fails() {
    for fault in [Fault::Throttle, Fault::Unavailable] {
        let app = TestApp::start(Model::Bedrock);
        app.bedrock().inject(fault);
        assert_eq!(everyone_is_served(&app), [true; 8]);
    }
}

#[test]
fn the_second_model_answers_for_the_first() {
    let models = "[models]\nspecialist = \"us.anthropic.claude-sonnet-5-5\"\n\
                  fallback = \"us.anthropic.claude-haiku-5-5\"\noffline_fallback = false";
    let app = TestApp::builder(Model::Bedrock).config(models).start();
    app.bedrock().inject(Fault::Throttle.model("us.anthropic.claude-sonnet-5-5"));

    let turn = app.user("an").chat().say(ask::LEAVE).expect("done");

    assert_eq!(turn["degraded"], true);
    assert_eq!(app.bedrock().requests().last().unwrap().model, "us.anthropic.claude-haiku-5-5");
}

#[test]
fn without_a_fallback_the_turn_fails_and_frees_the_conversation() {
    let alone = "[models]\nfallback = \"\"\noffline_fallback = false";
    let app = TestApp::builder(Model::Bedrock).config(alone).start();
    app.bedrock().inject(Fault::Unavailable.agent("ticket"));
    let an = app.user("an");
    let mut chat = an.chat();

    assert_has!(chat.say(ask::TICKET).expect("failed")["reply"], "Sorry");

    assert_eq!(an.get(&chat.path("")).ok()["open_turns"], serde_json::json!([]));
    assert!(an.list("/v1/tickets").is_empty());
}

#[test]
fn a_wrong_model_id_is_reported_by_name() {
    let typo = "[models]\nspecialist = \"us.anthropic.claude-sonet\"";
    let app = TestApp::builder(Model::Bedrock).config(typo).start();
    app.bedrock().inject(Fault::UnknownModel.model("us.anthropic.claude-sonet"));

    app.user("an").chat().say(ask::LEAVE);

    let logs = app.logs();
    let names_it = |line: &str| line.contains("ERROR") && line.contains("claude-sonet");
    assert!(logs.lines().any(names_it), "{logs}");
}
