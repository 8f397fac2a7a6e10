//! Who the agents are: each one's prompt and tools, as the configuration shapes them.

use crate::config::Config;
use crate::ids::AgentName;
use crate::ports::ToolSpec;
use crate::request::NOTES;
use crate::storage::keys::digest;
use crate::tools::{self, Action, Tool};

macro_rules! prompt {
    ($name:literal) => {
        include_str!(concat!("../assets/prompts/", $name, ".md"))
    };
}

pub(crate) struct Agent {
    pub(crate) name: AgentName,
    pub(crate) instructions: String,
    pub(crate) tools: Vec<Tool>,
    /// Changes with the model, the prompt or the tools.
    pub(crate) fingerprint: String,
}

impl Agent {
    pub(crate) fn new(name: AgentName, config: &Config) -> Self {
        let mut tools = tools::of(name.as_str());
        let mut parts = vec![prompt!("common").replace("{company}", &config.company.name)];
        let own = match name.as_str() {
            "faq" => prompt!("faq"),
            "it" => prompt!("it"),
            "ticket" => prompt!("ticket"),
            "booking" => prompt!("booking"),
            _ => prompt!("primary"),
        };
        parts.push(
            config
                .agents
                .get(&name)
                .and_then(|agent| agent.prompt.clone())
                .unwrap_or_else(|| own.into()),
        );
        if name == *"primary" {
            let specialists = config.agent_names().into_iter().skip(1);
            tools.splice(
                ..0,
                specialists.map(|to| Tool::handoff(to.clone(), description(&to, config))),
            );
        } else {
            if tools.iter().any(|tool| tool.spec.name == "search_policies") {
                parts.push(prompt!("citing").into());
            }
            if tools.iter().any(|tool| matches!(tool.action, Action::Write(_))) {
                parts.push(prompt!("writing").into());
            }
            parts.push(prompt!("specialist").into());
            tools.push(Tool::hand_back());
        }
        tools.push(Tool::ask_human());
        let instructions = parts.iter().map(|part| part.trim()).collect::<Vec<_>>().join("\n\n");
        let mut agent = Self { name, instructions, tools, fingerprint: String::new() };
        let all =
            serde_json::json!([config.model_for(&agent.name), agent.instructions, agent.specs()]);
        agent.fingerprint = digest(all.to_string().as_bytes());
        agent
    }

    pub(crate) fn tool(&self, name: &str) -> Option<&Tool> {
        self.tools.iter().find(|tool| tool.spec.name == name)
    }

    pub(crate) fn specs(&self) -> Vec<ToolSpec> {
        self.tools.iter().map(|tool| tool.spec.clone()).collect()
    }
}

fn description<'a>(name: &AgentName, config: &'a Config) -> &'a str {
    let configured = config.agents.get(name).and_then(|agent| agent.description.as_ref());
    configured.or_else(|| NOTES.descriptions.get(name.as_str())).map_or("", String::as_str)
}
