//! A reply as the body of a Converse response.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::signature::{CALL_PREFIX, digest, sign};
use crate::reply::{Part, Reply, tokens};
use crate::request::{Request, items};

const THOUGHT: &str = "Working out what the loopback model should say.";
/// "A sentence or two", which is as much as Sonnet 5.5 shows beside a tool call.
const SHOWN_BESIDE_A_CALL: usize = 160;

pub(super) fn body(request: &Request, reply: &Reply, cache: &mut HashSet<u64>) -> Value {
    let earlier = request.messages().len();
    let signature = sign(request, earlier, THOUGHT);
    let reasoning = json!({"reasoningText": {"text": THOUGHT, "signature": signature}});
    let mut content = vec![json!({"reasoningContent": reasoning})];
    let calls = reply.parts.iter().any(|part| matches!(part, Part::Call { .. }));
    let hides = calls && request.model.ends_with("sonnet-5-5");
    content.extend(reply.parts.iter().enumerate().map(|(at, part)| match part {
        Part::Text(text) if hides && text.len() > SHOWN_BESIDE_A_CALL => {
            let hidden = json!({"text": "", "signature": sign(request, earlier, "")});
            json!({"reasoningContent": {"reasoningText": hidden}})
        }
        Part::Text(text) => json!({"text": text}),
        Part::Call { name, input } => {
            // Taken from the request, so that a repeated run gets the same ids.
            let id = format!("{CALL_PREFIX}{signature}{at}");
            json!({"toolUse": {"toolUseId": id, "name": name, "input": input}})
        }
        Part::Redacted => {
            json!({"reasoningContent": {"redactedContent": sign(request, earlier, "")}})
        }
    }));
    let content = Value::from(content);
    json!({
        "usage": usage(request, &content, cache),
        "output": {"message": {"role": "assistant", "content": content}},
        "stopReason": reply.stop_reason(),
        "metrics": {"latencyMs": 1},
    })
}

/// The tools and the system prompt up to a cache point are written once, and read from then on.
fn usage(request: &Request, content: &Value, cache: &mut HashSet<u64>) -> Value {
    let (all, output) = (tokens(request.raw.len()), tokens(content.to_string().len()));
    let system = items(&request.body["system"]);
    let (mut read, mut written) = (0, 0);
    if let Some(point) = system.iter().position(|block| block.get("cachePoint").is_some()) {
        let prefix = json!([request.body["toolConfig"], system[..point]]);
        let is_new = cache.insert(digest(&json!([request.model, prefix])));
        *(if is_new { &mut written } else { &mut read }) = tokens(prefix.to_string().len());
    }
    json!({
        "inputTokens": all.saturating_sub(read + written),
        "outputTokens": output,
        "totalTokens": all + output,
        "cacheReadInputTokens": read,
        "cacheWriteInputTokens": written,
    })
}
