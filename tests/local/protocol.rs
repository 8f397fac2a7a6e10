//! What clients are written against: field names, idempotency, paging and the public routes.

use std::thread;

use frontdesk_tests::{Model, TestApp, assert_has};
use serde_json::{Value, json};

use crate::ask;

/// The names and types in a JSON value, without the values that change from run to run.
fn shape(value: &Value) -> String {
    match value {
        Value::Object(fields) => {
            let mut fields: Vec<_> =
                fields.iter().map(|(name, v)| format!("{name}{}", shape(v))).collect();
            fields.sort();
            format!("{{{}}}", fields.join(" "))
        }
        Value::Array(items) => format!("[{}]", items.first().map(shape).unwrap_or_default()),
        Value::Number(_) => ":number".into(),
        Value::Bool(_) => ":bool".into(),
        Value::Null => ":null".into(),
        Value::String(_) => String::new(),
    }
}

#[test]
fn answers_keep_their_fields() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat().with_context(json!({"email": "an@example.com", "name": "An"}));
    let shown = chat.say(ask::TICKET);
    let done = chat.approve(&shown);
    let booking = chat.get_done(ask::ROOM);
    let cited = chat.say(ask::LEAVE);

    let shapes = [
        ("turn", &shown.0),
        ("receipt", &done["receipts"][0]),
        ("citation", &cited["citations"][0]),
        ("conversation", &an.get(&chat.path("")).ok()),
        ("message", an.list(&chat.path("/messages")).last().unwrap()),
        ("ticket", &an.ticket(&done.receipt())),
        ("booking", &an.booking(&booking)),
        ("rooms", &an.get("/v1/rooms").ok()),
        ("me", &an.get("/v1/me").ok()),
        ("audit", &an.list("/v1/audit")[0]),
    ]
    .map(|(name, value)| format!("{name}: {}", shape(value)));
    insta::assert_snapshot!(shapes.join("\n"));
}

#[test]
fn the_same_key_and_body_give_the_same_turn() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an").with_header("Idempotency-Key", "first try");
    let body = json!({"message": ask::TICKET, "require_confirmation": false});

    let turns: Vec<Value> = thread::scope(|scope| {
        let tries = [(); 8].map(|()| scope.spawn(|| an.post("/v1/chat", body.clone()).ok()));
        tries.map(|one| one.join().unwrap()).into()
    });

    assert!(turns.iter().all(|turn| *turn == turns[0]), "{turns:#?}");
    assert_eq!((an.list("/v1/conversations").len(), an.list("/v1/tickets").len()), (1, 1));
    let other_body = an.post("/v1/chat", json!({"message": "Something else"}));
    assert_has!(other_body.problem(422).to_lowercase(), "idempotency");
    let other_user = an.with_header("X-User-Id", "binh").post("/v1/chat", body).ok();
    assert_ne!(other_user["turn_id"], turns[0]["turn_id"]);
}

#[test]
fn a_staff_reply_or_comment_that_is_sent_again_is_posted_once() {
    let mut app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let mut chat = an.chat().with_email("an@example.com");
    chat.say(ask::PERSON).expect("with_human");
    let (messages, id) = (chat.path("/messages"), an.column("/v1/tickets", "ticket_id").remove(0));
    let [replying, closing] =
        ["reply", "close"].map(|key| app.staff().with_header("Idempotency-Key", key));
    let reply = || replying.post(&messages, json!({"text": "Sam here."})).expect(201);
    let close = || closing.work_ticket(&id, json!({"status": "Canceled", "comment": "Done"})).ok();

    let replies = thread::scope(|scope| [(); 8].map(|()| scope.spawn(reply)).map(|r| r.join()));
    let tickets = thread::scope(|scope| [(); 8].map(|()| scope.spawn(close)).map(|t| t.join()));

    // By now the ticket is closed and the conversation handed back, which refuse anything new.
    assert_eq!(replies.map(Result::unwrap), [(); 8].map(|()| reply()));
    assert_eq!(tickets.map(Result::unwrap), [(); 8].map(|()| close()));
    assert_eq!(an.column(&messages, "role").iter().filter(|role| *role == "staff").count(), 2);
    assert_eq!(an.ticket(&id)["comments"].as_array().unwrap().len(), 2);
    for misuse in [
        replying.post(&messages, json!({"text": "Other words"})),
        replying.work_ticket(&id, json!({"comment": "Sam here."})),
        replying.post("/v1/chat", json!({"message": "Hello"})),
    ] {
        assert_has!(misuse.problem(422), "Idempotency-Key");
    }
    assert_eq!(app.stop().len(), 3, "one each for the handover, the reply and the closing");
}

#[test]
fn lists_come_newest_first_in_pages() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let (mut conversations, mut tickets, mut bookings) = (vec![], vec![], vec![]);
    for hour in 13..18 {
        let mut chat = an.chat().without_confirmation();
        tickets.insert(0, chat.get_done(ask::TICKET));
        bookings.insert(0, chat.get_done(&ask::ROOM.replace("3pm", &format!("{hour}:00"))));
        conversations.insert(0, chat.id().to_owned());
    }

    assert_eq!(an.column("/v1/conversations?limit=2", "conversation_id"), conversations);
    assert_eq!(an.column("/v1/tickets?limit=2", "ticket_id"), tickets);
    assert_eq!(an.column("/v1/bookings?limit=2", "booking_id"), bookings);
    assert_eq!(app.staff().column("/v1/tickets?all=true&limit=2", "ticket_id"), tickets);
    assert_eq!(an.get("/v1/tickets?limit=2").ok()["items"].as_array().unwrap().len(), 2);

    let messages = format!("/v1/conversations/{}/messages", conversations[0]);
    let texts = an.column(&format!("{messages}?limit=1"), "text");
    assert_eq!(texts, an.column(&messages, "text"));
    assert_eq!(texts.last().unwrap(), ask::TICKET);
}

#[test]
fn the_page_and_health_are_served() {
    let app = TestApp::start(Model::Offline);
    assert_eq!(app.user("an").get("/health").ok()["status"], "ok");
    let page = app.user("an").get("/");
    assert_eq!(page.status, 200);
    assert_has!(page.header("content-type"), "text/html");
}

#[test]
fn the_openapi_document_lists_every_route_and_resolves() {
    let app = TestApp::start(Model::Offline);
    let answer = app.user("an").get("/openapi.json");
    let document = answer.ok();

    for reference in answer.text.split(r##""$ref":"#"##).skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
    let mut operations = Vec::new();
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let mut statuses: Vec<_> =
                operation["responses"].as_object().unwrap().keys().cloned().collect();
            statuses.sort();
            operations.push(format!("{path} {method}: {}", statuses.join(" ")));
        }
    }
    operations.sort();
    insta::assert_snapshot!(operations.join("\n"));
}
