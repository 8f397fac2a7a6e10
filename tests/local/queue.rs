//! Finding, counting and joining tickets on the staff's desk.

use frontdesk_tests::{Model, TestApp, User, assert_has};
use serde_json::{Value, json};

use crate::{TEAMS, ask};

fn open(staff: &User, mut ticket: Value) -> String {
    ticket["user_id"] = json!(ticket["user_id"].as_str().unwrap_or("an"));
    ticket["team"] = json!(ticket["team"].as_str().unwrap_or("it"));
    staff.post("/v1/tickets", ticket).expect(201)["ticket_id"].as_str().unwrap().into()
}

#[test]
fn the_queue_counts_sorts_and_finds_only_what_the_reader_may_see() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let staff = app.staff();
    let urgent = open(&staff, json!({"content": "Till is dead", "priority": "urgent"}));
    let printer = json!({"content": "Máy in kẹt", "description": "Khay giấy số 2", "name": "Trần Đức", "email": "duc@example.com"});
    let [printer, chair, closed] = [
        printer,
        json!({"content": "Chair", "team": "facilities"}),
        json!({"content": "Old printer"}),
    ]
    .map(|ticket| open(&staff, ticket));
    let pay =
        open(&staff, json!({"content": "Printer of payslips", "team": "hr", "priority": "urgent"}));
    let mut chat = app.user("binh").chat();
    let live = chat.say(ask::PERSON).receipt();
    staff.work_ticket(&chair, json!({"comment": "Which castor?"})).ok();
    staff.work_ticket(&closed, json!({"finish": true})).ok();

    let counts = json!({
        "open": 4, "mine": 1, "unassigned": 3, "waiting": 1, "overdue": 0, "live": 1, "teams": {"facilities": 1, "it": 3},
        "priorities": {"low": 0, "normal": 2, "high": 1, "urgent": 1},
    });
    assert_eq!(staff.get("/v1/queue?team=it").ok()["counts"], counts);
    for (query, found) in [
        ("sort=priority", &[&live, &urgent, &printer, &chair, &closed][..]),
        ("q=may+in", &[&printer]),
        ("q=KHAY gi%E1%BA%A5y", &[&printer]),
        ("q=tran duc", &[&printer]),
        ("q=duc@example.com", &[&printer]),
        ("q=castor", &[&chair]),
        ("q=print", &[&closed]),
        (&format!("q=%23{}", urgent[7..].to_lowercase()), &[&urgent]),
        (&format!("q={pay}"), &[]),
        ("assignee=me", &[&closed, &chair]),
        ("assignee=none&priority=normal", &[&printer]),
        ("overdue=true", &[]),
    ] {
        let listed = staff.column(&format!("/v1/tickets?all=true&limit=2&{query}"), "ticket_id");
        assert_eq!(Vec::from_iter(&listed), found, "{query}");
    }
    assert_eq!(app.member("hr").column("/v1/queue?q=print", "ticket_id"), [pay]);
    chat.say("back to the assistant");
    assert_eq!(staff.column("/v1/queue?limit=1", "ticket_id"), [urgent, live, printer, chair]);
    app.user("an").get("/v1/queue").problem(403);
}

#[test]
fn joined_tickets_are_answered_once_and_each_requester_sees_only_their_own() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let staff = app.staff();
    let [lead, second, third] = ["an", "binh", "chi"].map(|user| {
        open(&staff, json!({"content": format!("No Wi-Fi for {user}"), "user_id": user}))
    });
    let pay = open(&staff, json!({"content": "Pay", "team": "hr"}));
    for id in [&second, &third] {
        staff.work_ticket(id, json!({"joined_to": lead})).ok();
    }
    let to = |id: &str| staff.work_ticket(&third, json!({"joined_to": id})).problem(409);
    assert_eq!(to(&pay), to("TICKET-22222222"));
    assert_has!(staff.work_ticket(&lead, json!({"joined_to": second})).problem(409), "itself");
    assert_eq!(staff.column("/v1/queue", "ticket_id"), [&*lead]);

    staff.work_ticket(&lead, json!({"comment": "Only for An"})).ok();
    staff
        .work_ticket(
            &lead,
            json!({"comment": "A switch failed", "note": "Rack 2", "all_joined": true}),
        )
        .ok();
    app.user("chi")
        .post(&format!("/v1/tickets/{third}/comments"), json!({"text": "Floor 6 too"}))
        .expect(201);
    assert_eq!(staff.column("/v1/queue", "ticket_id"), [&*third, &lead]);
    staff.work_ticket(&third, json!({"joined_to": null})).ok();
    staff.work_ticket(&lead, json!({"finish": true, "all_joined": true})).ok();

    let own = app.user("binh").ticket(&second);
    assert_eq!(
        (&own["status"], own["comments"].as_array().unwrap().len()),
        (&json!("Finished"), 1)
    );
    for other in [&lead, "for an", "Only for", "Rack 2", "Floor 6"] {
        assert!(!app.user("binh").get("/v1/me/export").text.contains(other), "{other}");
    }
    assert_eq!(staff.column("/v1/queue", "ticket_id"), [third]);
}
