//! Signs reasoning as Claude 5.5 does: for one model, system prompt, tool list and history.
//!
//! Every model here reasons before every answer, so that each test exercises the strictest case.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value, json};

use super::rules::require;
use crate::request::{Request, items, text};

/// Marks the tool calls that this server made, whose reasoning must come back with them.
pub(super) const CALL_PREFIX: &str = "tooluse_";

pub(super) fn digest(value: &Value) -> u64 {
    let mut value = value.clone();
    value.sort_all_objects();
    let mut hasher = DefaultHasher::new();
    value.to_string().hash(&mut hasher);
    hasher.finish()
}

/// For a `thought` that follows the first `earlier` messages.
pub(super) fn sign(request: &Request, earlier: usize, thought: &str) -> String {
    let content = |blocks: &Value| -> Vec<Value> {
        items(blocks).iter().filter(|block| block.get("cachePoint").is_none()).cloned().collect()
    };
    let history: Vec<_> =
        request.messages()[..earlier].iter().map(|m| content(&m["content"])).collect();
    let (system, tools) = (&request.body["system"], &request.body["toolConfig"]["tools"]);
    let bound = json!([request.model, content(system), content(tools), history, thought]);
    // Sixteen hexadecimal digits are valid base 64 too, as redacted content has to be.
    format!("{:016x}", digest(&bound))
}

pub(super) fn check(request: &Request) -> Result<(), String> {
    for (at, message) in request.messages().iter().enumerate() {
        let blocks = items(&message["content"]);
        for (index, block) in blocks.iter().enumerate() {
            let Some(reasoning) = block.get("reasoningContent") else { continue };
            let signed = &reasoning["reasoningText"];
            let given = reasoning.get("redactedContent").unwrap_or(&signed["signature"]);
            let valid = *given == sign(request, at, text(&signed["text"]));
            let place = format!("messages.{at}.content.{index}");
            require(valid, &place, "invalid signature in thinking block")?;
        }
        let ours = blocks.iter().any(|b| text(&b["toolUse"]["toolUseId"]).starts_with(CALL_PREFIX));
        let reasoned = blocks.first().is_some_and(|block| block.get("reasoningContent").is_some());
        let place = format!("messages.{at}.content.0");
        require(!ours || reasoned, &place, "a tool call must come back with its thinking block")?;
    }
    Ok(())
}
