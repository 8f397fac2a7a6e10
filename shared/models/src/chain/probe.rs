//! Has each model of the chain call a tool, with no fallback, to see whether it can serve the desk.

use std::time::Duration;

use frontdesk_core::ids::AgentName;
use frontdesk_core::language::Language;
use frontdesk_core::ports::{
    Block, ConversationData, Message, ModelError, ModelRequest, ModelResponse, Role, ToolSpec,
};
use futures_util::future::join_all;
use serde_json::json;

use super::{Chain, Link};

const TOOL: &str = "look_up_room";
const ABOUT: &str = "Looks a meeting room up by its name. ";

/// What a model did when it was told to call a tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ToolUse {
    Called,
    NotCalled,
    /// Its server answers without showing it the tools.
    Ignored,
}

impl Chain {
    /// By model id. Each costs one short call, or two if the first calls no tool.
    pub async fn probe(&self) -> Vec<(String, Result<ToolUse, ModelError>)> {
        join_all(self.links.iter().map(async |it| (it.id.clone(), self.tool_use(it).await))).await
    }

    async fn tool_use(&self, link: &Link) -> Result<ToolUse, ModelError> {
        let mut sizes = Vec::new();
        for about in [ABOUT.to_owned(), ABOUT.repeat(10)] {
            let response = self.offer(link, about).await?;
            if response.calls().any(|call| call.name == TOOL && call.input["name"].is_string()) {
                return Ok(ToolUse::Called);
            }
            sizes.push(response.usage.input_tokens);
        }
        // A longer description makes a longer prompt, unless the tools are left out of it.
        Ok(if sizes[0] == sizes[1] { ToolUse::Ignored } else { ToolUse::NotCalled })
    }

    async fn offer(&self, link: &Link, description: String) -> Result<ModelResponse, ModelError> {
        let (now, config) = (self.wiring.clock.now(), &self.wiring.config);
        let allowance = Duration::from_secs(config.models.timeout_seconds.into());
        let today = now.to_zoned_datetime(config.company.timezone.time_zone());
        let properties = json!({"name": {"type": "string"}});
        let schema = json!({"type": "object", "properties": properties, "required": ["name"]});
        let asked = Block::Text(format!("Call {TOOL} for the room named Orchid."));
        let request = ModelRequest {
            // A specialist, so that streaming is tried too.
            agent: AgentName::faq(),
            instructions: "You work at a help desk. Use your tools.".into(),
            situation: String::new(),
            messages: vec![Message { role: Role::User, blocks: vec![asked] }],
            images: Vec::new(),
            tools: vec![ToolSpec { name: TOOL.into(), description, schema }],
            loop_model: None,
            deadline: now + allowance,
            data: ConversationData::blank(Language::English, today, &*self.wiring.entropy),
        };
        link.call(&self.wiring, &request, &|_| {}, allowance).await
    }
}
