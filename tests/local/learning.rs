//! What the desk makes of its own work: suggested replies, articles, the report and the demo.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::{Value, json};

use crate::confidential::report;
use crate::{TEAMS, ask};

with_each_model!(an_article_answers_the_next_employee_until_it_is_withdrawn);

const BIKES: &str = "What is the policy on bicycles in the lift?";

fn an_article_answers_the_next_employee_until_it_is_withdrawn(model: Model) {
    let app = TestApp::start(model);
    let staff = app.staff();
    let cited = |user: &str| {
        json!(app.user(user).chat().say(BIKES).each("citations", "passage")).to_string()
    };
    let unanswered = || staff.column("/v1/reviews?kind=unanswered", "question");
    let is_unknown = !cited("an").contains("goods lift");
    let asked = unanswered();

    let draft = json!({"title": "Bicycles in the lift", "body": "Bicycles go in the goods lift only.", "question": BIKES});
    app.user("an").post("/v1/articles", draft.clone()).problem(403);
    let path = format!(
        "/v1/articles/{}",
        staff.post("/v1/articles", draft.clone()).expect(201)["article_id"].as_str().unwrap()
    );
    assert!(is_unknown && cited("binh").contains("goods lift") && unanswered().is_empty());

    let (edit, editor) = (
        json!({"title": draft["title"], "body": "Bicycles use the ramp, never a lift."}),
        staff.with_header("If-Match", "1"),
    );
    assert_eq!(editor.send_json("PUT", &path, edit.clone()).ok()["version"], 2);
    editor.send_json("PUT", &path, edit).problem(412);
    assert_has!(cited("chi"), "ramp");

    staff.send("DELETE", &path, "").expect(204);
    assert_eq!(unanswered(), asked);
    assert!(!cited("dung").contains("ramp"));
}

#[test]
fn the_offline_router_knows_an_articles_subject_and_no_citation_shows_who_asked_what() {
    let app = TestApp::start(Model::Offline);
    let (cure, question) = ("Hold both cup buttons.", "I broke the coffee machine, help");
    let draft = json!({"title": "Coffee machine says descale", "body": cure, "question": question});
    app.staff().post("/v1/articles", draft).expect(201);
    let say = |message: &str| app.user("an").chat().say(message);

    for message in ["coffee machine showing descale wat do", "The coffee machine says descale"] {
        let turn = say(message);
        assert_has!(turn["reply"], cure);
        assert_eq!(turn["citations"][0]["heading"], "Coffee machine says descale");
    }
    say("Open a ticket: the coffee machine says descale").expect("needs_confirmation");
}

#[test]
fn a_draft_from_a_ticket_names_no_one_and_none_comes_from_a_confidential_one() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let new = json!({"content": "Lan cannot scan", "name": "Lan Võ", "email": "lan@example.com", "team": "it"});
    let id =
        app.staff().post("/v1/tickets", new).expect(201)["ticket_id"].as_str().unwrap().to_owned();
    let work = json!({"comment": "Hi Lan, error E4021 means that lan@example.com is full.", "note": "Third time"});
    app.staff().work_ticket(&id, work).ok();
    let path = format!("/v1/tickets/{id}/article");
    let draft = json!({"title": "[…] cannot scan", "body": "Hi […], error E4021 means that […] is full.", "question": null});
    assert_eq!(app.staff().get(&path).ok(), draft);
    app.staff().work_ticket(&id, json!({"team": "hr"})).ok();
    app.member("hr").get(&path).problem(409);
}

#[test]
fn a_suggested_reply_has_its_sources_and_is_not_sent() {
    let restricted = "[[documents.restricted]]\nfolder = \"staff\"\ngroups = [\"staff\"]";
    let app = TestApp::builder(Model::Offline)
        .config(restricted)
        .document("vpn.md", "# VPN keeps disconnecting\n\nSwitch the VPN to TCP.")
        .document("staff/safe.md", "# The safe is stuck\n\nIts code is under the mat.")
        .start();
    let suggest = |title: &str| {
        let ticket =
            app.staff().post("/v1/tickets", json!({"content": title, "user_id": "an"})).expect(201);
        let (id, path) = (ticket["ticket_id"].as_str().unwrap(), "/v1/tickets/ID/suggestion");
        app.user("an").post(&path.replace("ID", id), Value::Null).problem(403);
        let suggestion = app.staff().post(&path.replace("ID", id), Value::Null).ok();
        assert_eq!(app.staff().ticket(id), ticket);
        suggestion
    };
    let suggestion = suggest("My VPN keeps disconnecting");
    assert_has!(suggestion["text"], "TCP");
    assert_eq!(suggestion["citations"][0]["source"], "vpn.md");
    assert_eq!(suggest("The safe is stuck")["text"], Value::Null);
}

#[test]
fn the_report_tells_confirmed_from_assumed_and_shows_no_trace_of_a_report() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let talk = |user: &str, messages: &[&str]| {
        let mut chat = app.user(user).chat();
        messages.iter().map(|message| chat.say(message)).last().unwrap()
    };
    talk("confirmed-1", &[ask::LEAVE, "great, thanks"]);
    talk("confirmed-2", &[ask::VPN, "yes"]);
    talk("assumed-1", &[ask::LEAVE]);
    talk("assumed-2", &[ask::VPN, "ok"]);
    talk("unsolved-1", &[ask::VPN, "thanks, but it still drops"]);
    talk("person", &[ask::TICKET, "yes", "thanks"]);
    for (user, rating) in [("confirmed-3", "up"), ("unsolved-2", "down")] {
        let path = talk(user, &[ask::LEAVE]).path("/feedback");
        app.user(user).send_json("PUT", &path, json!({"rating": rating})).expect(204);
    }
    for question in [
        "=what is the policy on goldfish tanks?",
        "=what is our policy for a goldfish tank",
        "What is the policy on drones?",
    ] {
        talk("curious", &[question]);
    }
    let figures = app.staff().get("/v1/report").ok();
    assert_eq!(
        figures["conversations"],
        json!({"total": 11, "confirmed": 3, "assumed": 2, "with_person": 1, "unsolved": 5})
    );
    assert_eq!(
        (&figures["ratings"], &figures["teams"][0]["opened"]),
        (&json!({"up": 1, "down": 1}), &json!(1))
    );
    assert_eq!([0, 1].map(|n| &figures["unanswered"][n]["count"]), [2, 1]);
    assert_has!(app.staff().get("/v1/report?format=csv").text, "\r\nunanswered,\"'=what is");

    report(&mut app.user("lan").chat(), "My manager keeps harassing me");
    talk("minh", &["My manager keeps harassing me", "no"]);
    talk("hoa", &["Open a ticket: my pay is wrong this month", "yes"]);
    assert_eq!(app.staff().get("/v1/report").ok(), figures);
    assert_eq!(app.member("hr").get("/v1/report").ok()["tickets"]["opened"], 2);
    app.user("an").get("/v1/report").problem(403);
    assert_has!(app.staff().get("/v1/report?from=01/03/2027").problem(400), "from");
    app.staff().get("/v1/report?from=2020-01-01&to=2027-01-01").problem(422);
}

#[test]
fn the_report_adds_up_what_the_models_cost() {
    let prices =
        "[models.prices.\"global.amazon.nova-2-lite-v1:0\"]\ninput = 1000.0\noutput = 1000.0";
    let app = TestApp::builder(Model::Bedrock).config(prices).start();
    let mut chat = app.user("an").chat();
    let spent: f64 = [ask::LEAVE, ask::ROOM]
        .map(|it| chat.say(it)["usage"]["cost_usd"].as_f64().unwrap())
        .iter()
        .sum();
    let reported = app.staff().get("/v1/report").ok()["cost_usd"].as_f64().unwrap();
    assert!(spent > 0.0 && (reported - spent).abs() < 1e-9, "{reported} for {spent}");
}

#[test]
fn the_demo_fills_a_new_folder_once() {
    let mut app = TestApp::builder(Model::Offline).env([("FRONTDESK_DEMO", "true")]).start();
    let figures = |app: &TestApp| app.staff().get("/v1/report").ok();
    let (month, queue) = (figures(&app), app.staff().get("/v1/queue").ok());
    for count in ["confirmed", "assumed", "with_person", "unsolved"] {
        assert!(month["conversations"][count].as_u64().unwrap() >= 10, "{count}");
    }
    assert_eq!(
        (&queue["items"][0]["live"], &queue["items"][1]["priority"]),
        (&json!(true), &json!("urgent"))
    );
    app.stop();
    app.restart();
    assert_eq!(figures(&app)["tickets"]["opened"], month["tickets"]["opened"]);
}
