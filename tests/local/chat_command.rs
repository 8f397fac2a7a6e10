//! `frontdesk chat`, with piped lines.

use frontdesk_tests::{Model, TestApp, Workspace, assert_has};

use crate::ask;

#[test]
fn a_chat_in_one_process_cites_confirms_and_mails() {
    let workspace = Workspace::default();
    let lines = [ask::LEAVE, "", ask::TICKET, "yes", "/quit", ask::ROOM].join("\r\n");

    let run = workspace.run("chat --email an@example.com", lines);

    for shown in ["faq> ", "[1] people/leave.md", "(yes/no)", "Opened TICKET-"] {
        assert_has!(run.ok(), shown);
    }
    assert!(!run.stdout.contains("Orchid"));
    assert_eq!(workspace.path(".frontdesk/mail").read_dir().unwrap().count(), 1);
    assert_has!(workspace.run("chat", "List my tickets").ok(), "flickers");
}

#[test]
fn a_chat_with_a_running_desk_sends_this_computers_zone() {
    let app = TestApp::start(Model::Offline);
    let workspace = Workspace::default();
    let mut chat = workspace.command(&format!("chat --url {}/ --user an", app.url()));

    let run =
        workspace.finish(chat.env("TZ", "Asia/Tokyo"), format!("{}\nyes\n/new\nHello", ask::ROOM));

    assert_has!(run.ok(), "Booked BOOKING-");
    let an = app.user("an");
    assert_has!(an.column("/v1/bookings", "time")[0], "T15:00:00+09:00");
    assert_eq!(an.column("/v1/conversations", "timezone"), ["Asia/Tokyo"; 2]);
    assert!(!workspace.path(".frontdesk").exists());
}

#[test]
fn a_chat_shows_what_staff_wrote_without_their_escape_codes() {
    let app = TestApp::start(Model::Offline);
    let mut chat = app.user("an").chat();
    chat.say(ask::PERSON).expect("with_human");
    let reply = serde_json::json!({"text": "Sam here\u{1b}[2J"});
    app.staff().post(&chat.path("/messages"), reply).expect(201);

    let resume = format!("chat --url {} --user an --conversation {}", app.url(), chat.id());
    let run = app.workspace().run(&resume, "Anyone there?\n\nHello?");

    assert_eq!(run.ok().matches("staff> Sam here").count(), 1);
    assert!(!run.stdout.contains('\u{1b}'));
}

#[test]
fn a_refused_line_is_reported_and_the_chat_goes_on() {
    let run = Workspace::default().run("chat", format!("{}\n{}", "a".repeat(10_001), ask::LEAVE));
    assert_has!(run.error(), "characters");
    assert_has!(run.stdout, "people/leave.md");
}

#[test]
fn a_desk_that_is_down_is_named() {
    let run = Workspace::default().run("chat --url 127.0.0.1:9", "Hello");
    assert_has!(run.error(), "cannot reach a desk at http://127.0.0.1:9");
}
