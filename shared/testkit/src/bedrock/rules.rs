//! What Converse refuses with a ValidationException. Where models differ, the strictest counts.

use std::collections::BTreeSet;

use serde_json::Value;

use super::signature;
use crate::request::{Request, items, text};

type Checked = Result<(), String>;

pub(super) fn check(request: &Request) -> Checked {
    check_conversation(request)?;
    parameters(request)?;
    cache_points(request)?;
    signature::check(request)
}

/// The rules that do not depend on the model.
pub(crate) fn check_conversation(request: &Request) -> Checked {
    require(!request.messages().is_empty(), "messages", "must not be empty")?;
    for (at, block) in items(&request.body["system"]).iter().enumerate() {
        not_blank(block, &format!("system.{at}"))?;
    }
    tools(request)?;
    messages(request)
}

pub(super) fn require(holds: bool, place: &str, rule: &str) -> Checked {
    if holds { Ok(()) } else { Err(format!("{place}: {rule}")) }
}

fn not_blank(block: &Value, place: &str) -> Checked {
    require(block["text"].as_str().is_none_or(|t| !t.trim().is_empty()), place, "text is blank")
}

fn is_name(name: &Value, extra: &str) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c) || extra.contains(c);
    (1..=64).contains(&text(name).len()) && text(name).chars().all(allowed)
}

fn tools(request: &Request) -> Checked {
    let Some(config) = request.body.get("toolConfig") else { return Ok(()) };
    require(!request.tools().is_empty(), "toolConfig.tools", "must hold a tool")?;
    let mut names = BTreeSet::new();
    for (at, tool) in items(&config["tools"]).iter().enumerate() {
        let Some(spec) = tool.get("toolSpec") else { continue };
        let place = &format!("toolConfig.tools.{at}");
        require(is_name(&spec["name"], ""), place, "the name must match [a-zA-Z0-9_-]{1,64}")?;
        require(names.insert(text(&spec["name"])), place, "the name is used twice")?;
        require(spec["description"] != "", place, "the description is empty")?;
        let schema = &spec["inputSchema"]["json"];
        require(schema["type"] == "object", place, "the schema's type must be object")?;
        let combined = ["oneOf", "anyOf", "allOf"].iter().any(|key| schema.get(key).is_some());
        require(!combined, place, "the schema's root must not combine schemas")?;
        let mut arguments = schema["properties"].as_object().into_iter().flatten();
        let plain = arguments.all(|(name, _)| is_name(&name.as_str().into(), "."));
        require(plain, place, "property keys must match [a-zA-Z0-9_.-]{1,64}")?;
    }
    Ok(())
}

fn messages(request: &Request) -> Checked {
    let mut seen = BTreeSet::new();
    let mut unanswered: Vec<&str> = Vec::new();
    for (at, message) in request.messages().iter().enumerate() {
        let place = &format!("messages.{at}");
        let role = ["user", "assistant"][at % 2];
        require(message["role"] == role, place, "roles must start with user and alternate")?;
        let content = items(&message["content"]);
        require(!content.is_empty(), place, "the content is empty")?;
        for (index, block) in content.iter().enumerate() {
            self::block(block, role, &format!("{place}.content.{index}"))?;
        }
        let ids = |kind: &str| -> Vec<&str> {
            let mut ids: Vec<_> =
                content.iter().filter_map(|b| b[kind]["toolUseId"].as_str()).collect();
            ids.sort_unstable();
            ids
        };
        let (calls, results) = (ids("toolUse"), ids("toolResult"));
        require(results == unanswered, place, "each toolUse needs one toolResult, and no more")?;
        let mixed = !results.is_empty() && content.iter().any(|b| b.get("text").is_some());
        require(!mixed, place, "text and tool results cannot share a message")?;
        require(calls.iter().all(|id| seen.insert(*id)), place, "a toolUseId is used twice")?;
        unanswered = calls;
    }
    let configured = seen.is_empty() || request.body.get("toolConfig").is_some();
    require(configured, "toolConfig", "is required with toolUse and toolResult blocks")?;
    require(request.messages().len() % 2 == 1, "messages", "must end with the user: no prefill")
}

fn block(block: &Value, role: &str, place: &str) -> Checked {
    not_blank(block, place)?;
    let models_own = block.get("toolUse").or(block.get("reasoningContent")).is_some();
    require(!models_own || role == "assistant", place, "only the assistant has such blocks")?;
    if let Some(call) = block.get("toolUse") {
        require(is_name(&call["name"], ""), place, "the name must match [a-zA-Z0-9_-]{1,64}")?;
        require(is_name(&call["toolUseId"], ".:"), place, "the toolUseId is malformed")?;
        require(call["input"].is_object(), place, "the input must be an object")?;
    }
    if let Some(result) = block.get("toolResult") {
        require(!items(&result["content"]).is_empty(), place, "the result is empty")?;
        for part in items(&result["content"]) {
            not_blank(part, place)?;
            require(
                part.get("json").is_none_or(Value::is_object),
                place,
                "json must be an object",
            )?;
        }
    }
    Ok(())
}

fn is_claude_or_nova(model: &str) -> bool {
    model.contains("anthropic.claude") || model.contains("amazon.nova")
}

fn parameters(request: &Request) -> Checked {
    let (model, body) = (&request.model, &request.body);
    let has = |pointer| body.pointer(pointer).is_some();
    let claude_5_5 = model.ends_with("-5-5");
    let sampling = has("/inferenceConfig/temperature") || has("/inferenceConfig/topP");
    require(
        !(claude_5_5 && sampling),
        "inferenceConfig",
        "this model takes no temperature or topP",
    )?;
    require(
        model.ends_with("-5") || !has("/outputConfig/effort"),
        "outputConfig",
        "this model has no effort",
    )?;
    let limit = body["inferenceConfig"]["maxTokens"].as_i64();
    require(limit.is_none_or(|limit| limit > 0), "inferenceConfig", "maxTokens must be positive")?;
    let forced = has("/toolConfig/toolChoice/any") || has("/toolConfig/toolChoice/tool");
    let thinks = body["additionalModelRequestFields"]["thinking"]["type"] == "enabled";
    let unforceable = model.ends_with("sonnet-5-5") || (model.contains("-4-") && thinks);
    require(!(forced && unforceable), "toolConfig.toolChoice", "this model cannot be forced")?;
    let mut blocks = request.messages().iter().flat_map(|message| items(&message["content"]));
    let status = blocks.any(|block| block.pointer("/toolResult/status").is_some());
    require(!status || is_claude_or_nova(model), "messages", "this model takes no result status")
}

fn cache_points(request: &Request) -> Checked {
    let lists = [&request.body["system"], &request.body["toolConfig"]["tools"]];
    let mut count = 0;
    for list in lists.into_iter().chain(request.messages().iter().map(|m| &m["content"])) {
        let blocks = items(list);
        for (at, block) in blocks.iter().enumerate() {
            let Some(point) = block.get("cachePoint") else { continue };
            count += 1;
            require(is_claude_or_nova(&request.model), "cachePoint", "this model has no cache")?;
            let follows = at > 0 && blocks[at - 1].get("cachePoint").is_none();
            require(follows, "cachePoint", "must follow content")?;
            let ttl = point.get("ttl").is_none_or(|ttl| ttl == "5m" || ttl == "1h");
            require(ttl, "cachePoint", "the ttl must be 5m or 1h")?;
            let is_tool =
                |b: &Value| ["toolSpec", "toolUse", "toolResult"].iter().any(|k| !b[k].is_null());
            let beside_tools = request.model.contains("nova") && blocks.iter().any(is_tool);
            require(!beside_tools, "cachePoint", "Nova takes none beside tool blocks")?;
        }
    }
    require(count <= 4, "cachePoint", "at most 4 are allowed")
}
