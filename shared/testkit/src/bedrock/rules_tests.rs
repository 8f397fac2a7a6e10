//! Other suites rely on the rules to catch a bad request, so each rule is shown to fire.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{message, rules};
use crate::reply::Reply;
use crate::request::{Operation, Request};

const SONNET: &str = "global.anthropic.claude-sonnet-5-5";

fn request(model: &str, body: &Value) -> Request {
    Request::new(Operation::Converse, model.into(), body.to_string())
}

/// The second request of a tool loop.
fn tool_loop() -> Value {
    let tool = json!({"name": "list", "description": "Lists", "inputSchema": {"json": {"type": "object"}}});
    let mut body = json!({
        "system": [{"text": "Help"}, {"cachePoint": {"type": "default"}}],
        "messages": [{"role": "user", "content": [{"text": "Hello"}]}],
        "toolConfig": {"tools": [{"toolSpec": tool}]},
        "inferenceConfig": {},
    });
    let answer = message::body(
        &request(SONNET, &body),
        &Reply::call("list", json!({})),
        &mut HashSet::new(),
    );
    let call = &answer["output"]["message"];
    let result =
        json!({"toolUseId": call["content"][1]["toolUse"]["toolUseId"], "content": [{"json": {}}]});
    body["messages"] =
        json!([body["messages"][0], call, {"role": "user", "content": [{"toolResult": result}]}]);
    body
}

#[test]
fn accept_an_unchanged_tool_loop_only_for_its_own_model() {
    assert_eq!(rules::check(&request(SONNET, &tool_loop())), Ok(()));
    let other = rules::check(&request("global.anthropic.claude-haiku-5-5", &tool_loop()));
    assert!(other.unwrap_err().contains("invalid signature"));
}

#[test]
fn refuse_each_break_of_a_rule() {
    let valid = tool_loop();
    let (messages, tools) = (&valid["messages"], &valid["toolConfig"]["tools"]);
    let (call, result) = (&messages[1]["content"][1], &messages[2]["content"][0]);
    let (help, point) = (&valid["system"][0], &valid["system"][1]);
    for (pointer, value, rule) in [
        ("/messages", json!([]), "must not be empty"),
        ("/messages", json!([messages[0], messages[0]]), "alternate"),
        ("/messages", json!([messages[0], messages[1]]), "no prefill"),
        ("/messages/0/content", json!([]), "content is empty"),
        ("/messages/0/content/0/text", json!(" \n"), "blank"),
        ("/system/0/text", json!(""), "blank"),
        ("/messages/2/content", json!([{"text": "Hi"}]), "needs one toolResult"),
        ("/messages/2/content", json!([result, result]), "needs one toolResult"),
        ("/messages/2/content", json!([result, {"text": "Hi"}]), "cannot share"),
        ("/messages/2/content/0/toolResult/content/0/json", json!([]), "must be an object"),
        ("/messages/1/content/1/toolUse/input", json!(null), "must be an object"),
        ("/messages/1/content/1/toolUse/name", json!("invalid tool"), "name must match"),
        ("/messages/1/content/1/toolUse/toolUseId", json!("a b"), "malformed"),
        ("/toolConfig/tools", json!([]), "must hold a tool"),
        ("/toolConfig/tools", json!([tools[0], tools[0]]), "used twice"),
        ("/toolConfig/tools/0/toolSpec/inputSchema/json/type", json!("array"), "must be object"),
        (
            "/toolConfig/tools/0/toolSpec/inputSchema/json",
            json!({"type": "object", "properties": {"$top": {}}}),
            "property keys",
        ),
        ("/toolConfig", json!({"tools": tools, "toolChoice": {"any": {}}}), "cannot be forced"),
        ("/inferenceConfig", json!({"temperature": 0}), "no temperature"),
        ("/system", json!([point, help]), "must follow content"),
        (
            "/system",
            json!([help, point, help, point, help, point, help, point, help, point]),
            "at most 4",
        ),
        ("/system/0/text", json!("Edited"), "invalid signature"),
        ("/toolConfig/tools/0/toolSpec/description", json!("Edited"), "invalid signature"),
        ("/messages/0/content/0/text", json!("Edited"), "invalid signature"),
        (
            "/messages/1/content/0/reasoningContent/reasoningText/text",
            json!(""),
            "invalid signature",
        ),
        ("/messages/1/content", json!([call]), "with its thinking block"),
    ] {
        let mut body = valid.clone();
        *body.pointer_mut(pointer).unwrap() = value;
        let refusal = rules::check(&request(SONNET, &body)).expect_err(rule);
        assert!(refusal.contains(rule), "{pointer}: {refusal}");
    }
    let without_tools = rules::check(&request(SONNET, &json!({"messages": messages})));
    assert!(without_tools.unwrap_err().starts_with("toolConfig: is required"));
}
