//! A request as a loopback server received it.

use serde::Serialize;
use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Operation {
    Converse,
    ConverseStream,
    InvokeModel,
    ApplyGuardrail,
}

#[derive(Debug, Clone, Serialize)]
pub struct Request {
    pub operation: Operation,
    /// For ApplyGuardrail, the guardrail's id.
    pub model: String,
    /// An OpenAI request is translated to the shape of Converse. Null if it was not JSON.
    pub body: Value,
    /// The body as it was sent.
    #[serde(skip)]
    pub raw: String,
}

impl Request {
    pub(crate) fn new(operation: Operation, model: String, raw: String) -> Self {
        Self { operation, model, body: serde_json::from_str(&raw).unwrap_or_default(), raw }
    }

    /// The built-in agent that is asking, told from its tools. Otherwise `custom`, or empty for a
    /// request without tools.
    pub fn agent(&self) -> &'static str {
        let tools = self.tools();
        let signs = [
            ("create_ticket", "ticket"),
            ("book_room", "booking"),
            ("search_web", "it"),
            ("search_policies", "faq"),
            ("complete_or_escalate", "custom"),
        ];
        match signs.into_iter().find(|(tool, _)| tools.contains(tool)) {
            Some((_, agent)) => agent,
            None if tools.is_empty() => "",
            None if tools[0].starts_with("assess_") => "triage",
            None => "primary",
        }
    }

    /// The names of the tools on offer.
    pub fn tools(&self) -> Vec<&str> {
        let tools = items(&self.body["toolConfig"]["tools"]);
        tools.iter().filter_map(|tool| tool["toolSpec"]["name"].as_str()).collect()
    }

    pub fn system(&self) -> String {
        texts(&self.body["system"])
    }

    pub fn messages(&self) -> &[Value] {
        items(&self.body["messages"])
    }

    /// The tool results in the last message.
    pub fn results(&self) -> Vec<Value> {
        let blocks = self.messages().last().map(|message| items(&message["content"]));
        blocks.unwrap_or_default().iter().filter_map(result_in).collect()
    }
}

/// What a toolResult block carries, whether as JSON or as text.
pub(crate) fn result_in(block: &Value) -> Option<Value> {
    let content = block.pointer("/toolResult/content/0")?;
    content.get("json").cloned().or_else(|| serde_json::from_str(text(&content["text"])).ok())
}

pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn texts(blocks: &Value) -> String {
    items(blocks).iter().filter_map(|block| block["text"].as_str()).collect::<Vec<_>>().join("\n")
}
