//! An approval covers exactly what was shown, once.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(
    a_typed_yes_or_no_decides,
    a_question_withdraws_the_pending_action,
    a_declined_action_writes_and_mails_nothing,
);

fn a_typed_yes_or_no_decides(model: Model) {
    let app = TestApp::start(model);
    for (n, (answer, tickets)) in
        [("Yes please!", 1), ("dong y", 1), ("no", 0), ("Không", 0)].into_iter().enumerate()
    {
        let user = app.user(&format!("user-{n}"));
        let mut chat = user.chat();
        chat.say(ask::TICKET).expect("needs_confirmation");
        assert_eq!(chat.say(answer).expect("done")["pending"], json!([]));
        assert_eq!(user.list("/v1/tickets").len(), tickets, "{answer}");
    }
}

fn a_question_withdraws_the_pending_action(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let mut chat = an.chat();
    let shown = chat.say(ask::TICKET);

    let answer = chat.say(ask::LEAVE);

    assert_eq!(answer["citations"][0]["source"], "people/leave.md", "{answer}");
    an.post("/v1/chat", shown.decision(true)).problem(409);
    assert!(an.list("/v1/tickets").is_empty());
}

fn a_declined_action_writes_and_mails_nothing(model: Model) {
    let mut app = TestApp::start(model);
    let an = app.user("an");
    let mut chat = an.chat().with_email("an@example.com");

    let shown = chat.say(ask::ROOM);
    assert_eq!(an.get(&chat.path("")).ok()["pending"], shown["pending"]);
    chat.decline(&shown).expect_no_write();

    chat.say(ask::TICKET).expect("needs_confirmation");
    let left_out = an.post("/v1/chat", json!({"conversation_id": chat.id(), "decisions": []})).ok();
    assert_eq!(left_out["pending"], json!([]));

    assert!(an.list("/v1/bookings").is_empty() && an.list("/v1/tickets").is_empty());
    assert_eq!(app.stop(), []);
}

#[test]
fn an_unknown_or_decided_action_is_a_conflict() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let mut chat = an.chat();
    let shown = chat.say(ask::TICKET);

    for unknown in ["abc123", "not an id!"] {
        let decisions = json!([{"action_id": unknown, "approve": true}]);
        let body = json!({"conversation_id": chat.id(), "decisions": decisions});
        assert_has!(an.post("/v1/chat", body).problem(409), "action");
    }
    let id = chat.approve(&shown).receipt();
    an.post("/v1/chat", shown.decision(true)).problem(409);

    assert_eq!(an.column("/v1/tickets", "ticket_id"), [id]);
}

#[test]
fn an_ok_sent_before_the_confirmation_was_shown_approves_nothing() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat();
    let id = chat.get_done(ask::ROOM);

    let hold = app.bedrock().hold("booking");
    chat.start(&format!("Cancel {id}"));
    let early = chat.start("ok");
    hold.release();

    let shown = chat.settled(&early).expect("needs_confirmation");
    assert_eq!(shown.each("pending", "tool"), ["cancel_booking"]);
    assert_eq!(an.booking(&id)["status"], "Scheduled");
    assert_eq!(chat.say("ok").receipt(), id);
}

#[test]
fn staff_finish_a_ticket_while_its_owner_cancels_it() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    for staff_go_first in [true, false, false, false] {
        let mut chat = an.chat();
        let id = chat.get_done(ask::TICKET);
        staff.work_ticket(&id, json!({"status": "Resolving"})).ok();
        let shown = chat.say(&format!("Cancel {id}"));

        let finish = || staff.work_ticket(&id, json!({"status": "Finished"}));
        let (finished, canceled) = match staff_go_first {
            true => (finish(), chat.approve(&shown)),
            false => std::thread::scope(|scope| {
                let canceling = scope.spawn(|| chat.approve(&shown));
                (finish(), canceling.join().unwrap())
            }),
        };

        if an.ticket(&id)["status"] == "Finished" {
            finished.ok();
            assert_has!(canceled.expect_no_write()["reply"], "Finished");
        } else {
            assert_has!(finished.problem(409), "Canceled");
            assert_eq!(canceled.receipt(), id);
        }
    }
}

#[test]
fn the_configuration_overrules_the_conversation() {
    let rules = "[confirmation]\nbook_room = \"always\"\ncreate_ticket = \"never\"";
    let app = TestApp::builder(Model::Offline).config(rules).start();
    app.user("an").chat().without_confirmation().write(ask::ROOM, true, "/v1/bookings");
    app.user("an").chat().write(ask::TICKET, false, "/v1/tickets");
}
