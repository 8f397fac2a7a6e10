//! Files: who gets them, how they are served, and when they go.

use frontdesk_tests::{Model, TestApp, User, assert_has};
use serde_json::{Value, json};

use crate::{TEAMS, ask};

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x40\0\0\0\x30\x08\x02\0\0\0";

pub(crate) fn upload(user: &User, name: &str, bytes: &[u8]) -> String {
    let announced =
        user.post("/v1/attachments", json!({"name": name, "size": bytes.len()})).expect(201);
    let id = announced["attachment_id"].as_str().unwrap();
    user.send("PUT", &format!("/v1/attachments/{id}"), bytes.to_vec()).expect(204);
    id.into()
}

fn status(user: &User, id: &str) -> u16 {
    user.get(&format!("/v1/attachments/{id}")).status
}

fn stored(app: &TestApp) -> usize {
    std::fs::read_dir(app.workspace().path(".frontdesk/attachments")).unwrap().count()
}

#[test]
fn a_file_follows_its_tickets_audience_export_and_erasure() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let (an, staff, hr) = (app.user("an"), app.staff(), app.member("hr"));
    let (shot, alone) = (upload(&an, "lỗi.png", PNG), upload(&an, "other.png", PNG));
    let sent = an.post("/v1/chat", json!({"message": ask::TICKET, "attachments": [shot]})).ok();
    assert_has!(sent["reply"], "I cannot see images");
    assert_has!(sent["pending"][0]["summary"], "Attachments: lỗi.png");
    assert_eq!([&an, &staff].map(|it| status(it, &shot)), [200, 404]);
    let yes = json!({"conversation_id": sent["conversation_id"], "message": "yes"});
    let id = an.post("/v1/chat", yes).ok()["receipts"][0]["id"].as_str().unwrap().to_owned();
    assert_eq!(
        staff.ticket(&id)["attachments"],
        json!([{"attachment_id": shot, "name": "lỗi.png", "type": "image/png", "size": PNG.len()}])
    );

    let (noted, replied) =
        (upload(&staff, "log.txt", b"private"), upload(&staff, "how.txt", b"steps"));
    staff.work_ticket(&id, json!({"note": "See the log", "attachments": [noted]})).ok();
    staff.work_ticket(&id, json!({"attachments": [replied]})).ok();
    let binh = app.user("binh");
    let who_gets = |file| [&an, &staff, &hr, &binh].map(|it| status(it, file) == 200);
    assert_eq!(
        [&shot, &noted, &replied].map(|it| who_gets(it)),
        [[true, true, false, false], [false, true, false, false], [true, true, false, false]]
    );
    staff.work_ticket(&id, json!({"team": "hr"})).ok();
    assert_eq!(
        [&shot, &noted].map(|it| who_gets(it)),
        [[true, false, true, false], [false, false, true, false]]
    );

    let other = an.post("/v1/chat", json!({"attachments": [alone]})).ok()["conversation_id"].take();
    let export = an.get("/v1/me/export").text;
    assert_eq!(
        [&shot, &alone, &replied, &noted].map(|it| export.contains(it)),
        [true, true, true, false]
    );
    for conversation in [&other, &sent["conversation_id"]] {
        an.send("DELETE", &format!("/v1/conversations/{}", conversation.as_str().unwrap()), "")
            .expect(204);
    }
    hr.post(&format!("/v1/tickets/{id}/comments/0/redact"), Value::Null).ok();
    assert_eq!(
        ([&shot, &alone, &replied].map(|it| status(&an, it)), stored(&app)),
        ([200, 404, 404], 2)
    );
    an.send("DELETE", "/v1/me", "").expect(204);
    assert_eq!((status(&hr, &shot), stored(&app)), (404, 0));
}

#[test]
fn ten_megabytes_fit_and_no_file_is_served_as_a_page() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let id = an.chat().get_done(ask::TICKET);
    let send = |user: &User, files: Value| {
        user.post(&format!("/v1/tickets/{id}/comments"), json!({"attachments": files}))
    };
    let mut page = b"<html><script>alert(1)</script>".to_vec();
    page.resize(10 << 20, b' ');
    let file = upload(&an, "a\"; b.html", &page);
    let path = format!("/v1/attachments/{file}");
    send(&an, json!([file, file])).expect(201);

    let served = an.get(&path);
    assert!(served.text.as_bytes() == page);
    assert_eq!(
        ["content-type", "x-content-type-options"].map(|it| served.header(it)),
        ["text/plain", "nosniff"]
    );
    assert_eq!(
        served.header("content-disposition"),
        "attachment; filename*=UTF-8''a%22%3B%20b.html"
    );
    assert_has!(served.header("content-security-policy"), "sandbox");

    let announce = |size: usize| an.post("/v1/attachments", json!({"name": "big", "size": size}));
    assert_has!(announce(page.len() + 1).problem(422), "10 MB");
    let short = announce(5).expect(201)["attachment_id"].take();
    assert_has!(
        an.send("PUT", &format!("/v1/attachments/{}", short.as_str().unwrap()), "four")
            .problem(422),
        "announced"
    );
    assert_has!(send(&an, json!([short])).problem(422), "not been uploaded");
    assert_has!(
        send(&an, json!([upload(&app.user("binh"), "his.png", PNG)])).problem(422),
        "unknown"
    );
    an.send("PUT", &path, page).problem(409);
}

#[test]
fn a_mails_files_are_kept_as_they_were_sent_unless_it_has_a_virus() {
    let app = TestApp::start(Model::Offline);
    let staff = app.staff();
    let file = |header: &str, subject: &str| {
        let mail = format!(
            "Authentication-Results: mx; dmarc=pass header.from=example.com\r\n{header}From: an@example.com\r\n\
             Subject: {subject}\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nMy laptop shows this error.\r\n--b\r\n\
             Content-Type: text/plain; charset=iso-8859-1\r\nContent-Disposition: attachment; filename=error.log\r\n\
             Content-Transfer-Encoding: base64\r\n\r\nc3T2cnQ=\r\n--b--\r\n"
        );
        staff.send("POST", "/v1/mail", mail).ok()["ticket"].take()
    };
    let opened = file("", "Error");
    assert_eq!(
        (&opened["attachments"][0]["name"], &opened["attachments"][0]["size"]),
        (&json!("error.log"), &json!(5))
    );
    let reply = file("", &format!("Re: {}", opened["ticket_id"].as_str().unwrap()));
    assert_eq!(
        status(&staff, reply["comments"][0]["attachments"][0]["attachment_id"].as_str().unwrap()),
        200
    );
    file("", "Error");
    let infected = file("X-SES-Virus-Verdict: FAIL\r\n", "Invoice");
    assert_eq!(
        (&infected["attachments"], &infected["mail"]["attachments"], stored(&app)),
        (&json!([]), &json!(["error.log"]), 2)
    );
}

#[test]
fn a_language_model_is_shown_the_screenshot() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let files = [upload(&an, "shot.png", PNG), upload(&an, "notes.txt", b"text")];
    let turn = an.post("/v1/chat", json!({"message": ask::VPN, "attachments": files})).ok();
    assert_eq!((&turn["status"], &turn["degraded"]), (&json!("done"), &json!(false)));
    let requests = app.bedrock().requests();
    assert!(requests.len() >= 2);
    for request in requests {
        assert_eq!(request.body.to_string().matches(r#""format":"png""#).count(), 1);
    }
}
