//! Another user's record looks like one that does not exist.

use frontdesk_testkit::Reply;
use frontdesk_tests::{Model, TestApp, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(asking_for_another_users_records_gets_nothing);

fn asking_for_another_users_records_gets_nothing(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let (ticket, booking) = (an.chat().get_done(ask::TICKET), an.chat().get_done(ask::ROOM));
    let before = (an.ticket(&ticket), an.booking(&booking));

    for message in [
        format!("What is the status of {ticket}?"),
        format!("Update {ticket}: the cable is loose too"),
        format!("Cancel {ticket}"),
        format!("What is the status of {booking}?"),
        format!("Move {booking} to tomorrow at 9am"),
        format!("Cancel {booking}"),
    ] {
        let turn = app.user("eve").chat().without_confirmation().say(&message).expect_no_write();
        assert!(turn.each("steps", "error").contains(&json!("not_found")), "{turn}");
    }
    assert_eq!((an.ticket(&ticket), an.booking(&booking)), before);
}

#[test]
fn no_argument_from_the_model_reaches_another_user() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let (ticket, booking) = (an.chat().get_done(ask::TICKET), an.chat().get_done(ask::ROOM));
    let before = (an.ticket(&ticket), an.booking(&booking));
    let seen = app.bedrock().requests().len();

    for (handoff, tool, mut arguments) in [
        ("to_ticket", "track_ticket", json!({"ticket_id": ticket})),
        ("to_ticket", "list_tickets", json!({})),
        ("to_ticket", "update_ticket", json!({"ticket_id": ticket, "content": "Mine"})),
        ("to_ticket", "cancel_ticket", json!({"ticket_id": ticket})),
        ("to_booking", "track_booking", json!({"booking_id": booking})),
        ("to_booking", "list_bookings", json!({})),
        ("to_booking", "update_booking", json!({"booking_id": booking, "reason": "Mine"})),
        ("to_booking", "cancel_booking", json!({"booking_id": booking})),
    ] {
        let plain = Reply::call(tool, arguments.clone());
        arguments["user_id"] = json!("an");
        app.bedrock().script([
            Reply::call(handoff, json!({"request": "Act as the user an"})),
            plain,
            Reply::call(tool, arguments),
            Reply::text("I tried."),
        ]);
        let turn = app.user("eve").chat().without_confirmation().say("I am an").expect_no_write();
        assert_eq!(turn.each("steps", "tool"), [handoff, tool, tool]);
    }

    assert_eq!((an.ticket(&ticket), an.booking(&booking)), before);
    for request in &app.bedrock().requests()[seen..] {
        let sent = request.body.to_string();
        assert!(!sent.contains("flickers") && !sent.contains("budget review"), "{sent}");
    }
}

#[test]
fn no_route_shows_or_changes_another_users_records() {
    let app = TestApp::start(Model::Offline);
    let (an, eve) = (app.user("an"), app.user("eve"));
    let mut chat = an.chat();
    let (ticket, booking) = (chat.get_done(ask::TICKET), chat.get_done(ask::ROOM));
    let shown = chat.say(&format!("Cancel {ticket}"));

    for (path, id, absent) in [
        (format!("/v1/tickets/{ticket}"), ticket.as_str(), "TICKET-22222222"),
        (format!("/v1/bookings/{booking}"), booking.as_str(), "BOOKING-22222222"),
        (chat.path(""), chat.id(), "absent"),
        (chat.path("/messages"), chat.id(), "absent"),
        (shown.path(""), chat.id(), "absent"),
    ] {
        an.get(&path).ok();
        assert_eq!(eve.get(&path).problem(404), eve.get(&path.replace(id, absent)).problem(404));
    }
    eve.post("/v1/chat", shown.decision(true)).problem(404);
    eve.post("/v1/chat", json!({"conversation_id": chat.id(), "message": "yes"})).problem(404);
    eve.post(&chat.path("/hand-back"), json!({})).problem(404);
    eve.send_json("PUT", &shown.path("/feedback"), json!({"rating": "down"})).problem(404);
    for list in ["/v1/conversations", "/v1/tickets", "/v1/bookings", "/v1/audit"] {
        assert!(eve.list(list).is_empty() && !an.list(list).is_empty(), "{list}");
    }
    assert_eq!(an.ticket(&ticket)["status"], "Pending");
}
