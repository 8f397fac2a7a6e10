//! Replies appear as they are written, and a broken stream runs nothing.

use frontdesk_testkit::{Fault, Reply};
use frontdesk_tests::{Model, TestApp, assert_has, eventually};
use serde_json::json;

use crate::ask;

#[test]
fn a_working_turn_shows_its_draft_and_returns_on_progress() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let hold = app.bedrock().hold("faq");

    let accepted = an.post("/v1/chat?wait=0", json!({"message": ask::LEAVE}));
    let mut turn = accepted.expect(202);
    let next_progress = |turn: &serde_json::Value| {
        let after = turn["progress"].as_u64().unwrap();
        let next = an.get(&format!("{}?wait=25&after={after}", accepted.header("location"))).ok();
        assert!(next["progress"].as_u64() > Some(after) || next["status"] != "working", "{next}");
        next
    };
    while turn["draft"].is_null() {
        assert_eq!(turn["status"], "working");
        turn = next_progress(&turn);
    }
    assert_eq!((&turn["agent"], &turn["reply"]), (&json!("faq"), &json!("")));
    let draft = turn["draft"].as_str().unwrap().trim().to_owned();

    hold.release();
    while turn["status"] == "working" {
        turn = next_progress(&turn);
    }
    assert_has!(turn["reply"].as_str().unwrap(), draft);
    assert_eq!((&turn["status"], &turn["draft"]), (&json!("done"), &json!(null)));
}

#[test]
fn messages_that_arrive_meanwhile_wait_in_order() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat();
    let hold = app.bedrock().hold("faq");
    let first = chat.start(ask::LEAVE);
    eventually("the model to be asked", || hold.reached().then_some(()));

    let turns = [first, chat.start("Hello"), chat.start(ask::VPN)];
    let ids: Vec<&str> = turns.iter().map(|turn| turn.text("turn_id")).collect();
    assert_eq!(an.get(&chat.path("")).ok()["open_turns"], json!(ids));
    hold.release();

    assert_eq!(
        turns.each_ref().map(|turn| chat.settled(turn)["agent"].clone()),
        ["faq", "primary", "it"]
    );
    let mut spoken = an.column(&chat.path("/messages"), "turn_id");
    spoken.dedup();
    spoken.reverse();
    assert_eq!(spoken, ids);
}

#[test]
fn a_call_without_input_deltas_runs_with_no_arguments() {
    let app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat();
    let id = chat.get_done(ask::TICKET);
    let turn = chat.say("List my tickets").expect_no_write();
    let listing =
        json!({"agent": "ticket", "tool": "list_tickets", "arguments": {}, "error": null});
    assert_eq!(turn["steps"][1], listing);
    assert_has!(turn["reply"], id);
}

#[test]
fn a_stream_that_breaks_runs_no_tool() {
    let app = TestApp::start(Model::Bedrock);
    for (name, fault) in [("an", Fault::BreakStream), ("binh", Fault::CutStream)] {
        let ticket = |content| {
            Reply::call("create_ticket", json!({"content": content, "description": "Mouse"}))
        };
        app.bedrock().inject(fault.times(1).agent("ticket"));
        let to_ticket = Reply::call("to_ticket", json!({"request": "A ticket"}));
        app.bedrock().script([
            to_ticket,
            ticket("From the broken stream"),
            ticket("From the retry"),
        ]);

        app.user(name).chat().without_confirmation().get_done(ask::TICKET);

        assert_eq!(app.user(name).column("/v1/tickets", "content"), ["From the retry"]);
    }
}
