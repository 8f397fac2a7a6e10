//! What must not be kept: secrets, a deleted conversation and a redacted comment.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(a_password_is_masked_before_anything_sees_it);

/// Stops the desk, and gives all that it has written: its database, its mail and its log.
fn everything(app: &mut TestApp) -> String {
    let mails = app.stop();
    let file = |name| std::fs::read(app.workspace().path(name)).unwrap_or_default();
    let stored = [".frontdesk/frontdesk.db", ".frontdesk/frontdesk.db-wal"].map(file).concat();
    format!("{}{mails:?}{}", String::from_utf8_lossy(&stored), app.logs())
}

fn a_password_is_masked_before_anything_sees_it(model: Model) {
    let mut app = TestApp::start(model);
    let (an, staff) = (app.user("an"), app.staff());
    let mut chat = an.chat().with_email("an@example.com").without_confirmation();
    let turn = chat.say("open a ticket: cant login, my password is Lotus@2026!x");
    assert_has!(turn["reply"], "Please change it");
    let id = turn.receipt();
    staff.work_ticket(&id, json!({"comment": "Your new password is Lotus@2026!y"})).ok();
    let comment = json!({"rating": "down", "comment": "pw: Lotus@2026!z"});
    an.send_json("PUT", &turn.path("/feedback"), comment).expect(204);
    let mail = "Authentication-Results: mx.example.com; dmarc=pass header.from=example.com\r\nFrom: an@example.com\r\n\
        Subject: VPN mk Lotus@2026!a\r\n\r\nThe VPN refuses my password Lotus@2026!b since Monday.";
    staff.send("POST", "/v1/mail", mail).ok();

    assert_has!(an.get(&chat.path("")).ok()["title"], "my password is [secret]");
    assert!(app.mails(3).iter().any(|mail| mail.text.contains("Please change it")));
    if model == Model::Bedrock {
        assert!(!format!("{:?}", app.bedrock().requests()).contains("Lotus@2026"));
    }
    let kept = everything(&mut app);
    assert!(kept.contains("since Monday") && !kept.contains("Lotus@2026"));
}

#[test]
fn a_deleted_conversation_and_a_redacted_comment_are_gone() {
    let mut app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    let (mut chat, mut other) = (an.chat(), an.chat());
    let turn = chat.say("How much leave do I get for zqdeletedzq?");
    an.send_json("PUT", &turn.path("/feedback"), json!({"rating": "down"})).expect(204);
    let id = other.get_done(ask::TICKET);

    for stranger in [&staff, &app.user("binh")] {
        stranger.send("DELETE", &chat.path(""), "").problem(404);
    }
    an.send("DELETE", &chat.path(""), "").expect(204);
    an.send("DELETE", &chat.path(""), "").problem(404);
    assert_eq!(an.column("/v1/conversations", "conversation_id"), [other.id()]);
    assert_eq!(an.get("/v1/me/export").ok()["ratings"], json!([]));

    staff.work_ticket(&id, json!({"status": "Canceled", "comment": "zqredactedzq"})).ok();
    let redact = |position| format!("/v1/tickets/{id}/comments/{position}/redact");
    an.send("POST", &redact(0), "").problem(403);
    assert_has!(staff.send("POST", &redact(1), "").problem(404), "no such comment");
    assert_eq!(staff.send("POST", &redact(0), "").ok()["comments"][0]["redacted"], true);
    assert_eq!(an.list("/v1/audit")[0]["action"], "redact_comment:0");
    app.stop();
    // Closing the database folds its log into it.
    app.restart();
    let kept = everything(&mut app);
    assert!(
        kept.contains("monitor flickers")
            && !kept.contains("zqdeletedzq")
            && !kept.contains("zqredactedzq")
    );
}
