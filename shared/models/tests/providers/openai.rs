//! The OpenAI-compatible provider. `quirks` has what is peculiar to one server.

use std::sync::Arc;

use frontdesk_core::attachment::FileKind;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Image, Model, ModelError, ModelRequest, Stop};
use frontdesk_models::{OpenAiEndpoint, SetupError};
use frontdesk_testkit::{Fault, OpenAi, Operation, Reply};
use serde_json::{Value, json};

use crate::fixture::*;

pub(crate) fn openai(adjust: impl FnOnce(&mut Config)) -> (OpenAi, Arc<dyn Model>) {
    serving("qwen", adjust)
}

pub(crate) fn serving(id: &str, adjust: impl FnOnce(&mut Config)) -> (OpenAi, Arc<dyn Model>) {
    let server = OpenAi::start();
    let endpoint = OpenAiEndpoint { base_url: Some(server.url()), key: None, model: id.into() };
    (server, Arc::new(endpoint.chain(&wiring(adjust)).unwrap()))
}

fn events(deltas: &[Value]) -> Reply {
    let event = |delta| format!("data: {}\r\n\r\n", json!({"choices": [{"delta": delta}]}));
    let body = format!(
        ": ping\r\n\r\n{}data: [DONE]\r\n\r\n",
        String::from_iter(deltas.iter().map(event))
    );
    Reply::raw(200, "text/event-stream; charset=utf-8", body)
}

#[tokio::test]
async fn carry_a_tool_loop_with_and_without_streaming() {
    let (server, model) = openai(no_fallback);
    for agent in ["primary", "ticket"] {
        let input = json!({"content": "Chuột hỏng"});
        server.script([
            Reply::call("a", input.clone()).and_call("b", json!({})),
            Reply::text("Done"),
        ]);
        let first = ask(&model, agent).await.unwrap();
        let inputs: Vec<_> = first.calls().map(|call| &call.input).collect();
        assert_eq!(inputs, [&input, &json!({})]);
        assert!(first.usage.input_tokens > 0 && first.usage.output_tokens > 0);

        let second = model.respond(&continued(request(agent), &first), &|_| {}).await.unwrap();
        assert_eq!((second.text().as_str(), second.model.as_str()), ("Done", "qwen"));
        assert_eq!(server.requests().pop().unwrap().results().len(), 2);
    }
}

#[tokio::test]
async fn keep_thoughts_out_of_drafts_and_replies() {
    let (server, model) = openai(no_fallback);
    let pieces =
        ["<th", "ink>A mouse</think>\n", "Which ", "one?"].map(|piece| json!({"content": piece}));
    server.script([events(
        &[&[json!({"reasoning_content": "Hm", "content": null})], &pieces[..]].concat(),
    )]);
    let (response, drafts) = watch(&model).await;
    assert_eq!(drafts, ["", "", "Which ", "Which one?"]);
    assert_eq!(response.text(), "Which one?");
}

#[tokio::test]
async fn read_tool_calls_however_the_server_splits_them() {
    let piece = |index: Option<u8>, id: &str, name: &str, arguments: Value| {
        let function = json!({"name": name, "arguments": arguments});
        json!({"tool_calls": [{"index": index, "id": id, "function": function}]})
    };
    let (one, two) = (json!(r#"{"n":1}"#), json!(r#"{"n":2}"#));
    let (head, zero) = (|| json!(r#"{"n":"#), Some(0));
    let (server, model) = openai(no_fallback);
    for (habit, deltas) in [
        ("one index", vec![piece(zero, "x", "a", one.clone()), piece(zero, "y", "a", two.clone())]),
        ("no index or id", vec![piece(None, "", "a", one), piece(None, "", "a", two.clone())]),
        (
            "objects",
            vec![piece(zero, "x", "a", json!({"n": 1})), piece(Some(1), "y", "a", json!({"n": 2}))],
        ),
        (
            "interleaved, with the id and name repeated",
            vec![
                piece(zero, "x", "a", head()),
                piece(Some(1), "y", "a", two),
                piece(zero, "x", "a", json!("1}")),
            ],
        ),
    ] {
        server.script([events(&deltas)]);
        let response = ask(&model, "ticket").await.unwrap();
        let read: Vec<_> =
            response.calls().map(|call| format!("{} {}", call.name, call.input)).collect();
        assert_eq!(read, [r#"a {"n":1}"#, r#"a {"n":2}"#], "{habit}");
    }
}

#[tokio::test]
async fn run_no_call_from_an_unfinished_reply() {
    let (server, model) = openai(no_fallback);
    for (reply, stop) in [
        (Reply::call("a", json!({})).stopped_by("max_tokens"), Stop::CutShort),
        (Reply::call("a", json!({})).stopped_by("malformed_tool_use"), Stop::Malformed),
        (Reply::call("a", json!("{")), Stop::Malformed),
    ] {
        server.script([reply]);
        let response = ask(&model, "ticket").await.unwrap();
        assert_eq!((response.stop, response.calls().count()), (stop, 0));
    }
    server.answer_with(|_| Some(Reply::call("a", json!({}))));
    for fault in [Fault::BreakStream, Fault::CutStream] {
        server.inject(fault.times(3));
        assert!(
            matches!(ask(&model, "ticket").await, Err(ModelError::Unavailable(_))),
            "{fault:?}"
        );
    }
}

#[tokio::test]
async fn give_up_what_the_server_objects_to() {
    let (server, model) = openai(no_fallback);
    server.inject(Fault::NoStreaming);
    let objection = "'max_tokens' is not supported. Use 'max_completion_tokens' instead.";
    server.script([Reply::raw(400, "text/plain", objection), Reply::text("Hello")]);
    assert_eq!(ask(&model, "ticket").await.unwrap().text(), "Hello");
    let last = server.requests().pop().unwrap();
    assert_eq!(last.operation, Operation::Converse);
    assert!(last.raw.contains("max_completion_tokens"));
}

#[tokio::test]
async fn say_what_to_change() {
    let (server, model) = openai(no_fallback);
    for (status, complaint, advice) in [
        (401, "Incorrect key sk-secret", "OPENAI_API_KEY"),
        (404, "model 'qwen' not found", "OPENAI_MODEL"),
        (500, "tools param requires --jinja flag", "start llama-server with --jinja"),
        (400, "requires --enable-auto-tool-choice", "--tool-call-parser"),
        (400, "the request exceeds the available context size", "context window"),
    ] {
        server.script([Reply::raw(status, "text/plain", complaint)]);
        let error = ask(&model, "ticket").await.unwrap_err().to_string();
        assert!(
            error.starts_with("model qwen cannot be used") && error.contains(advice),
            "{error}"
        );
        assert!(!error.contains("sk-secret"));
    }
}

#[tokio::test]
async fn fall_back_to_the_offline_model_and_never_to_a_bedrock_id() {
    let (server, model) = openai(|_| {});
    server.inject(Fault::Unavailable);
    let response = ask(&model, "ticket").await.unwrap();
    assert_eq!((response.model.as_str(), response.degraded), ("offline", true));
    assert_eq!(Vec::from_iter(server.requests().into_iter().map(|sent| sent.model)), ["qwen"; 3]);
}

#[tokio::test]
async fn send_nothing_anywhere_without_an_address() {
    let endpoint = OpenAiEndpoint { base_url: None, key: Some("key".into()), model: "qwen".into() };
    assert_eq!(endpoint.chain(&wiring(|_| {})).err(), Some(SetupError::BadBaseUrl));
}

#[tokio::test]
async fn send_images_with_the_users_message_until_the_server_shows_that_it_takes_none() {
    let image = Image { kind: FileKind::Png, bytes: b"png"[..].into() };
    let refusal = |status| {
        Reply::raw(
            status,
            "application/json",
            r#"{"error": {"message": "image input is not supported"}}"#,
        )
    };
    for refusals in [vec![], vec![refusal(400)], vec![refusal(500), refusal(500), refusal(500)]] {
        let ((server, model), takes_images) = (openai(no_fallback), refusals.is_empty());
        server.script(
            [Reply::call("a", json!({}))].into_iter().chain(refusals).chain([Reply::text("Seen")]),
        );
        let shown = ModelRequest { images: vec![image.clone()], ..request("ticket") };
        let first = model.respond(&shown, &|_| {}).await.unwrap();

        let second = model.respond(&continued(shown, &first), &|_| {}).await.unwrap();

        let last: serde_json::Value = server.requests().pop().unwrap().raw.parse().unwrap();
        let mut messages = last["messages"].as_array().unwrap().iter();
        let asked = messages.rfind(|message| message["role"] == "user").unwrap();
        let url = &asked["content"][0]["image_url"]["url"];
        assert_eq!(
            (second.text().as_str(), url == "data:image/png;base64,cG5n"),
            ("Seen", takes_images)
        );
        assert_eq!(last["messages"][0].to_string().contains("cannot see"), !takes_images);
    }
}
