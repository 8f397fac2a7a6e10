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
fn a_sensitive_subject_goes_to_a_person() {
    let app = TestApp::start(Model::Offline);
    app.user("an").chat().say("My manager keeps harassing me").expect("with_human");
    assert_eq!(app.staff().list("/v1/tickets?all=true&status=Pending").len(), 1);
}
