//! The staff's routes: the queue, comments and reviews.

use frontdesk_tests::{Model, TestApp, assert_has};
use serde_json::json;

use crate::ask;

#[test]
fn every_staff_route_refuses_an_employee() {
    let app = TestApp::start(Model::Offline);
    let mut chat = app.user("an").chat();
    let id = chat.get_done(ask::TICKET);
    chat.say(ask::PERSON).expect("with_human");
    let before = app.user("an").get("/v1/me/export").ok();

    for user in [app.user("an"), app.user("eve").with_header("X-User-Groups", "admins")] {
        for path in ["/v1/tickets?all=true", "/v1/schedule", "/v1/reviews", "/v1/audit?user_id=sam"]
        {
            assert_has!(user.get(path).problem(403), "staff");
            app.staff().get(path).ok();
        }
        user.work_ticket(&id, json!({"status": "Resolving"})).problem(403);
        user.post(&chat.path("/messages"), json!({"text": "Staff here"})).problem(403);
    }
    app.user("eve").send("POST", &chat.path("/hand-back"), "").problem(404);

    assert_eq!(app.user("an").get("/v1/me/export").ok(), before);
}

#[test]
fn staff_work_the_queue_and_the_owner_hears_of_it() {
    let mut app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    let worked = an.chat().with_email("an@example.com").get_done(ask::TICKET);
    let untouched = app.user("binh").chat().get_done(ask::TICKET);

    let work =
        json!({"status": "Resolving", "priority": "High", "comment": "A new cable is on its way"});
    let ticket = staff.work_ticket(&worked, work).ok();

    let mut shown = ticket.clone();
    shown
        .as_object_mut()
        .unwrap()
        .retain(|field, _| !["notes", "history", "joined_to"].contains(&&**field));
    assert_eq!(an.ticket(&worked), shown);
    assert_eq!(
        (&ticket["priority"], &ticket["comments"][0]["by_staff"]),
        (&json!("high"), &json!(true))
    );
    let queue =
        |status| staff.column(&format!("/v1/tickets?all=true&status={status}"), "ticket_id");
    assert_eq!(queue("Pending"), [untouched]);
    assert_eq!(queue("Resolving"), [worked.as_str()]);
    assert!(an.list("/v1/tickets?status=Pending").is_empty());
    assert!(staff.list("/v1/tickets").is_empty());
    staff.work_ticket(&worked, json!({})).problem(422);

    let mails = app.stop();
    assert_eq!(mails.len(), 2);
    assert_has!(mails[1].text, "A new cable is on its way");
}

#[test]
fn staff_see_a_downvoted_reply_but_not_who_asked() {
    let app = TestApp::start(Model::Offline);
    let user = app.user("user-4711");
    let turn = user.chat().say(&format!("{} Reply to an@example.com", ask::LEAVE));
    let rate = |feedback| user.send_json("PUT", &turn.path("/feedback"), feedback);
    let downvoted = || app.staff().list("/v1/reviews?kind=downvoted");

    for _ in 0..2 {
        rate(json!({"rating": "down", "comment": "Out of date"})).expect(204);
    }

    let [review] = &downvoted()[..] else { panic!("expected one review") };
    assert_has!(review["question"], ask::LEAVE);
    assert_eq!((&review["reply"], &review["comment"]), (&turn["reply"], &json!("Out of date")));
    for trace in ["4711", "an@example.com", turn.text("conversation_id"), turn.text("turn_id")] {
        assert!(!review.to_string().contains(trace), "{review}");
    }
    for change_of_mind in [json!("up"), json!(null)] {
        rate(json!({"rating": "down"})).expect(204);
        rate(json!({"rating": change_of_mind})).expect(204);
        assert!(downvoted().is_empty());
    }
    assert_has!(rate(json!({"comment": "No rating"})).problem(422), "rating");
}
