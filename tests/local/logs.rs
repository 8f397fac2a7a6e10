//! Logs can be followed by one trace id, and hold nothing that a user wrote.

use frontdesk_testkit::{Fault, Tavily};
use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::{Value, json};

use crate::ask;

with_each_model!(a_full_run_logs_no_text_contact_or_key);

fn a_full_run_logs_no_text_contact_or_key(model: Model) {
    let tavily = Tavily::start();
    let mut app =
        TestApp::builder(model).env(tavily.env()).env([("FRONTDESK_LOG", "trace")]).start();
    let an = app.user("an").with_header("Authorization", "Bearer hush-token");
    let context =
        json!({"email": "quokka@example.com", "name": "Zebulon", "phone": "+84 555 0199 77"});
    let mut chat = an.chat().with_context(context);

    let id = chat.get_done(ask::TICKET);
    chat.get_done(ask::ROOM);
    let answer = chat.say(ask::LEAVE);
    an.send_json("PUT", &answer.path("/feedback"), json!({"rating": "down", "comment": "wombat"}))
        .expect(204);
    app.staff().work_ticket(&id, json!({"comment": "wombat"})).ok();
    an.chat().say(ask::VPN);
    tavily.fail(500);
    if model == Model::Bedrock {
        app.bedrock().inject(Fault::BreakStream.times(1));
    }
    an.chat().say(ask::VPN);
    chat.say(ask::PERSON).expect("with_human");
    app.staff().post(&chat.path("/messages"), json!({"text": "wombat"})).expect(201);
    an.post("/v1/chat", json!({"message": ["wombat"], "wombat": 1})).problem(422);
    an.get("/v1/tickets/wombat?email=quokka@example.com").problem(404);
    an.get("/wombat").problem(404);
    assert!(!app.stop().is_empty());

    let logs = app.logs();
    assert_has!(logs, "/v1/tickets/{id}");
    assert_has!(logs, answer.text("trace_id"));
    let texts = ["flickers", "budget review", "annual leave", "disconnecting", "wombat"];
    for secret in texts.into_iter().chain([
        "quokka",
        "Zebulon",
        "555 0199",
        "hush-token",
        "Signature=",
        Tavily::KEY,
    ]) {
        let leak = logs.lines().find(|line| line.contains(secret));
        assert_eq!(leak, None, "{secret}");
    }
}

#[test]
fn the_callers_trace_id_follows_the_turn() {
    let trace = "4bf92f3577b34da6a3ce929d0e0e4736";
    let json_logs = [("FRONTDESK_LOG_FORMAT", "json"), ("FRONTDESK_LOG", "debug")];
    let app = TestApp::builder(Model::Bedrock).env(json_logs).start();
    // Gives the agent something to log.
    app.bedrock().inject(Fault::Throttle.agent("ticket"));
    let send = |traceparent: &str| {
        let an = app.user("an").with_header("traceparent", traceparent);
        an.post("/v1/chat", json!({"message": ask::TICKET, "require_confirmation": false}))
    };

    let traced = send(&format!("00-{trace}-00f067aa0ba902b7-01"));

    assert_eq!((traced.header("x-trace-id"), &traced.ok()["trace_id"]), (trace, &json!(trace)));
    assert_eq!(app.user("an").column("/v1/audit", "trace_id"), [trace]);
    let logs = app.logs();
    let lines = logs.lines().filter(|line| line.contains(trace));
    let lines: Vec<Value> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["route"] == "/v1/chat"), "{logs}");
    assert!(lines.iter().any(|line| line["agent"] == "ticket"), "{logs}");

    let untraced = send("00-nonsense");
    assert_eq!(untraced.header("x-trace-id").len(), 32);
}
