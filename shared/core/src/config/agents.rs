//! The agents' settings, a company's own specialists, and the MCP servers that give them tools.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Config;
use super::built_in::BUILT_IN;
use crate::caller::Caller;
use crate::ids::AgentName;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AgentConfig {
    pub enabled: bool,
    /// `false` keeps an agent from the router, for use in pipelines and panels alone.
    pub routable: bool,
    pub model: Option<String>,
    /// Replaces the agent's own part of the system prompt. The desk's common rules stay.
    pub prompt: Option<String>,
    /// Tells the router what the agent is for.
    pub description: Option<String>,
    /// Messages that belong to this agent. The offline model routes by them.
    pub examples: Vec<String>,
    /// The folder within the documents that it searches, or "." for all of them.
    pub documents: Option<String>,
    /// The allow-list, by each tool's name on its server.
    pub tools: BTreeMap<String, ToolConfig>,
    /// Agents that work in sequence, each given the last one's output.
    pub pipeline: Vec<AgentName>,
    /// Agents that answer in parallel. This agent, with its prompt and model, reviews their answers.
    pub panel: Vec<AgentName>,
}

impl Default for AgentConfig {
    fn default() -> Self {
        Self {
            enabled: true,
            routable: true,
            model: None,
            prompt: None,
            description: None,
            examples: Vec::new(),
            documents: None,
            tools: BTreeMap::new(),
            pipeline: Vec::new(),
            panel: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolConfig {
    pub server: String,
    /// What the user is shown. The tool's name if not given.
    pub title: Option<String>,
    #[serde(default)]
    pub read_only: bool,
    /// The server acts once for an idempotency key, so a call whose outcome is unknown can be repeated.
    #[serde(default)]
    pub idempotent: bool,
    /// An argument that code fills with the idempotency key, which is also sent in `_meta`.
    pub idempotency_argument: Option<String>,
    /// Only members of one of these groups have the tool. Empty for everyone.
    #[serde(default)]
    pub groups: Vec<String>,
    /// Arguments that code fills from a verified claim, such as `sub`, and that the model never sees.
    #[serde(default)]
    pub bind: BTreeMap<String, String>,
    pub staff_approval: Option<Threshold>,
}

impl ToolConfig {
    /// A caller who lacks the group, or a claim that an argument is bound to, does not have the tool.
    pub(crate) fn is_open_to(&self, caller: &Caller) -> bool {
        let in_group =
            self.groups.is_empty() || self.groups.iter().any(|group| caller.groups.contains(group));
        in_group && self.bind.values().all(|claim| caller.claim(claim).is_some())
    }

    pub(crate) fn needs_staff(&self, arguments: &Value) -> bool {
        self.staff_approval.as_ref().is_some_and(|threshold| {
            let value = &arguments[&threshold.argument];
            let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
            !number.is_some_and(|number| number <= threshold.above)
        })
    }
}

/// Staff must approve a call unless `argument` is a number no higher than `above`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Threshold {
    pub argument: String,
    pub above: f64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct McpServer {
    /// Of a streamable HTTP endpoint.
    pub url: Option<String>,
    /// A program and its arguments, spoken to over stdio. For the local program only.
    pub command: Vec<String>,
    /// The environment variable that holds a bearer token.
    pub token_env: Option<String>,
    /// The Secrets Manager secret that holds a bearer token.
    pub token_secret: Option<String>,
    pub timeout_seconds: u32,
}

impl Default for McpServer {
    fn default() -> Self {
        Self {
            url: None,
            command: Vec::new(),
            token_env: None,
            token_secret: None,
            timeout_seconds: 10,
        }
    }
}

impl Config {
    /// The agents that are switched on: the primary assistant, the other built-in ones, then the rest.
    pub fn agent_names(&self) -> Vec<AgentName> {
        let built_in = BUILT_IN.iter().filter_map(|agent| agent.name.parse().ok());
        let all = built_in.chain(self.agents.keys().filter(|name| !name.is_built_in()).cloned());
        all.filter(|name| self.agents.get(name).is_none_or(|agent| agent.enabled)).collect()
    }

    /// The Bedrock model that serves an agent.
    pub fn model_for(&self, agent: &AgentName) -> &str {
        let sorts = agent == "primary" || agent == "triage";
        let default = if sorts { &self.models.router } else { &self.models.specialist };
        let own = if agent == "triage" {
            self.triage.model.as_ref()
        } else {
            self.agents.get(agent).and_then(|agent| agent.model.as_ref())
        };
        own.unwrap_or(default)
    }

    /// Whether a document or a web page could have put words in this agent's mouth: because it reads
    /// them, or follows an agent that does in a pipeline.
    pub(crate) fn is_exposed(&self, name: &AgentName) -> bool {
        let reads = |name: &AgentName| {
            name.behaviour().reads_sources
                || self
                    .agents
                    .get(name)
                    .is_some_and(|agent| agent.documents.is_some() || !agent.panel.is_empty())
        };
        let follows = |stages: &[AgentName]| {
            stages.iter().skip_while(|stage| !reads(stage)).any(|stage| stage == name)
        };
        reads(name) || self.agents.values().any(|agent| follows(&agent.pipeline))
    }
}
