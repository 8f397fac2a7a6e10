//! OpenAI-compatible servers that each want, or give, something of their own.

use frontdesk_core::ports::{Block, Stop};
use frontdesk_testkit::Reply;
use serde_json::{Value, json};

use crate::fixture::*;
use crate::logs;
use crate::openai::serving;

#[tokio::test]
async fn carry_a_tool_loop_on_each_server_whatever_its_deployment_is_called() {
    let models =
        ["gpt-5.6", "gpt-5-chat", "gemini-3", "deepseek-v4", "mistral", "qwen3-thinking", "vllm"];
    for id in models.into_iter().flat_map(|id| [id.to_owned(), format!("acme-{id}")]) {
        let (server, model) = serving(&id, no_fallback);
        for agent in ["primary", "ticket"] {
            server.script([
                Reply::call("a", json!({})).and_call("b", json!({})),
                Reply::text("Xong"),
            ]);
            let first = ask(&model, agent).await.unwrap();
            assert_eq!((first.text().as_str(), first.calls().count()), ("", 2), "{id}");

            let second = model.respond(&continued(request(agent), &first), &|_| {}).await;
            assert_eq!(second.map(|it| it.text()), Ok("Xong".into()), "{id} for {agent}");
        }
    }
}

#[tokio::test]
async fn send_effort_to_a_model_that_thinks_and_ask_only_once_what_it_takes() {
    for (id, efforts) in [
        ("openai/gpt-oss-20b", json!(["low", "low"])),
        ("gpt-5.6", json!(["low", "none", "none"])),
        ("gpt-5-chat", json!(["low", null, null])),
        ("llama-4", json!([null, null])),
    ] {
        let (server, model) = serving(id, no_fallback);
        ask(&model, "ticket").await.unwrap();
        ask(&model, "ticket").await.unwrap();
        let sent = server.requests().into_iter().map(|it| it.raw.parse::<Value>().unwrap());
        assert_eq!(
            Value::from_iter(sent.map(|it| it["reasoning_effort"].clone())),
            efforts,
            "{id}"
        );
    }
}

#[tokio::test]
async fn show_no_draft_of_thoughts_that_lack_their_opening_tag() {
    let (server, model) = serving("qwen3-thinking", no_fallback);
    for _ in 0..2 {
        server.script([Reply::text("Which mouse is it, then?")]);
        let (response, drafts) = watch(&model).await;
        assert_eq!(drafts.last(), Some(&response.text()));
        assert!(
            drafts.iter().all(|draft| "Which mouse is it, then?".starts_with(draft)),
            "{drafts:?}"
        );
    }
}

#[tokio::test]
async fn let_no_fallback_answer_what_azure_has_blocked() {
    let (server, model) = serving("azure", |_| {});
    let mut asked = request("ticket");
    asked.messages[0].blocks = vec![Block::Text("forbiddenword".into())];
    let prompt = model.respond(&asked, &|_| {}).await.unwrap();
    server.script([Reply::text("Well").stopped_by("content_filtered")]);
    let reply = ask(&model, "ticket").await.unwrap();

    for response in [prompt, reply] {
        assert_eq!((response.stop, response.degraded), (Stop::Blocked, false));
    }
}

#[tokio::test]
async fn fall_back_from_a_models_own_refusal() {
    let (server, model) = serving("gpt-4.1", |_| {});
    let choice = json!({"message": {"content": null, "refusal": "No."}, "finish_reason": "stop"});
    server.script([Reply::raw(200, "application/json", json!({"choices": [choice]}).to_string())]);
    assert_eq!(ask(&model, "primary").await.unwrap().model, "offline");
}

#[tokio::test]
async fn log_an_errors_code_and_parameter_and_not_its_words() {
    let (server, model) = serving("gpt-4.1", |_| {});
    let error =
        json!({"code": "invalid_value", "param": "tools[0].function", "message": "My mouse broke"});
    for body in [json!({"error": error}), json!([{"error": error}]), error] {
        server.script([Reply::raw(400, "application/json", body.to_string())]);
        let (_, log) = logs::during(ask(&model, "ticket")).await;
        assert!(log.contains("code invalid_value, parameter tools[0].function"), "{log}");
        assert!(!log.contains("mouse"));
    }
}
