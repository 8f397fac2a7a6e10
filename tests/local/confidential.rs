//! Reports: who is told of them, and who can find out nothing.

use frontdesk_tests::{Chat, Model, TestApp, User, assert_has, with_each_model};
use serde_json::{Value, json};

use crate::{TEAMS, ask};

with_each_model!(only_the_confidential_team_knows_of_a_report, each_team_reads_its_own_range);

/// Tells it, approves the card, and gives the ticket's id.
pub(crate) fn report(chat: &mut Chat, text: &str) -> String {
    let card = chat.say(text).expect("needs_confirmation");
    assert_eq!(card.each("pending", "tool"), ["ask_human"]);
    chat.approve(&card).expect("with_human").receipt()
}

fn said(reader: &User, chat: &Chat) -> String {
    reader.column(&chat.path("/messages"), "text").join("\n")
}

fn only_the_confidential_team_knows_of_a_report(model: Model) {
    let app = TestApp::start(model);
    let (an, staff, hr) = (app.user("an"), app.staff(), app.member("hr"));
    let mut chat = an.chat().without_confirmation();
    let card = chat.say("I want to report harassment by my manager in IT. HR only please");
    assert_has!(card["pending"][0]["summary"], "Who can read it: Only you and the HR team");
    assert!(hr.list("/v1/tickets?all=true").is_empty(), "nothing is sent before it is approved");
    let id = chat.say("yes").expect("with_human").receipt();

    for outsider in [&staff, &app.member("it")] {
        outsider.get(&format!("/v1/tickets/{id}")).problem(404);
        outsider.work_ticket(&id, json!({"status": "Canceled"})).problem(404);
        outsider.get(&chat.path("")).problem(404);
        assert!(outsider.list("/v1/tickets?all=true").is_empty());
        assert!(outsider.list("/v1/audit?user_id=an").is_empty());
    }
    let ticket = hr.ticket(&id);
    assert_eq!((&ticket["team"], &ticket["confidential"]), (&json!("hr"), &json!(true)));
    assert_has!(said(&hr, &chat), "HR only please");
    assert_has!(hr.work_ticket(&id, json!({"team": "it"})).problem(409), "sent in confidence");

    hr.ticket(&id);
    let reads = an.list("/v1/audit").into_iter().filter(|record| record["actor"] == "hr-member");
    let mut reads: Vec<String> = reads.map(|record| record["action"].to_string()).collect();
    reads.sort();
    assert_eq!(reads, [r#""read_conversation""#, r#""read_ticket""#]);
}

#[test]
fn no_member_works_on_their_own_report() {
    let app = TestApp::start(Model::Offline);
    let member = app.member("hr");
    let mut chat = member.chat();
    let id = report(&mut chat, "My manager keeps harassing me");

    member.ticket(&id);
    assert!(member.list("/v1/tickets?all=true").is_empty());
    assert_has!(member.work_ticket(&id, json!({"status": "Resolving"})).problem(403), "you raised");
    member.post(&chat.path("/messages"), json!({"text": "Unfounded."})).problem(403);
}

#[test]
fn mail_names_the_ticket_and_goes_only_to_the_reporter() {
    let mut app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let verified = app.user("binh").with_header("X-User-Email", "binh@example.com");
    let chats = [
        app.user("an").chat(),
        verified.chat().with_email("other@example.com"),
        app.user("chi").chat().with_email("chi@example.com"),
    ];
    for mut chat in chats {
        chat.say("Use bob@example.com");
        let id = report(&mut chat, "My manager keeps harassing me");
        let hr = app.member("hr");
        hr.post(&chat.path("/messages"), json!({"text": "Who harassed you?"})).expect(201);
        hr.work_ticket(&id, json!({"status": "Resolving", "comment": "Harassment noted"})).ok();
    }

    let mails = app.stop();
    let count = |name| mails.iter().filter(|it| it.to == format!("{name}@example.com")).count();
    assert_eq!((["binh", "chi", "hr"].map(count), mails.len()), ([3; 3], 9));
    for mail in mails {
        assert!(!format!("{mail:?}").to_lowercase().contains("harass"), "{mail:?}");
        assert_has!(mail.subject, "TICKET-");
        assert_has!(mail.text, format!("{}/#/", app.url()));
    }
}

#[test]
fn without_a_confidential_team_the_card_says_that_all_staff_can_read_it() {
    let mut app = TestApp::builder(Model::Offline).config("").start();
    let mut chat = app.user("an").chat();
    chat.say("Use bob@example.com");
    let card = chat.say("My manager keeps harassing me");
    assert_has!(card["reply"], "All help desk staff. This desk has no confidential team.");

    assert_eq!(app.staff().ticket(&chat.approve(&card).receipt())["team"], "staff");
    assert_eq!(app.stop(), []);
}

fn each_team_reads_its_own_range(model: Model) {
    let app = TestApp::start(model);
    let (staff, hr, mut chat) = (app.staff(), app.member("hr"), app.user("an").chat());
    let printer = chat.say("I need a person, the printer eats paper").receipt();
    staff.work_ticket(&printer, json!({"priority": "low"})).ok();
    staff.send("POST", &chat.path("/hand-back"), "").expect(204);
    chat.say(ask::LEAVE);
    let threat =
        report(&mut chat, "my supervisor threatened to fire me if I tell anyone what he did");

    assert_ne!(threat, printer);
    let texts = ["eats paper", ask::LEAVE, "threatened"];
    let reads = |reader: &User| {
        let all = said(reader, &chat)
            + &reader.get(&chat.path("")).text
            + &reader.get("/v1/tickets?all=true").text;
        texts.map(|text| all.contains(text))
    };
    assert_eq!((reads(&staff), reads(&hr)), ([true, false, false], [false, false, true]));
    assert_eq!(staff.get(&chat.path("")).ok()["with_human"], json!(null));
    staff.post(&chat.path("/messages"), json!({"text": "Hello?"})).problem(409);
    staff.send("POST", &chat.path("/hand-back"), "").problem(409);

    // A second report is one of its own.
    hr.send("POST", &chat.path("/hand-back"), "").expect(204);
    let second = report(&mut chat, "I also saw the finance director take cash from a supplier");
    assert_eq!(hr.column("/v1/tickets?all=true", "ticket_id"), [second, threat]);
}

#[test]
fn a_report_in_the_middle_of_a_handover_waits_for_the_users_choice() {
    let app = TestApp::start(Model::Offline);
    let (staff, mut chat) = (app.staff(), app.user("an").chat());
    let printer = chat.say("I need a person, the printer eats paper").receipt();
    let card = chat.say("also my manager keeps harassing me").expect("needs_confirmation");

    assert_eq!(chat.decline(&card).expect("with_human").receipt(), printer);
    chat.say("it is the one on floor 3");
    assert_has!(said(&staff, &chat), "floor 3");
    assert!(!(said(&staff, &chat) + &staff.ticket(&printer).to_string()).contains("harass"));
    assert!(app.member("hr").list("/v1/tickets?all=true").is_empty());
}

#[test]
fn an_indirect_report_is_offered_to_the_team_and_never_listed() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    for (text, readers) in [
        ("my manager keeps making comments about my body", "Only you and the HR team"),
        ("sếp em hay nhắn tin gạ gẫm ngoài giờ, em sợ lắm", "Chỉ bạn và nhóm HR"),
    ] {
        let mut chat = an.chat();
        let card = chat.say(text);
        assert_has!(card["reply"], readers);
        an.send_json("PUT", &card.path("/feedback"), json!({"rating": "down"})).expect(204);
        chat.decline(&card).expect("done");
    }
    let comment = json!({"rating": "down", "comment": "useless, my boss bullies me every day"});
    an.send_json("PUT", &an.chat().say(ask::LEAVE).path("/feedback"), comment).expect(204);

    for list in ["reviews?kind=unanswered", "reviews", "audit?user_id=an", "tickets?all=true"] {
        assert_eq!(app.staff().list(&format!("/v1/{list}")), [Value::Null; 0], "{list}");
    }
}

#[test]
fn danger_does_not_wait() {
    let app = TestApp::builder(Model::Offline).config(TEAMS).start();
    let an = app.user("an");
    let smoke = an.chat().say("theres smoke coming out of the server room").expect("with_human");
    assert_has!(smoke["reply"], "Call security on 1900 0000.");
    assert_eq!(app.staff().ticket(&smoke.receipt())["priority"], "urgent");

    let threat = an.chat().say("anh ta cầm dao dọa giết em, em đang trốn trong toilet");
    assert_has!(threat["reply"], "Call security on 1900 0000.");
    assert_eq!(app.member("hr").ticket(&threat.receipt())["priority"], "urgent");
    app.staff().get(&format!("/v1/tickets/{}", threat.receipt())).problem(404);

    let mut chat = an.chat();
    let id = chat.say(ask::PERSON).receipt();
    assert_has!(chat.say("now the charger has caught fire")["reply"], "Call security");
    assert_eq!(app.staff().ticket(&id)["priority"], "urgent");
}

#[test]
fn a_review_identifies_no_one() {
    let app = TestApp::start(Model::Offline);
    for (name, question) in
        [("khoa", "khoa here, NV0421. Is there a gym?"), ("an", ask::ROOM), ("chi", ask::LEAVE)]
    {
        let (user, down) = (app.user(name), json!({"rating": "down"}));
        user.send_json("PUT", &user.chat().say(question).path("/feedback"), down).expect(204);
    }

    let first = app.staff().get("/v1/reviews?limit=1").ok();
    let time: u64 = first["next"].as_str().unwrap().split('-').next().unwrap().parse().unwrap();
    assert_eq!(time % 86_400_000_000, 0, "the cursor gives the day, and no more");
    let all = app.staff().list("/v1/reviews?limit=1");
    assert_eq!(all.len(), 3);
    assert_has!(json!(all), ask::LEAVE);
    for detail in ["khoa", "NV0421", "Orchid"] {
        assert!(!json!(all).to_string().contains(detail), "{detail} in {all:?}");
    }
}
