//! The agents' settings, a company's own specialists, and the MCP servers that give them tools.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Config;
use super::check::{Checked, require};
use crate::ids::AgentName;
use crate::tools;

const BUILT_IN: [&str; 5] = ["primary", "faq", "ticket", "it", "booking"];
/// Names that already mean something in routing results, transcripts and queues.
const RESERVED: [&str; 5] = ["none", "staff", "user", "custom", "triage"];
const OWN_TOOLS: [&str; 4] =
    ["search_policies", "complete_or_escalate", "ask_human", "invalid_tool"];
/// Each stage is a handoff, and so is the way back to an unfinished task.
const MAX_STAGES: usize = 5;
const MAX_MEMBERS: usize = 3;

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

impl AgentName {
    pub fn is_built_in(&self) -> bool {
        BUILT_IN.contains(&self.as_str())
    }
}

impl Config {
    /// The agents that are switched on: the primary assistant, the other built-in ones, then the rest.
    pub fn agent_names(&self) -> Vec<AgentName> {
        let built_in = BUILT_IN.iter().filter_map(|name| name.parse().ok());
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
            name == "faq"
                || name == "it"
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

    pub(super) fn check_agents(&self) -> Checked {
        for (name, agent) in &self.agents {
            let key = |field: &str| format!("agents.{name}.{field}");
            let kinds = [
                agent.documents.is_some() || !agent.tools.is_empty(),
                !agent.pipeline.is_empty(),
                !agent.panel.is_empty(),
            ];
            let kinds = kinds.into_iter().filter(|kind| *kind).count();
            require(
                !RESERVED.contains(&name.as_str()),
                format!("agents.{name}"),
                format!("expected a name other than {}", RESERVED.join(", ")),
            )?;
            require(
                agent.enabled || name != "primary",
                key("enabled"),
                "expected true: the primary assistant cannot be switched off",
            )?;
            if name.is_built_in() {
                require(
                    kinds == 0,
                    format!("agents.{name}"),
                    "expected no documents, tools, pipeline or panel on a built-in agent",
                )?;
                continue;
            }
            let described = agent.description.as_ref().is_some_and(|text| !text.trim().is_empty());
            require(
                described,
                key("description"),
                format!("expected a description, since {name} is none of {}", BUILT_IN.join(", ")),
            )?;
            require(
                kinds <= 1,
                format!("agents.{name}"),
                "expected one of: documents and tools, a pipeline, a panel",
            )?;
            self.check_team(name, agent)?;
            for (tool, settings) in &agent.tools {
                self.check_tool(&key(&format!("tools.{tool}")), tool, settings)?;
            }
        }
        for (name, server) in &self.mcp {
            let key = |field: &str| format!("mcp.{name}.{field}");
            require(
                server.url.is_some() == server.command.is_empty(),
                format!("mcp.{name}"),
                "expected either url or command",
            )?;
            require(
                server
                    .url
                    .as_ref()
                    .is_none_or(|url| url.starts_with("http://") || url.starts_with("https://")),
                key("url"),
                "expected an http or https address",
            )?;
            require(
                server.token_env.is_none() || server.token_secret.is_none(),
                key("token_secret"),
                "expected either token_env or token_secret",
            )?;
            require(
                (1..=60).contains(&server.timeout_seconds),
                key("timeout_seconds"),
                "expected a number from 1 to 60",
            )?;
        }
        let mut writes = tools::write_names();
        let outside = self.agents.values().flat_map(|agent| &agent.tools);
        writes.extend(outside.filter(|(_, tool)| !tool.read_only).map(|(name, _)| name.clone()));
        for tool in self.confirmation.keys() {
            require(
                writes.contains(tool),
                format!("confirmation.{tool}"),
                format!("expected one of {}", writes.join(", ")),
            )?;
        }
        Ok(())
    }

    fn check_team(&self, name: &AgentName, agent: &AgentConfig) -> Checked {
        let enabled = self.agent_names();
        for (field, team, most) in
            [("pipeline", &agent.pipeline, MAX_STAGES), ("panel", &agent.panel, MAX_MEMBERS)]
        {
            let key = || format!("agents.{name}.{field}");
            require(team.len() <= most, key(), format!("expected at most {most} agents"))?;
            for (index, member) in team.iter().enumerate().filter(|_| agent.enabled) {
                let settings = self.agents.get(member).cloned().unwrap_or_default();
                let fits =
                    enabled.contains(member) && member != "primary" && settings.pipeline.is_empty();
                require(
                    fits,
                    key(),
                    format!(
                        "expected specialists that are switched on and are no pipelines, which {member} is not"
                    ),
                )?;
                require(!team[..index].contains(member), key(), format!("expected {member} once"))?;
                let only_reads = member != "ticket"
                    && member != "booking"
                    && settings.panel.is_empty()
                    && settings.tools.values().all(|tool| tool.read_only);
                require(
                    field == "pipeline" || only_reads,
                    key(),
                    format!(
                        "expected agents that only read and are no panels, which {member} is not"
                    ),
                )?;
            }
        }
        Ok(())
    }

    fn check_tool(&self, key: &str, name: &str, tool: &ToolConfig) -> Checked {
        let plain = (1..=64).contains(&name.len())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        require(plain, key, "expected a name of 1 to 64 letters, digits, dashes and underscores")?;
        require(
            !OWN_TOOLS.contains(&name),
            key,
            format!("expected a name other than {}", OWN_TOOLS.join(", ")),
        )?;
        let servers: Vec<&str> = self.mcp.keys().map(String::as_str).collect();
        require(
            servers.contains(&&*tool.server),
            format!("{key}.server"),
            format!("expected the name of an [mcp.NAME] table ({})", servers.join(", ")),
        )?;
        let Some(threshold) = &tool.staff_approval else { return Ok(()) };
        require(
            !tool.read_only,
            format!("{key}.staff_approval"),
            "expected none on a tool that only reads",
        )?;
        require(
            !threshold.above.is_nan(),
            format!("{key}.staff_approval.above"),
            "expected a number",
        )
    }
}
