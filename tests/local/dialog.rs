//! The dialog stack: digressions, several requests in one message, and short answers.

use frontdesk_testkit::{OpenAi, Reply};
use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(
    a_greeting_stays_with_the_primary_assistant,
    a_booking_resumes_after_a_question_about_leave,
    one_message_gets_a_ticket_and_a_room,
    any_agent_can_follow_a_ticket_task,
);

fn a_greeting_stays_with_the_primary_assistant(model: Model) {
    let app = TestApp::start(model);
    let turn = app.user("an").chat().say("Hello").expect_no_write();
    assert_eq!((&turn["agent"], &turn["stack"]), (&json!("primary"), &json!(["primary"])));
}

fn a_booking_resumes_after_a_question_about_leave(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let mut chat = an.chat();

    let asked = chat.say("Book the Mekong room for the roadmap workshop").expect_no_write();
    assert_eq!(asked["stack"], json!(["primary", "booking"]));

    let answered = chat.say(ask::LEAVE).expect_no_write();
    assert_eq!(answered["citations"][0]["source"], "people/leave.md", "{answered}");
    assert_eq!(answered.each("messages", "agent"), ["faq", "booking"], "{answered}");
    assert_eq!(answered["stack"], json!(["primary", "booking"]));

    let booking = an.booking(&chat.get_done("tomorrow at 10am"));
    assert_eq!(booking["room"], "mekong");
    assert_has!(booking["reason"].to_string().to_lowercase(), "roadmap workshop");
    assert_has!(booking["time"], "T10:00:00");
    assert_eq!(an.get(&chat.path("")).ok()["stack"], json!(["primary"]));
}

fn one_message_gets_a_ticket_and_a_room(model: Model) {
    let app = TestApp::start(model);
    let both = "Open a ticket for my broken mouse and book a room for 3pm tomorrow for the retro";

    let at_once = app.user("an").chat().without_confirmation().say(both).expect("done");
    assert_eq!(at_once.each("receipts", "tool"), ["create_ticket", "book_room"], "{at_once}");

    let binh = app.user("binh");
    let mut chat = binh.chat();
    let shown = chat.say(both);
    let ids = chat.approve(&shown).expect("done").each("receipts", "id");
    assert_has!(binh.ticket(ids[0].as_str().unwrap())["content"], "mouse");
    assert_has!(binh.booking(ids[1].as_str().unwrap())["time"], "T15:00:00");
}

fn any_agent_can_follow_a_ticket_task(model: Model) {
    let app = TestApp::start(model);
    for (message, agent) in
        [(ask::LEAVE, "faq"), (ask::VPN, "it"), (ask::ROOM, "booking"), ("Hello", "primary")]
    {
        let mut chat = app.user("an").chat().without_confirmation();
        chat.get_done(ask::TICKET);
        assert_eq!(chat.say(message).expect("done")["agent"], agent);
    }
}

#[test]
fn a_bare_number_answers_the_agent_that_asked() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat().without_confirmation();
    let booking = json!({"reason": "Retro", "time": "2040-03-05T15:00", "attendees": 4});
    app.bedrock().script([
        Reply::call("to_booking", json!({"request": "A room for the retro"})),
        Reply::text("For how many people?"),
        Reply::call("book_room", booking),
    ]);
    chat.say("I need a room for the retro");

    let turn = chat.say("4");

    assert!(turn.each("steps", "agent").iter().all(|agent| agent == "booking"), "{turn}");
    assert_eq!(an.booking(&turn.receipt())["room"], "bamboo");
}

#[test]
fn the_offline_model_takes_a_correction() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let mut chat = an.chat();
    chat.say(ask::ROOM).expect("needs_confirmation");
    let booking = an.booking(&chat.get_done("no, make it 4pm"));
    assert_has!(booking["time"], "T16:00:00");
    assert_eq!((&booking["room"], an.list("/v1/bookings").len()), (&json!("orchid"), 1));
}

#[test]
fn the_offline_model_books_in_vietnamese_with_or_without_diacritics() {
    let app = TestApp::start(Model::Offline);
    for (message, time) in [
        ("Đặt phòng Orchid lúc 3 giờ chiều mai để họp kế hoạch", "T15:00:00"),
        ("dat phong Orchid luc 9 gio sang mai de hop ke hoach", "T09:00:00"),
    ] {
        let an = app.user("an");
        let mut chat = an.chat();
        assert_has!(chat.say(message).expect("needs_confirmation")["reply"], "xác nhận");
        assert_has!(an.booking(&chat.say("vâng").receipt())["time"], time);
    }
}

#[test]
fn the_three_hundredth_turn_costs_what_an_early_one_did() {
    let unlimited = "[limits]\nturns_per_minute = 100000\ntokens_per_day = 1000000000";
    let app = TestApp::builder(Model::Bedrock).config(unlimited).start();
    let mut chat = app.user("an").chat();

    let tokens: Vec<u64> = (0..300)
        .map(|_| {
            let turn = chat.say(ask::LEAVE).expect("done");
            assert_ne!(turn["citations"], json!([]));
            turn["usage"]["input_tokens"].as_u64().unwrap()
        })
        .collect();

    let (tenth, last) = (tokens[9], tokens[299]);
    assert!(tenth > 0 && last * 10 <= tenth * 12, "{tenth} tokens, then {last}");
}

#[test]
fn an_openai_compatible_server_can_be_the_model() {
    let server = OpenAi::start();
    let desk = TestApp::builder(Model::Offline).env([("FRONTDESK_MODEL", "openai")]);
    let app = desk.env(server.env()).start();
    let mut chat = app.user("an").chat();

    let shown = chat.say(ask::TICKET);
    chat.approve(&shown).receipt();

    assert_eq!(shown["degraded"], false);
    assert!(!server.requests().is_empty() && server.refusals().is_empty());
}
