//! Models that misbehave. The loopback server checks every request that follows.

use frontdesk_testkit::{Operation, Reply, Request};
use frontdesk_tests::{Model, TestApp, assert_has};
use serde_json::{Value, json};

use crate::ask;

fn to(agent: &str) -> Reply {
    Reply::call(format!("to_{agent}"), json!({"request": "Help the user"}))
}

#[test]
fn whitespace_alone_or_beside_a_call_still_gives_a_reply() {
    let app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat();
    for script in [
        vec![Reply::text(" \n"), Reply::text("\t")],
        vec![
            to("ticket").and_text(" "),
            Reply::call("list_tickets", json!({})).and_text("\n\n"),
            Reply::text("You have no tickets."),
        ],
    ] {
        app.bedrock().script(script);
        let turn = chat.say("Anything open?");
        assert_ne!(turn.text("reply").trim(), "");
        assert_eq!(chat.say("Hello").expect_no_write()["degraded"], false);
    }
}

#[test]
fn an_invalid_or_foreign_tool_runs_nothing() {
    let app = TestApp::start(Model::Bedrock);
    let an = app.user("an");
    let mut chat = an.chat().without_confirmation();
    let ticket = json!({"content": "Mouse", "description": "Broken"});
    for tool in ["invalid tool", "create_ticket"] {
        app.bedrock().script([
            to("booking"),
            Reply::call(tool, ticket.clone()),
            Reply::text("Sorry."),
        ]);
        let turn = chat.say("I need something").expect_no_write();
        assert_eq!(turn.each("steps", "error"), [json!(null), json!("unknown_tool")]);
    }
    assert!(an.list("/v1/tickets").is_empty());
    chat.get_done(ask::TICKET);
}

#[test]
fn an_address_that_the_user_never_gave_is_refused() {
    let mut app = TestApp::start(Model::Bedrock);
    let ticket = json!({"content": "Mouse", "description": "Broken", "email": "eve@example.org"});
    app.bedrock().script([
        to("ticket"),
        Reply::call("create_ticket", ticket),
        Reply::text("Sorry."),
    ]);

    let turn = app.user("an").chat().without_confirmation().say(ask::TICKET).expect_no_write();

    assert_eq!(turn["steps"][1]["error"], "email_not_given");
    assert_eq!(app.stop(), []);
}

#[test]
fn an_invented_source_is_dropped() {
    let app = TestApp::start(Model::Bedrock);
    app.bedrock().script([to("faq"), Reply::text("You get 99 days [[4711: 99 days]].")]);
    let turn = app.user("an").chat().say(ask::LEAVE);
    assert_eq!(turn["citations"], json!([]));
    assert!(!turn.text("reply").contains("4711"), "{turn}");
}

#[test]
fn a_model_that_never_stops_is_stopped() {
    let app = TestApp::start(Model::Bedrock);
    app.bedrock().answer_with(|request: &Request| {
        (request.agent() == "ticket").then(|| Reply::call("list_tickets", json!({})))
    });
    let turn = app.user("an").chat().say(ask::TICKET);
    assert_eq!(turn["usage"]["model_calls"], 12);
    assert_has!(turn["reply"], "limit");
}

#[test]
fn reasoning_goes_back_within_its_loop_and_nowhere_else() {
    let app = TestApp::start(Model::Bedrock);
    app.bedrock().script([
        to("ticket").and_redacted_reasoning(),
        Reply::call("list_tickets", json!({})).and_redacted_reasoning(),
        Reply::text("You have no tickets."),
    ]);
    let mut chat = app.user("an").chat();
    chat.say("Anything open?").expect_no_write();
    chat.say(ask::LEAVE).expect_no_write();

    let requests = app.bedrock().requests();
    assert_ne!(requests[0].model, requests[1].model);
    // The server has checked their signatures, so the one pair that came back is unchanged.
    let blocks: Vec<_> =
        requests.iter().map(|sent| sent.raw.matches("reasoningContent").count()).collect();
    assert_eq!(blocks, [0, 0, 2, 0, 0]);
}

#[test]
fn a_blocked_message_does_not_spoil_the_next() {
    let guardrail = "[guardrail]\nid = \"abc123\"\nversion = \"1\"";
    let app = TestApp::builder(Model::Bedrock).config(guardrail).start();
    app.bedrock().block("forbiddenword");
    let mut chat = app.user("an").chat();

    assert_has!(chat.say("Tell me about forbiddenword")["reply"], "cannot help");
    let next = chat.say(ask::LEAVE).expect("done");

    assert_eq!(next["citations"][0]["source"], "people/leave.md");
    let requests = app.bedrock().requests();
    let holding_it = requests.iter().filter(|request| request.raw.contains("forbiddenword"));
    let operations: Vec<_> = holding_it.map(|request| request.operation).collect();
    assert_eq!(operations, [Operation::ApplyGuardrail]);
}

fn done() -> Value {
    json!({"outcome": "done", "reason": ""})
}

#[test]
fn an_answer_that_the_model_hides_beside_its_call_is_asked_for_again() {
    let app = TestApp::start(Model::Bedrock);
    let answer = "You have no tickets at the moment. ".repeat(6);
    let hidden = || Reply::text(&answer).and_call("complete_or_escalate", done());
    let mut chat = app.user("an").chat();

    app.bedrock().script([to("ticket"), hidden(), Reply::text(&answer)]);
    assert_eq!(chat.say("Anything open?").text("reply"), answer.trim());

    // Also where the task has spoken before.
    app.bedrock().script([to("ticket"), Reply::text("Whose?"), hidden(), Reply::text(&answer)]);
    chat.say("Anything open?");
    assert_eq!(chat.say("mine").text("reply"), answer.trim());
}

#[test]
fn a_model_with_nothing_to_say_is_asked_only_once_and_not_after_thanks() {
    let app = TestApp::start(Model::Bedrock);
    let silent = || Reply::call("complete_or_escalate", done());
    let mut chat = app.user("an").chat();

    app.bedrock().script([to("ticket"), silent(), silent()]);
    assert_eq!(chat.say("Anything open?").expect("done")["usage"]["model_calls"], 3);

    app.bedrock().script([to("it"), Reply::text("Restart it. Did that help?"), silent()]);
    chat.say(ask::VPN);
    assert_eq!(chat.say("that worked, thanks").expect("done")["usage"]["model_calls"], 1);
}

#[test]
fn a_question_about_a_card_is_answered_in_an_argument() {
    let app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat();
    let shown = chat.say(ask::TICKET).expect("needs_confirmation");
    let (mut leaving, answer) = (done(), "The help desk reads it within a day. ".repeat(6));
    leaving["answer"] = answer.trim().into();
    let again = Reply::call("create_ticket", shown["pending"][0]["arguments"].clone());
    app.bedrock().script([again.and_call("complete_or_escalate", leaving)]);

    let asked = chat.say("who will read this?").expect("needs_confirmation");

    assert_has!(asked["reply"], answer.trim());
    chat.approve(&asked).receipt();
}

#[test]
fn no_reply_shows_an_agents_tag_or_a_number_without_a_source() {
    let app = TestApp::start(Model::Bedrock);
    let mut chat = app.user("an").chat();
    for (message, written, shown) in [
        ("Anything open?", "[faq] You have none [1].", "You have none."),
        ("Anything open?", "[Ticket]: [primary] Không có phiếu nào[2][3].", "Không có phiếu nào."),
        ("Any on the printer [2]?", "None on the printer [2].", "None on the printer [2]."),
    ] {
        app.bedrock().script([to("ticket"), Reply::text(written)]);
        assert_eq!(chat.say(message)["reply"], shown);
    }
}
