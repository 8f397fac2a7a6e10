//! A ticket's life, and the moves that its rules forbid.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::{KINDS_OF_USER, ask};

with_each_model!(
    create_track_update_and_cancel,
    an_email_in_the_message_beats_the_context,
    an_update_takes_only_a_missing_email_from_the_context,
    a_closed_ticket_does_not_change,
);

fn create_track_update_and_cancel(model: Model) {
    let mut app = TestApp::start(model);
    let mut mailed = Vec::new();
    for (name, email, confirms) in KINDS_OF_USER {
        let user = app.user(name);
        let chat = user.chat().with_context(json!({"email": email}));
        let mut chat = if confirms { chat } else { chat.without_confirmation() };
        let mut write = |message: &str| chat.write(message, confirms, "/v1/tickets");

        let id = write(ask::TICKET);
        let opened = user.ticket(&id);
        assert_eq!((&opened["status"], &opened["email"]), (&json!("Pending"), &json!(email)));
        assert_has!(opened["description"], "flickers");

        let tracked = user.chat().say(&format!("What is the status of {id}?")).expect_no_write();
        assert_has!(tracked["reply"], "Pending");

        assert_eq!(write(&format!("Update {id}: it also smells of smoke")), id);
        let updated = user.ticket(&id);
        assert_has!(updated["description"], "smells of smoke");
        assert_eq!(updated["content"], opened["content"]);

        assert_eq!(write(&format!("Cancel {id}")), id);
        assert_eq!(user.ticket(&id)["status"], "Canceled");
        mailed.extend(email.into_iter().flat_map(|to| vec![(to, id.clone()); 3]));
    }

    let mut mails = app.stop();
    mails.sort_by(|a, b| a.to.cmp(&b.to));
    assert_eq!(mails.len(), mailed.len(), "{mails:#?}");
    for (mail, (to, id)) in mails.iter().zip(mailed) {
        assert_eq!(mail.to, to);
        assert_has!(mail.subject, id);
    }
}

fn an_email_in_the_message_beats_the_context(model: Model) {
    let mut app = TestApp::start(model);
    let an = app.user("an");
    let context = json!({"email": "an@example.com", "name": "An Lê", "phone": "(028) 3822-1234"});
    let mut chat = an.chat().with_context(context);

    let id = chat.get_done("Open a ticket: my dock is dead. Send updates to team@example.org");

    let ticket = an.ticket(&id);
    assert_eq!(ticket["email"], "team@example.org");
    assert_eq!(ticket["customer_name"], "An Lê");
    assert_eq!(ticket["customer_phone"], "(028) 3822-1234");
    assert_eq!(app.stop().iter().map(|mail| &mail.to).collect::<Vec<_>>(), ["team@example.org"]);
}

fn an_update_takes_only_a_missing_email_from_the_context(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let id = an.chat().get_done(ask::TICKET);

    for (email, news) in [("first@example.com", "it hums too"), ("second@example.com", "it is hot")]
    {
        let mut chat = an.chat().with_context(json!({"email": email, "name": "An"}));
        chat.get_done(&format!("Update {id}: {news}"));
        let ticket = an.ticket(&id);
        assert_eq!(ticket["email"], "first@example.com");
        assert_eq!(ticket["customer_name"], json!(null));
    }
}

fn a_closed_ticket_does_not_change(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    for moves in [&["Resolving", "Finished"][..], &["Canceled"]] {
        let id = an.chat().get_done(ask::TICKET);
        for status in moves {
            app.staff().work_ticket(&id, json!({"status": status})).ok();
        }
        let closed = an.ticket(&id);
        for message in [format!("Cancel {id}"), format!("Update {id}: it is back")] {
            let turn = an.chat().without_confirmation().say(&message).expect_no_write();
            assert_has!(turn["reply"], closed["status"].as_str().unwrap());
        }
        app.staff().work_ticket(&id, json!({"comment": "One more thing"})).problem(409);
        assert_eq!(an.ticket(&id), closed);
    }
}

#[test]
fn staff_make_only_the_allowed_moves() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    for (from, way_there, allowed) in [
        ("Pending", &[][..], &["Resolving", "Canceled"][..]),
        ("Resolving", &["Resolving"], &["Finished", "Canceled"]),
        ("Finished", &["Resolving", "Finished"], &[]),
        ("Canceled", &["Canceled"], &[]),
    ] {
        for to in
            ["Pending", "Resolving", "Finished", "Canceled"].into_iter().filter(|to| *to != from)
        {
            let id = an.chat().without_confirmation().get_done(ask::TICKET);
            for status in way_there {
                staff.work_ticket(&id, json!({"status": status})).ok();
            }
            let answer = staff.work_ticket(&id, json!({"status": to}));
            if allowed.contains(&to) {
                assert_eq!(answer.ok()["status"], to);
            } else {
                assert_has!(answer.problem(409), from);
                assert_eq!(an.ticket(&id)["status"], from);
            }
        }
    }
}

#[test]
fn an_id_is_accepted_as_it_was_heard_on_the_phone() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let id = an.chat().get_done(ask::TICKET);
    for typed in [id.to_lowercase(), id.replace("TICKET-", ""), id.replace('-', "%20")] {
        assert_eq!(an.ticket(&typed)["ticket_id"], id);
    }
    assert_has!(an.get("/v1/tickets/nonsense").problem(404), "ticket");
}

#[test]
fn mail_goes_only_to_the_allowed_domains() {
    let allowed = "[mail]\nallowed_domains = [\"example.com\"]";
    let mut app = TestApp::builder(Model::Offline).config(allowed).start();
    for email in ["stranger@example.org", "an@example.com"] {
        app.user("an").chat().with_email(email).get_done(ask::TICKET);
    }
    assert_eq!(app.stop().iter().map(|mail| &mail.to).collect::<Vec<_>>(), ["an@example.com"]);
}
