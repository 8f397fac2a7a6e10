//! Who the agents are: each one's prompt and tools, as the configuration shapes them.

use crate::config::Config;
use crate::ids::{AgentName, digest};
use crate::ports::ToolSpec;
use crate::tools::{self, Action, Tool};

macro_rules! prompt {
    ($name:literal) => {
        include_str!(concat!("../assets/prompts/", $name, ".md"))
    };
}

#[derive(Clone)]
pub(crate) struct Agent {
    pub(crate) name: AgentName,
    pub(crate) instructions: String,
    pub(crate) tools: Vec<Tool>,
    /// The other specialists that it may pass a message to.
    pub(crate) peers: Vec<AgentName>,
    /// Changes with the model, the prompt or the tools.
    pub(crate) fingerprint: String,
}

impl Agent {
    /// Without its outside tools, which depend on the user and on what their servers offer.
    pub(crate) fn new(name: AgentName, config: &Config, has_web: bool) -> Self {
        let settings = config.agents.get(&name).cloned().unwrap_or_default();
        let mut tools = tools::of(&name, settings.documents.is_some());
        tools.retain(|tool| has_web || tool.spec.name != "search_web");
        let routable = |to: &AgentName| config.agents.get(to).is_none_or(|agent| agent.routable);
        let mut peers = config.agent_names().split_off(1);
        peers.retain(|peer| routable(peer) && *peer != name);
        let own =
            if settings.panel.is_empty() { name.behaviour().prompt } else { prompt!("reviewer") };
        let mut parts = vec![prompt!("common").replace("{company}", &config.company.name)];
        // A built-in prompt is replaced. A configured agent's own prompt comes on top of its kind's.
        if !name.is_built_in() || settings.prompt.is_none() {
            parts.push(own.replace("{description}", description(&name, config)));
        }
        parts.extend(settings.prompt);
        if name == *"primary" {
            let handoff = |to: &AgentName| Tool::handoff(to.clone(), description(to, config));
            tools.splice(..0, peers.iter().map(handoff));
        } else {
            for (tool, prompt) in
                [("search_web", prompt!("web")), ("search_policies", prompt!("citing"))]
            {
                parts.extend(tools.iter().any(|it| it.spec.name == tool).then(|| prompt.into()));
            }
            let writes = |tool: &Tool| matches!(tool.action, Action::Write(_));
            if tools.iter().any(writes) || settings.tools.values().any(|tool| !tool.read_only) {
                parts.push(prompt!("writing").into());
            }
            if tools.iter().any(writes) {
                parts.push(prompt!("contact").into());
            }
            parts.push(prompt!("specialist").into());
            // The names of the built-in ones say enough, and every request pays for this.
            let configured = peers.iter().filter(|peer| !peer.is_built_in());
            let about = configured.map(|peer| format!(" {peer}: {}", description(peer, config)));
            tools.push(Tool::complete_or_escalate(&peers, &about.collect::<String>()));
        }
        tools.push(Tool::ask_human());
        tools.iter_mut().for_each(|tool| tools::offer_teams(&mut tool.spec, config));
        let instructions = parts.iter().map(|part| part.trim()).collect::<Vec<_>>().join("\n\n");
        Self { name, instructions, tools: Vec::new(), peers, fingerprint: String::new() }
            .with_tools(tools, config)
    }

    pub(crate) fn with_tools(mut self, tools: Vec<Tool>, config: &Config) -> Self {
        self.tools.splice(..0, tools);
        let all =
            serde_json::json!([config.model_for(&self.name), self.instructions, self.specs()]);
        Self { fingerprint: digest(all.to_string().as_bytes()), ..self }
    }

    pub(crate) fn tool(&self, name: &str) -> Option<&Tool> {
        let name = ToolSpec::name_for(name);
        self.tools.iter().find(|tool| tool.spec.name == name)
    }

    pub(crate) fn specs(&self) -> Vec<ToolSpec> {
        self.tools.iter().map(|tool| tool.spec.clone()).collect()
    }
}

fn description<'a>(name: &AgentName, config: &'a Config) -> &'a str {
    let configured = config.agents.get(name).and_then(|agent| agent.description.as_ref());
    configured.map_or(name.behaviour().description, String::as_str)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_built_in_agent_declares_the_writes_that_it_has() {
        for name in Config::default().agent_names() {
            let tools = tools::of(&name, false);
            let writes = tools.iter().filter(|tool| matches!(tool.action, Action::Write(_)));
            let names: Vec<&str> = writes.map(|tool| tool.spec.name.as_str()).collect();
            assert_eq!(names, name.behaviour().writes, "{name}");
        }
    }
}
