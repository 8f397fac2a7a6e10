//! What sets one server apart from the rest, chosen by a word in the model's name. llama.cpp was
//! seen to do its part; the others are as their users report them.

use serde_json::{Value, json};

use crate::request::{items, text};

const SIGNATURE: &str = "c2lnbmVk";
const THOUGHTS: &str = "Working out what to say.";
const VLLM_WINDOW: u64 = 4_096;

/// The error that comes with a 400.
pub(super) fn objection(sent: &Value) -> Option<Value> {
    let is = |name| text(&sent["model"]).contains(name);
    let error = |code: &str, parameter: Option<&str>, message: &str| {
        Some(json!({"error": {"code": code, "param": parameter, "message": message}}))
    };
    let mut calling = items(&sent["messages"]).iter().filter(|it| it["tool_calls"].is_array());
    let is_signed = |message: &Value| {
        message["tool_calls"][0]["extra_content"]["google"]["thought_signature"] == SIGNATURE
    };
    if is("gpt-5.6") && sent["reasoning_effort"] != "none" {
        let message = "Function tools with reasoning_effort are not supported. Set reasoning_effort to 'none'.";
        error("unsupported_value", Some("reasoning_effort"), message)
    } else if is("gpt-5-chat") && sent.get("reasoning_effort").is_some() {
        error(
            "unknown_parameter",
            Some("reasoning_effort"),
            "Unrecognized argument: reasoning_effort",
        )
    } else if is("gemini-3") && !calling.clone().all(is_signed) {
        error("INVALID_ARGUMENT", None, "Function call is missing a thought_signature.")
    } else if is("deepseek-v4") && calling.any(|it| it["reasoning_content"] != THOUGHTS) {
        error("invalid_request_error", None, "The reasoning_content must be passed back.")
    } else if is("vllm") && sent["max_tokens"].as_u64() >= Some(VLLM_WINDOW) {
        error("BadRequestError", None, "This model's maximum context length is 4096 tokens.")
    } else if is("azure") && sent["messages"].to_string().contains("forbiddenword") {
        error("content_filter", Some("prompt"), "The prompt triggered the content policy.")
    } else {
        None
    }
}

/// Whether its chat template leaves the tools out, so that the model never sees them.
pub(super) fn ignores_tools(model: &str) -> bool {
    model.contains("no-tools")
}

/// Puts a whole message in the form that this model gives.
pub(super) fn reshape(model: &str, message: &mut Value) {
    if let Some(call) = message["tool_calls"].get_mut(0).filter(|_| model.contains("gemini-3")) {
        call["extra_content"] = json!({"google": {"thought_signature": SIGNATURE}});
    } else if model.contains("deepseek-v4") {
        message["reasoning_content"] = THOUGHTS.into();
    } else if model.contains("qwen3-thinking") {
        message["content"] =
            format!("{THOUGHTS}\n</think>\n\n{}", text(&message["content"])).into();
    }
}

/// Some text of a message, or of a stream.
pub(super) fn content(model: &str, words: &str) -> Value {
    let thinking = json!({"type": "thinking", "thinking": [{"type": "text", "text": THOUGHTS}]});
    match model.contains("mistral") {
        true => json!([thinking, {"type": "text", "text": words}]),
        false => words.into(),
    }
}

/// What llama.cpp cannot make a grammar of, and OpenAI's rule for lists. Every server here refuses both.
pub(super) fn check_schema(schema: &Value) -> Result<(), String> {
    let pattern = schema["pattern"].as_str();
    if schema.is_boolean() {
        return Err("a schema is a bare true or false".into());
    } else if pattern.is_some_and(|it| !it.starts_with('^') || !it.ends_with('$')) {
        return Err("a pattern is not anchored at both ends".into());
    } else if schema["type"] == "array" && schema.get("items").is_none() {
        return Err("a list has no items".into());
    }
    let named = ["properties", "$defs"].into_iter().filter_map(|key| schema[key].as_object());
    let listed = ["anyOf", "oneOf", "allOf"].into_iter().flat_map(|key| items(&schema[key]));
    let mut below = named.flat_map(|all| all.values()).chain(listed).chain(schema.get("items"));
    below.try_for_each(check_schema)
}
