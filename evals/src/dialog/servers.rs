//! The MCP servers of a dialog: mocks from its file, or the example shop's real tools in process.

use std::collections::BTreeMap;
use std::sync::Mutex;

use async_trait::async_trait;
use frontdesk_core::ports::{
    CallError, OutsideCall, OutsideResult, ToolServers, ToolSpec, Unavailable,
};
use frontdesk_core::testing::lock;
use serde::Deserialize;
use serde_json::{Value, json};
use shop::Shop;

use super::cast::{USER_PREFIX, rewrite};
use super::format::{Dialog, Example};

const SHOP: &str = "shop";

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MockTool {
    #[serde(default)]
    description: String,
    schema: Option<Value>,
    /// One for each call. The last one is given again.
    answers: Vec<Answer>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Answer {
    Result(Value),
    Error(String),
    /// The call does not reach the tool.
    NotSent,
    /// The tool gets the call, and its answer is lost.
    Unanswered,
}

pub(super) struct Servers {
    mocks: Mutex<BTreeMap<String, BTreeMap<String, MockTool>>>,
    shop: Option<Mutex<Shop>>,
    /// The writes that arrived, each with its idempotency key.
    writes: Mutex<Vec<(String, Value)>>,
}

impl Servers {
    pub(super) fn new(dialog: &Dialog) -> Self {
        Self {
            mocks: dialog.servers.clone().into(),
            shop: (dialog.example == Some(Example::Shop)).then(Mutex::default),
            writes: Mutex::default(),
        }
    }

    /// Users go by their names, and keys as `$KEY1`, `$KEY2` and so on.
    pub(super) fn sent(&self) -> Vec<Value> {
        let writes = lock(&self.writes);
        let mut keys: Vec<&String> = writes.iter().map(|(key, _)| key).collect();
        keys.dedup();
        let mut alias = |text: &str| match keys.iter().position(|key| *key == text) {
            Some(at) => format!("$KEY{}", at + 1),
            None => text.replace(USER_PREFIX, ""),
        };
        writes.iter().map(|(_, write)| rewrite(write, &mut alias)).collect()
    }

    fn answer(&self, call: &OutsideCall<'_>) -> Option<Answer> {
        if let Some(shop) = self.shop.as_ref().filter(|_| call.server == SHOP) {
            return Some(
                lock(shop)
                    .call(call.tool, call.arguments.clone())
                    .map_or_else(Answer::Error, Answer::Result),
            );
        }
        let mut mocks = lock(&self.mocks);
        let answers = &mut mocks.get_mut(call.server)?.get_mut(call.tool)?.answers;
        if answers.len() > 1 { Some(answers.remove(0)) } else { answers.first().cloned() }
    }
}

#[async_trait]
impl ToolServers for Servers {
    async fn tools(&self, server: &str) -> Result<Vec<ToolSpec>, Unavailable> {
        if self.shop.is_some() && server == SHOP {
            let spec = |tool: Value| {
                let [name, description] = ["name", "description"]
                    .map(|key| tool[key].as_str().unwrap_or_default().into());
                ToolSpec { name, description, schema: tool["inputSchema"].clone() }
            };
            return Ok(shop::tools().into_iter().map(spec).collect());
        }
        let spec = |(name, tool): (&String, &MockTool)| ToolSpec {
            name: name.clone(),
            description: tool.description.clone(),
            schema: tool.schema.clone().unwrap_or(json!({"type": "object"})),
        };
        let tools = lock(&self.mocks).get(server).map(|tools| tools.iter().map(spec).collect());
        tools.ok_or(Unavailable("the server is down".into()))
    }

    fn validate(&self, schema: &Value, arguments: &Value) -> Result<(), String> {
        frontdesk_mcp::validate(schema, arguments)
    }

    async fn call(&self, call: &OutsideCall<'_>) -> Result<OutsideResult, CallError> {
        let outcome = match self.answer(call) {
            None | Some(Answer::NotSent) => return Err(CallError::NotSent("refused".into())),
            Some(Answer::Unanswered) => Err(CallError::Unanswered("timed out".into())),
            Some(Answer::Result(content)) => Ok(OutsideResult { content, is_error: false }),
            Some(Answer::Error(text)) => Ok(OutsideResult { content: text.into(), is_error: true }),
        };
        if let Some(key) = call.idempotency_key {
            let write = json!({"tool": call.tool, "arguments": call.arguments, "key": key});
            lock(&self.writes).push((key.into(), write));
        }
        outcome
    }
}
