//! Teams: which one gets a ticket, and what its members may do.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::{TEAMS, ask};

with_each_model!(a_member_works_on_the_teams_tickets_alone);

fn a_member_works_on_the_teams_tickets_alone(model: Model) {
    let app = TestApp::builder(model).config(TEAMS).start();
    let (an, member) = (app.user("an"), app.member("facilities"));
    let monitor = an.chat().get_done(ask::TICKET);
    let chair = an.chat().get_done("Open a ticket: the leg of my chair has snapped");

    assert_eq!(app.staff().column("/v1/tickets?all=true", "team"), ["facilities", "it"]);
    assert_eq!(app.staff().column("/v1/tickets?all=true&team=IT", "ticket_id"), [&*monitor]);
    assert_eq!(member.column("/v1/tickets?all=true&limit=1", "ticket_id"), [&*chair]);
    member.work_ticket(&chair, json!({"status": "Resolving"})).ok();
    member.work_ticket(&monitor, json!({"status": "Resolving"})).problem(404);
    for staff_only in ["reviews", "schedule", "approvals?all=true"] {
        member.get(&format!("/v1/{staff_only}")).problem(403);
    }
    assert_has!(
        member.work_ticket(&chair, json!({"team": "legal"})).problem(422),
        "facilities, hr, it"
    );
}

#[test]
fn a_moved_ticket_takes_its_transcript_and_audit_records_along() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let (staff, hr, mut chat) = (app.staff(), app.member("hr"), app.user("an").chat());
    let id = chat.say(ask::PERSON).receipt();
    staff.post(&chat.path("/messages"), json!({"text": "Hello"})).expect(201);

    let moved = staff.work_ticket(&id, json!({"team": "hr"})).ok();
    assert_eq!((&moved["confidential"], &moved["description"]), (&json!(true), &json!("")));
    staff.get(&chat.path("/messages")).problem(404);
    assert!(staff.list("/v1/audit?user_id=an").is_empty());
    assert_has!(json!(hr.column("/v1/audit?user_id=an", "action")), "set_team:hr");
    assert_eq!(app.mails(1)[0].to, "hr@example.com");

    hr.work_ticket(&id, json!({"team": "it"})).ok();
    assert_has!(json!(staff.list(&chat.path("/messages"))), ask::PERSON);
}

#[test]
fn a_change_of_teams_never_widens_an_audience() {
    let mut app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let chair = app.user("an").chat().get_done("Open a ticket: the leg of my chair has snapped");
    let pay = app.user("an").chat().get_done("Open a ticket: my salary was paid short this month");
    let monitor = app.user("an").chat().get_done(ask::TICKET);

    app.workspace().write("frontdesk.toml", "teams.hr = {}\nteams.it.confidential = true");
    app.restart();
    assert_eq!(app.staff().column("/v1/tickets?all=true", "ticket_id"), [&*chair]);
    assert_eq!(app.staff().ticket(&chair)["team"], "hr", "the only team that can be the default");
    assert_eq!(app.member("hr").ticket(&pay)["confidential"], true);
    assert_eq!(app.member("it").ticket(&monitor)["confidential"], true);
}

#[test]
fn authentic_mail_belongs_to_the_account_with_that_verified_address() {
    let app = TestApp::start(Model::Offline);
    let file = |verdict: &str, text: &str| {
        let raw = format!(
            "Authentication-Results: mx.example.com; dmarc={verdict} header.from=example.com\r\nFrom: An@example.com\r\n\
             Subject: Help\r\n\r\n{text}"
        );
        app.staff().send("POST", "/v1/mail", raw).ok()["ticket"].take()
    };
    let (own, forged) =
        (file("pass", "The VPN drops every hour."), file("fail", "My mouse is dead."));
    let report = file("pass", "My manager keeps making comments about my body.");
    assert_eq!([&own["team"], &report["team"]], ["it", "hr"]);
    let ids = [&report, &own].map(|ticket| ticket["ticket_id"].as_str().unwrap());

    let an = app.user("an").with_header("X-User-Email", "an@example.com");
    let claims = app.user("binh");
    claims.chat().with_email("an@example.com").say("My email is an@example.com");
    assert!(claims.list("/v1/tickets").is_empty());
    assert_eq!(an.column("/v1/tickets", "ticket_id"), ids);
    assert_has!(an.chat().say("show my tickets")["reply"], ids[1]);
    assert_has!(an.get("/v1/me/export").ok()["tickets"], ids[0]);

    an.send("DELETE", "/v1/me", "").expect(204);
    assert_eq!(
        app.staff().column("/v1/tickets?all=true", "ticket_id"),
        [forged["ticket_id"].as_str().unwrap()]
    );
    assert!(app.member("hr").list("/v1/tickets?all=true").is_empty());
}
