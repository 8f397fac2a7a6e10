//! The rate limit, the waiting line, the token budgets and the size of a page.

use std::collections::BTreeSet;

use frontdesk_tests::{Answer, Model, TestApp, assert_has};
use serde_json::json;

use crate::ask;

fn retry_after(answer: &Answer) -> u64 {
    answer.header("retry-after").parse().unwrap()
}

#[test]
fn one_user_is_held_to_the_turns_of_a_minute() {
    let app = TestApp::builder(Model::Offline).env([("FRONTDESK_TURNS_PER_MINUTE", 2)]).start();
    let an = app.user("an");

    // Room for the minute to roll over more than once on the way.
    let mut answers = (0..20).map(|_| an.post("/v1/chat", json!({"message": "Hello"})));
    assert!(answers.by_ref().take(2).all(|answer| answer.status == 200));
    let refused = answers.find(|answer| answer.status != 200).unwrap();

    assert_has!(refused.problem(429), "minute");
    assert!((1..=60).contains(&retry_after(&refused)));
    app.user("binh").chat().say("Hello").expect("done");
}

#[test]
fn ten_messages_can_wait() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat();
    let hold = app.bedrock().hold("faq");
    chat.start(ask::LEAVE);
    let waiting: Vec<_> = (0..10).map(|_| chat.start("Hello")).collect();

    let refused = an.post("/v1/chat", json!({"conversation_id": chat.id(), "message": "One more"}));

    assert_has!(refused.problem(429), "wait");
    assert!(retry_after(&refused) >= 1);
    hold.release();
    for turn in &waiting {
        chat.settled(turn).expect("done");
    }
    assert!(!an.column(&chat.path("/messages"), "text").contains(&"One more".to_owned()));
}

#[test]
fn a_turn_stops_at_its_token_budget() {
    let app = TestApp::builder(Model::Bedrock).config("[limits]\ntokens_per_turn = 1").start();
    let turn = app.user("an").chat().say(ask::TICKET);
    assert_eq!(turn["usage"]["model_calls"], 1);
    assert_has!(turn["reply"], "limit");
}

#[test]
fn a_user_stops_at_the_days_token_budget() {
    let app = TestApp::builder(Model::Bedrock).config("[limits]\ntokens_per_day = 1").start();
    let hello = || app.user("an").post("/v1/chat", json!({"message": "Hello"}));
    hello().ok();

    // A second try, in case midnight came between.
    let refused = [hello(), hello()].into_iter().find(|answer| answer.status != 200).unwrap();

    assert_has!(refused.problem(429), "day");
    assert!(retry_after(&refused) <= 24 * 3600);
    app.user("binh").chat().say("Hello").expect("done");
}

#[test]
fn cost_comes_from_the_configured_prices() {
    let priced = "[models]\nrouter = \"us.amazon.nova-2-lite-v1:0\"\n\
                  [models.prices.\"us.amazon.nova-2-lite-v1:0\"]\ninput = 2.0\noutput = 10.0";
    let app = TestApp::builder(Model::Bedrock).config(priced).start();
    let turn = app.user("an").chat().say("Hello");
    let used = |field: &str| turn["usage"][field].as_f64().unwrap();
    assert!(used("input_tokens") > 0.0 && used("output_tokens") > 0.0);
    let expected = (used("input_tokens") * 2.0 + used("output_tokens") * 10.0) / 1e6;
    assert!((used("cost_usd") - expected).abs() < 1e-9, "{turn}");
}

#[test]
fn a_page_of_large_tickets_fits_a_lambdas_answer_and_the_next_goes_on() {
    let app = TestApp::start(Model::Offline);
    let staff = app.staff();
    let ticket = json!({"user_id": "an", "content": "Log", "description": "\"".repeat(12_000)});
    for _ in 0..100 {
        let opened = staff.post("/v1/tickets", ticket.clone()).expect(201);
        let comment = json!({"comment": "\\".repeat(4_000)});
        staff.work_ticket(opened["ticket_id"].as_str().unwrap(), comment).ok();
    }

    for (reader, path) in
        [(app.user("an"), "/v1/tickets?limit=100"), (staff, "/v1/tickets?limit=100&all=true")]
    {
        // Lambda gets the body as a JSON string.
        let size = json!(reader.get(path).text).to_string().len();
        assert!((4_000_000..6_000_000).contains(&size), "{size}");
        let all = reader.column(path, "ticket_id");
        assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (100, 100));
    }
}
