//! The audit trail, export and erasure.

use frontdesk_tests::{Model, TestApp, assert_has};
use serde_json::json;

use crate::ask;

#[test]
fn each_write_and_approval_is_audited() {
    let app = TestApp::start(Model::Offline);
    let id = app.user("an").chat().get_done(ask::TICKET);
    app.staff().work_ticket(&id, json!({"status": "Resolving"})).ok();

    let audit = app.staff().list("/v1/audit?user_id=an");

    assert_eq!(audit, app.user("an").list("/v1/audit"));
    assert_eq!((&audit[0]["actor"], &audit[0]["subject"]), (&json!("sam"), &json!(id)));
    let mut own: Vec<_> =
        audit[1..].iter().map(|record| json!([record["actor"], record["action"]])).collect();
    own.sort_by_key(ToString::to_string);
    assert_eq!(own, [json!(["an", "approve"]), json!(["an", "create_ticket"])]);
}

#[test]
fn a_user_exports_everything_and_then_erases_it() {
    let app = TestApp::start(Model::Offline);
    let (an, binh, staff) = (app.user("an"), app.user("binh"), app.staff());
    let mut chat = an.chat().with_email("an@example.com");
    let (ticket, booking) = (chat.get_done(ask::TICKET), chat.get_done(ask::ROOM));
    let answer = chat.say(ask::LEAVE);
    an.send_json("PUT", &answer.path("/feedback"), json!({"rating": "down"})).expect(204);
    chat.say(ask::PERSON).expect("with_human");
    let kept = binh.chat().get_done(ask::TICKET);

    let export = an.get("/v1/me/export").ok();
    for (part, holds) in [
        ("conversations", ask::LEAVE),
        ("conversations", "an@example.com"),
        ("tickets", &ticket),
        ("bookings", &booking),
        ("ratings", answer.text("turn_id")),
        ("reviews", ask::LEAVE),
        ("audit", &booking),
    ] {
        assert_has!(export[part], holds);
    }
    assert!(!export.to_string().contains(&kept));

    for _ in 0..2 {
        an.send("DELETE", "/v1/me", "").expect(204);
    }

    let nothing = json!({"user_id": "an", "conversations": [], "tickets": [], "bookings": [],
        "approvals": [], "ratings": [], "reviews": [], "audit": []});
    assert_eq!(an.get("/v1/me/export").ok(), nothing);
    for gone in [format!("/v1/tickets/{ticket}"), format!("/v1/bookings/{booking}"), chat.path("")]
    {
        an.get(&gone).problem(404);
        staff.get(&gone).problem(404);
    }
    assert_eq!(staff.column("/v1/tickets?all=true", "ticket_id"), [kept]);
    assert!(staff.list("/v1/reviews").is_empty());
    assert_eq!(binh.booking(&binh.chat().get_done(ask::ROOM))["room"], "orchid");
}
