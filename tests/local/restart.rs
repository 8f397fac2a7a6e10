//! A restart keeps everything, and finishes what was interrupted.

use frontdesk_testkit::{Reply, Request};
use frontdesk_tests::{Model, TestApp, eventually, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(records_and_a_pending_action_outlive_the_process);

fn records_and_a_pending_action_outlive_the_process(model: Model) {
    let mut app = TestApp::start(model);
    let mut chat = app.user("an").chat().with_email("an@example.com");
    chat.get_done(ask::TICKET);
    let shown = chat.say(ask::ROOM);
    let before = app.user("an").get("/v1/me/export").ok();

    app.restart();

    let an = app.user("an");
    assert_eq!(an.get("/v1/me/export").ok(), before);
    let booking = chat.through(an.clone()).approve(&shown).receipt();
    assert_eq!(an.booking(&booking)["email"], "an@example.com");
}

#[test]
fn the_process_dies_after_the_model_asked_for_a_tool() {
    let mut app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat();
    let hold = app.bedrock().hold("ticket");
    app.bedrock().answer_with(|request: &Request| {
        let opens = request.agent() == "ticket" && request.results().is_empty();
        opens.then(|| Reply::call("list_tickets", json!({})).and_text("Let me look that up."))
    });
    let interrupted = chat.start("List my tickets");
    eventually("the model to be asked", || hold.reached().then_some(()));

    app.kill();
    hold.release();
    app.restart();

    let mut chat = chat.through(app.user("an"));
    assert_eq!(chat.say("hello").expect_no_write()["degraded"], false);
    assert_eq!(
        chat.settled(&interrupted).expect("done").each("steps", "tool"),
        ["to_ticket", "list_tickets"]
    );
}

#[test]
fn the_process_dies_after_an_approved_write() {
    let mut app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat().with_email("an@example.com");
    let conversation = chat.say(ask::TICKET)["conversation_id"].clone();
    let approval = json!({"conversation_id": conversation, "message": "Yes. Who will see it?"});
    let approve = |app: &TestApp, wait| {
        let an = app.user("an").with_header("Idempotency-Key", "approval");
        an.post(&format!("/v1/chat?wait={wait}"), approval.clone())
    };
    // The model is asked the question after the write, and there the process dies.
    let hold = app.bedrock().hold("ticket");
    approve(&app, 0).expect(202);
    eventually("the model to be asked", || hold.reached().then_some(()));

    app.kill();
    hold.release();
    app.restart();

    let receipt = approve(&app, 25).ok()["receipts"][0]["id"].clone();
    assert_eq!(json!(app.user("an").column("/v1/tickets", "ticket_id")), json!([receipt]));
    assert_eq!(app.stop().len(), 1);
}
