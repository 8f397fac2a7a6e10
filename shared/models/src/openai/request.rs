//! The engine's request as the body of a chat completion.

use aws_smithy_types::base64;
use frontdesk_core::ports::{Block, Image, Message, ModelRequest, Reasoning, Role, ToolSpec};
use serde_json::{Value, json};

use super::dialect::Dialect;
use crate::reply::worth_streaming;

pub(super) fn body(model: &str, request: &ModelRequest, dialect: &Dialect) -> Value {
    // Many chat templates allow a single system message.
    let system = format!("{}\n\n{}", request.instructions, request.situation);
    let mut messages = vec![json!({"role": "system", "content": system})];
    for (place, message) in request.messages_for(model).iter().enumerate() {
        let images = if request.image_place() == Some(place) { &request.images[..] } else { &[] };
        messages.extend(encode(message, images));
    }
    for message in messages.iter_mut().filter(|_| dialect.always_reasons) {
        if message["role"] == "assistant" && message.get("reasoning_content").is_none() {
            message["reasoning_content"] = "".into();
        }
    }
    let stream = dialect.streams && worth_streaming(request);
    let tools: Vec<Value> = request.tools.iter().map(tool).collect();
    let mut body = json!({"model": model, "messages": messages, "tools": tools, "stream": stream});
    if stream {
        body["stream_options"] = json!({"include_usage": true});
    }
    if let Some(limit) = dialect.limit {
        body[dialect.limit_name] = limit.into();
    }
    if let Some(effort) = dialect.effort {
        body["reasoning_effort"] = effort.into();
    }
    body
}

/// Each tool result is a message of its own.
fn encode(message: &Message, images: &[Image]) -> Vec<Value> {
    let (mut texts, mut calls, mut encoded) = (Vec::new(), Vec::new(), Vec::new());
    let mut thoughts = None;
    for block in &message.blocks {
        match block {
            Block::Text(text) => texts.push(text.as_str()),
            Block::ToolCall(call) => calls.push(json!({
                "id": call.id,
                "type": "function",
                "function": {"name": call.name, "arguments": call.input.to_string()},
            })),
            Block::ToolResult(result) => encoded.push(json!({
                "role": "tool",
                "tool_call_id": result.call_id,
                "content": result.content.to_string(),
            })),
            Block::Reasoning(Reasoning::Text { signature: Some(extra), .. }) => {
                if let Some(call) = calls.last_mut() {
                    call["extra_content"] = extra.parse().unwrap_or_default();
                }
            }
            Block::Reasoning(Reasoning::Text { text, .. }) => thoughts = Some(text),
            Block::Reasoning(Reasoning::Redacted(_)) => {}
        }
    }
    let role = if message.role == Role::User { "user" } else { "assistant" };
    // A string even when empty: some templates fail on null, or on a list of parts.
    let content = texts.join("\n\n");
    if !calls.is_empty() {
        let mut calling = json!({"role": role, "content": content, "tool_calls": calls});
        if let Some(thoughts) = thoughts {
            calling["reasoning_content"] = thoughts.as_str().into();
        }
        encoded.push(calling);
    } else if !images.is_empty() {
        let parts = images.iter().map(|image| {
            let url =
                format!("data:{};base64,{}", image.kind.media_type(), base64::encode(&image.bytes));
            json!({"type": "image_url", "image_url": {"url": url}})
        });
        let parts = Vec::from_iter(parts.chain([json!({"type": "text", "text": content})]));
        encoded.push(json!({"role": role, "content": parts}));
    } else if !texts.is_empty() {
        encoded.push(json!({"role": role, "content": content}));
    }
    encoded
}

fn tool(spec: &ToolSpec) -> Value {
    let mut schema = spec.schema.clone();
    // Some templates and validators take `properties` for granted.
    if let Some(schema) = schema.as_object_mut() {
        schema.entry("properties").or_insert_with(|| json!({}));
    }
    json!({
        "type": "function",
        "function": {"name": spec.name, "description": spec.description, "parameters": schema},
    })
}
