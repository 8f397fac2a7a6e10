//! The engine's request as the body of a chat completion.

use aws_smithy_types::base64;
use frontdesk_core::ports::{Block, Image, Message, ModelRequest, Role, ToolSpec};
use serde_json::{Value, json};

/// Without the output limit, whose name differs between servers.
pub(super) fn body(model: &str, request: &ModelRequest, stream: bool) -> Value {
    // Many chat templates allow a single system message.
    let system = format!("{}\n\n{}", request.instructions, request.situation);
    let mut messages = vec![json!({"role": "system", "content": system})];
    for (place, message) in request.messages_for(model).iter().enumerate() {
        let images = if request.image_place() == Some(place) { &request.images[..] } else { &[] };
        messages.extend(encode(message, images));
    }
    let tools: Vec<Value> = request.tools.iter().map(tool).collect();
    let mut body = json!({"model": model, "messages": messages, "tools": tools, "stream": stream});
    if stream {
        body["stream_options"] = json!({"include_usage": true});
    }
    body
}

/// Each tool result is a message of its own.
fn encode(message: &Message, images: &[Image]) -> Vec<Value> {
    let (mut texts, mut calls, mut encoded) = (Vec::new(), Vec::new(), Vec::new());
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
            Block::Reasoning(_) => {}
        }
    }
    let role = if message.role == Role::User { "user" } else { "assistant" };
    // A string even when empty: some templates fail on null, or on a list of parts.
    let content = texts.join("\n\n");
    if !calls.is_empty() {
        encoded.push(json!({"role": role, "content": content, "tool_calls": calls}));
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
