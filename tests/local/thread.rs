//! A ticket as one thread, which its requester and staff both write in.

use frontdesk_tests::{Model, TestApp, User, assert_has};
use serde_json::{Value, json};

use crate::{TEAMS, ask, raw_mail};

fn texts(ticket: &Value, list: &str) -> Vec<String> {
    ticket[list]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["text"].as_str().unwrap().to_owned())
        .collect()
}

fn write(user: &User, id: &str, text: &str) -> Value {
    user.post(&format!("/v1/tickets/{id}/comments"), json!({"text": text})).expect(201)
}

#[test]
fn the_chat_the_page_and_mail_are_one_thread_that_shows_whose_move_it_is() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    let opened = an.chat().with_email("an@example.com").without_confirmation().say(ask::TICKET);
    assert_has!(opened["reply"], "You can expect an answer by");
    let id = opened.receipt();
    let asks = |text: &str| {
        let ticket =
            staff.work_ticket(&id, json!({"comment": text, "note": "Slow to answer"})).ok();
        assert_eq!(
            (&ticket["waiting_for"], &ticket["due_at"]),
            (&json!("requester"), &Value::Null)
        );
    };
    let is_answered = || {
        assert!(an.ticket(&id)["waiting_for"] == "staff" && an.ticket(&id)["due_at"].is_string())
    };

    asks("Which desk?");
    let mut chat = an.chat();
    assert_has!(chat.say("any news on my ticket")["reply"], "Which desk?");
    assert_eq!(chat.get_done("3-14, by the window"), id);
    is_answered();
    asks("Which cable?");
    write(&an, &id, "HDMI, and my password is Lotus@2026!x");
    is_answered();
    asks("Since when?");
    staff
        .send("POST", "/v1/mail", raw_mail("an@example.com", &format!("Re: [{id}]"), "Monday."))
        .ok();
    is_answered();

    let own = an.ticket(&id);
    let answers = Vec::from_iter(texts(&own, "comments").into_iter().skip(1).step_by(2));
    assert_eq!(answers, ["3-14, by the window", "HDMI, and my password is [secret]", "Monday."]);
    assert_eq!(texts(&staff.ticket(&id), "notes").len(), 3);
    let seen = [
        own,
        json!(an.list("/v1/tickets")),
        an.get("/v1/me/export").ok(),
        json!(format!("{:?}", app.mails(4))),
    ];
    assert!(!json!(seen).to_string().contains("Slow to answer"));
    app.user("binh")
        .post(&format!("/v1/tickets/{id}/comments"), json!({"text": "Me too"}))
        .problem(404);
    staff.post(&format!("/v1/tickets/{id}/comments"), json!({"text": "Hello"})).problem(403);
}

#[test]
fn a_handover_is_that_same_thread() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    let mut chat = an.chat();
    chat.say(ask::VPN);
    let id = chat.say(ask::PERSON).receipt();

    staff.work_ticket(&id, json!({"comment": "Which client?"})).ok();
    assert_eq!(an.get(&chat.path("")).ok()["unread"], true);
    chat.say("The blue one").expect("with_human");
    assert_eq!(an.ticket(&id)["waiting_for"], "staff");
    staff.post(&chat.path("/messages"), json!({"text": "Try now"})).expect(201);
    staff.work_ticket(&id, json!({"comment": "Bye", "finish": true})).ok();

    let thread = texts(&an.ticket(&id), "comments");
    assert_eq!(thread, ["Which client?", "The blue one", "Try now", "Bye"]);
    assert!(an.column(&chat.path("/messages"), "text")[1..5].iter().rev().eq(&thread));
}

#[test]
fn writing_to_a_closed_ticket_makes_one_follow_up_by_any_way() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an").with_header("X-User-Email", "an@example.com"), app.staff());
    let by_mail = |id: &str, text: &str| {
        let mail = raw_mail("an@example.com", &format!("Re: [{id}] Finished"), text);
        staff.send("POST", "/v1/mail", mail).ok()["ticket"]["ticket_id"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let ways: [&dyn Fn(&str) -> String; 3] = [
        &|id| write(&an, id, "It is back")["ticket_id"].as_str().unwrap().into(),
        &|id| an.chat().get_done(&format!("{id} was closed and it is still broken")),
        &|id| by_mail(id, "It has come back."),
    ];
    for way in ways {
        let id = an.chat().with_email("an@example.com").get_done(ask::TICKET);
        staff.work_ticket(&id, json!({"team": "facilities", "finish": true})).ok();
        let closed = an.ticket(&id);

        let follow_up = way(&id);

        assert_eq!(write(&an, &id, "Worse now")["ticket_id"], follow_up);
        assert_eq!(by_mail(&id, "And again."), follow_up);
        let ticket = an.ticket(&follow_up);
        assert_eq!((&ticket["follows"], &ticket["team"]), (&json!(id), &json!("facilities")));
        assert_eq!((texts(&ticket, "comments").len(), an.ticket(&id)), (2, closed));
    }
}

#[test]
fn a_report_that_is_written_on_an_open_teams_ticket_goes_to_the_confidential_one() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let an = app.user("an");
    let id = an.chat().get_done(ask::TICKET);
    let before = app.staff().ticket(&id);
    let report = write(&an, &id, "The technician keeps harassing me");
    assert_eq!((&report["team"], &report["follows"]), (&json!("hr"), &json!(id)));
    assert_eq!((app.staff().ticket(&id), app.staff().list("/v1/queue").len()), (before, 1));
}

#[test]
fn the_second_to_start_is_told_who_has_it_and_a_stale_change_is_refused() {
    let mut app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let id = app.user("an").chat().with_email("an@example.com").get_done(ask::TICKET);
    let [chi, binh] = [("chi", "Chi Nguyễn"), ("binh", "Bình")].map(|(id, name)| {
        app.staff().with_header("X-User-Id", id).with_header("X-User-Name", name)
    });
    let seen = binh.ticket(&id)["version"].to_string();
    let (start, starting) = (
        json!({"status": "Resolving"}),
        chi.with_header("If-Match", &seen).with_header("Idempotency-Key", "k"),
    );

    assert_eq!(starting.work_ticket(&id, start.clone()).ok()["assignee_name"], "Chi Nguyễn");
    starting.work_ticket(&id, start.clone()).ok();
    assert_has!(
        binh.work_ticket(&id, json!({"status": "Resolving", "comment": "Mine"})).problem(409),
        "Chi Nguyễn"
    );
    let stale = binh.with_header("If-Match", format!("\"{seen}\""));
    assert_has!(stale.work_ticket(&id, json!({"priority": "low"})).problem(412), "Chi Nguyễn");
    binh.with_header("If-Match", "latest").work_ticket(&id, start).problem(400);

    assert_eq!(binh.column("/v1/staff", "name"), ["Bình"]);
    assert_has!(
        chi.work_ticket(&id, json!({"team": "hr", "assignee": "binh"})).problem(422),
        "Bình"
    );
    assert_eq!(chi.work_ticket(&id, json!({"assignee": "binh"})).ok()["assignee_name"], "Bình");
    let history = chi.work_ticket(&id, json!({"assignee": null})).ok()["history"].take();
    let values = history.as_array().unwrap().iter().map(|it| it["value"].clone());
    assert_eq!(Value::from_iter(values), json!(["Chi Nguyễn", "Resolving", "Bình", null]));
    assert_eq!(app.stop().len(), 2, "an assignment is no news to the requester");
}

#[test]
fn staff_open_a_ticket_for_someone_and_finish_it_with_one_mail() {
    let mut app = TestApp::start(Model::Offline);
    let (staff, new) = (
        app.staff().with_header("Idempotency-Key", "call"),
        json!({"content": "Chuột hỏng rồi", "email": "Lan@example.com"}),
    );
    let id = staff.post("/v1/tickets", new.clone()).expect(201)["ticket_id"].take();
    assert_eq!(staff.post("/v1/tickets", new.clone()).expect(201)["ticket_id"], id);
    app.user("an").post("/v1/tickets", new).problem(403);
    assert_has!(
        app.staff().post("/v1/tickets", json!({"content": "For no one"})).problem(422),
        "email"
    );

    app.staff()
        .work_ticket(id.as_str().unwrap(), json!({"finish": true, "comment": "Đã thay"}))
        .ok();

    let lan = app.user("lan").with_header("X-User-Email", "lan@example.com");
    assert_eq!(lan.column("/v1/tickets", "status"), ["Finished"]);
    let mails = app.stop();
    assert_eq!(mails.len(), 2);
    assert_has!(mails[0].text, "Hạn trả lời");
}
