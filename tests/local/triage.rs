//! Mail to the help desk: `frontdesk triage`, and what staff do with the result.

use frontdesk_tests::{Model, TestApp, Workspace, assert_has, with_each_model};
use serde_json::{Value, json};

with_each_model!(a_mail_is_filed_once_on_a_running_desk);

const SUBJECT: &str = "Laptop broken";
const TEXT: &str = "My laptop shows an error and cannot start. Please help.";
const AUTHENTIC: &str =
    "Authentication-Results: mx.example; dmarc=pass header.from=example.com\r\n";

fn mail(first_headers: &str) -> String {
    format!("{first_headers}From: An <an@example.com>\r\nSubject: {SUBJECT}\r\n\r\n{TEXT}\r\n")
}

#[test]
fn each_file_gets_a_line_and_nothing_is_stored() {
    let workspace = Workspace::default();
    workspace
        .write("help.eml", mail(""))
        .write("away.eml", mail("Auto-Submitted: auto-replied\r\n"));

    let lines = workspace.run("triage help.eml away.eml", "").json_lines();

    let brief = |line: &Value| json!([line["file"], line["category"], line["needs_human"]]);
    let expected = [json!(["help.eml", "support", false]), json!(["away.eml", "automatic", false])];
    assert_eq!(lines.iter().map(brief).collect::<Vec<_>>(), expected);
    assert_eq!(lines[0]["subject"], SUBJECT);
    assert!(lines[0]["priority"].is_string() && lines[0]["summary"].is_string());
    assert!(!workspace.path(".frontdesk").exists());
}

#[test]
fn a_missing_or_empty_file_is_named_and_the_rest_are_sorted() {
    let workspace = Workspace::default();
    workspace.write("help.eml", mail("")).write("empty.eml", "");
    let run = workspace.run("triage absent.eml empty.eml help.eml", "");
    assert_has!(run.error(), "absent.eml: cannot read");
    assert_has!(run.error(), "empty.eml: it is empty");
    assert_has!(run.stdout, "help.eml");
}

fn a_mail_is_filed_once_on_a_running_desk(model: Model) {
    let mut app = TestApp::start(model);
    app.workspace().write("help.eml", mail(AUTHENTIC));

    let file_twice = format!("triage --url {} help.eml help.eml", app.url());
    let lines = app.workspace().run(&file_twice, "").json_lines();

    assert_eq!((&lines[0]["filing"], &lines[1]["filing"]), (&json!("opened"), &json!("duplicate")));
    assert_eq!((&lines[0]["category"], &lines[0]["subject"]), (&json!("support"), &json!(SUBJECT)));
    let [ticket] = &app.staff().list("/v1/tickets?all=true")[..] else { panic!("not one ticket") };
    assert_eq!(
        (&ticket["ticket_id"], &ticket["mail"]["authentic"]),
        (&lines[0]["ticket_id"], &json!(true))
    );
    assert_eq!(app.stop().iter().map(|mail| &mail.to).collect::<Vec<_>>(), ["an@example.com"]);
    assert!(!app.logs().contains("laptop") && !app.logs().contains("an@example.com"));
}

#[test]
fn staff_rescue_spam_and_export_the_correction() {
    let mut app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an"), app.staff());
    let filed = staff.send("POST", "/v1/mail", mail("X-SES-Spam-Verdict: FAIL\r\n")).ok();
    let id = filed["ticket"]["ticket_id"].as_str().unwrap();
    let category = format!("/v1/tickets/{id}/category");
    assert_eq!(staff.column("/v1/mail/set-aside", "ticket_id"), [id]);
    assert!(staff.list("/v1/tickets?all=true").is_empty());

    an.send("POST", "/v1/mail", mail("")).problem(403);
    an.get("/v1/mail/set-aside").problem(403);
    an.get("/v1/mail/corrections").problem(403);
    an.send_json("PUT", &category, json!({"category": "support"})).problem(403);
    assert_has!(
        staff.send_json("PUT", &category, json!({"category": "ham"})).problem(422),
        "sales"
    );
    assert_has!(staff.send("POST", "/v1/mail", "").problem(400), "empty");

    staff.send_json("PUT", &category, json!({"category": "Support"})).ok();

    assert_eq!(staff.column("/v1/tickets?all=true", "ticket_id"), [id]);
    assert!(staff.list("/v1/mail/set-aside").is_empty());
    let row = json!({"subject": SUBJECT, "text": TEXT, "category": "support", "predicted": "spam"});
    assert_eq!(staff.list("/v1/mail/corrections"), [row]);
    assert_eq!(app.stop(), []);
}

#[test]
fn mail_past_its_budget_is_sorted_by_the_offline_model() {
    let app = TestApp::builder(Model::Bedrock).whole_config("triage.calls_per_sender = 1").start();
    for date in ["Date: 1\r\n", "Date: 2\r\n"] {
        let sorted = &app.staff().send("POST", "/v1/mail", mail(date)).ok()["ticket"]["mail"];
        assert_eq!(
            (&sorted["category"], &sorted["needs_human"]),
            (&json!("support"), &json!(false))
        );
        assert_eq!(app.bedrock().requests().len(), 1);
    }
}

#[test]
fn the_whole_of_a_long_mail_is_read_and_exported_with_its_ticket() {
    let app = TestApp::start(Model::Offline);
    let (an, staff) = (app.user("an").with_header("X-User-Email", "an@example.com"), app.staff());
    let long = mail(AUTHENTIC) + &"a line of the log\r\n".repeat(20_000) + "Last words";
    let filed = staff.send("POST", "/v1/mail", long).ok();
    let id = filed["ticket"]["ticket_id"].as_str().unwrap();

    let listed = &an.list("/v1/tickets")[0]["mail"];
    assert_eq!((&listed["trimmed"], &listed["whole_text"]), (&json!(true), &Value::Null));
    for read in [an.ticket(id), an.get("/v1/me/export").ok()] {
        assert!(read.to_string().contains("Last words"));
    }
}
