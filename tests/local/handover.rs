//! Handing a conversation to a person, and getting it back.

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(staff_answer_in_the_same_conversation_and_hand_it_back);

fn staff_answer_in_the_same_conversation_and_hand_it_back(model: Model) {
    let app = TestApp::start(model);
    let (an, staff) = (app.user("an"), app.staff());
    let mut chat = an.chat().with_email("an@example.com");
    chat.say(ask::LEAVE);
    for hidden in [chat.path(""), chat.path("/messages")] {
        staff.get(&hidden).problem(404);
    }
    staff.post(&chat.path("/messages"), json!({"text": "Uninvited"})).problem(404);

    chat.say(ask::PERSON).expect("with_human");
    let id = an.get(&chat.path("")).ok()["with_human"].as_str().unwrap().to_owned();
    let ticket = staff.ticket(&id);
    assert_eq!(ticket["conversation_id"], chat.id());
    assert_has!(ticket["description"], ask::LEAVE);

    let unheard = chat.say(ask::ROOM).expect("with_human");
    assert_eq!((&unheard["messages"], &unheard["usage"]["model_calls"]), (&json!([]), &json!(0)));
    assert_eq!(staff.column(&chat.path("/messages"), "text")[0], ask::ROOM);

    let reply = staff.post(&chat.path("/messages"), json!({"text": "Sam here."})).expect(201);
    assert_eq!((&reply["role"], &reply["text"]), (&json!("staff"), &json!("Sam here.")));
    assert_eq!(an.list(&chat.path("/messages"))[0], reply);

    staff.send("POST", &chat.path("/hand-back"), "").expect(204);
    assert_eq!(chat.say(ask::LEAVE).expect("done")["agent"], "faq");
    assert_eq!(an.column("/v1/tickets", "ticket_id"), [id.as_str()]);
    assert_has!(app.mails(1)[0].subject, id);
}

#[test]
fn the_user_takes_the_conversation_back() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    for by_route in [true, false] {
        let mut chat = an.chat();
        chat.say(ask::PERSON).expect("with_human");
        if by_route {
            an.send("POST", &chat.path("/hand-back"), "").expect(204);
        } else {
            chat.say("Back to the assistant").expect("done");
        }
        assert_eq!(an.get(&chat.path("")).ok()["with_human"], json!(null));
        assert_eq!(chat.say(ask::LEAVE).expect("done")["agent"], "faq");
    }
}

#[test]
fn a_plea_to_stay_with_the_person_goes_to_them() {
    let app = TestApp::start(Model::Offline);
    let mut chat = app.user("an").chat();
    chat.say(ask::PERSON);
    let plea = "Please don't send me back to the bot";
    chat.say(plea).expect("with_human");
    assert_eq!(app.staff().column(&chat.path("/messages"), "text")[0], plea);
}

#[test]
fn canceling_the_ticket_from_another_chat_brings_the_assistant_back() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let mut chat = an.chat();
    let id = chat.say(ask::PERSON).receipt();
    an.chat().get_done(&format!("Cancel ticket {id}"));

    assert_eq!(an.get(&chat.path("")).ok()["with_human"], json!(null));
    assert_has!(an.column(&chat.path("/messages"), "text")[0], "The assistant is back");
    assert_eq!(chat.say(ask::LEAVE).expect("done")["agent"], "faq");
}

#[test]
fn the_team_hears_of_a_handover_and_the_user_of_a_reply() {
    let mut app =
        TestApp::builder(Model::Bedrock).config("[teams.it]\nemail = 'it@example.com'").start();
    let (an, member) = (app.user("an"), app.member("it"));
    let mut chat = an.chat().with_email("an@example.com");
    chat.say(ask::LEAVE);
    assert_eq!(chat.say(ask::PERSON)["usage"]["model_calls"], 0);
    let unread = || an.list("/v1/conversations")[0]["unread"].clone();
    assert_eq!(unread(), false);

    member.post(&chat.path("/messages"), json!({"text": "Sam here."})).expect(201);
    member.list(&chat.path("/messages"));
    assert_eq!(unread(), true);
    an.list(&chat.path("/messages"));
    assert_eq!(unread(), false);

    let mails = app.stop();
    let has = |to: &str, text: &str| mails.iter().any(|it| it.to == to && it.text.contains(text));
    assert!(
        has("it@example.com", "handed over to your team") && has("an@example.com", "Sam here.")
    );
    assert!(!format!("{mails:?}").contains(ask::LEAVE), "no mail holds a transcript");
}

#[test]
fn asking_again_revives_the_open_ticket() {
    let app = TestApp::start(Model::Offline);
    let (staff, mut chat) = (app.staff(), app.user("an").chat());
    let id = chat.say(ask::PERSON).receipt();
    staff.work_ticket(&id, json!({"priority": "low"})).ok();
    chat.say("back to the assistant");
    chat.say(ask::LEAVE);

    assert_eq!(chat.say("get me a human").receipt(), id);
    let ticket = staff.ticket(&id);
    assert_has!(ticket["comments"], "get me a human");
    assert_eq!(ticket["priority"], "high");
    assert!(!staff.column(&chat.path("/messages"), "text").contains(&ask::LEAVE.into()));
}
