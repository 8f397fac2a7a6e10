//! The rules for configured agents, their members and their tools.

use std::collections::BTreeMap;

use super::built_in::BUILT_IN;
use super::check::{Checked, require};
use super::{AgentConfig, Config, ToolConfig};
use crate::ids::AgentName;
use crate::ports::ToolSpec;

/// Names that already mean something in routing results, transcripts and queues.
const RESERVED: [&str; 5] = ["none", "staff", "user", "custom", "triage"];
const OWN_TOOLS: [&str; 4] =
    ["search_policies", "complete_or_escalate", "ask_human", "invalid_tool"];
/// Each stage is a handoff, and so is the way back to an unfinished task.
const MAX_STAGES: usize = 5;
const MAX_MEMBERS: usize = 3;

impl Config {
    pub(super) fn check_agents(&self) -> Checked {
        let built_in = BUILT_IN.each_ref().map(|agent| agent.name);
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
                format!("expected a description, since {name} is none of {}", built_in.join(", ")),
            )?;
            require(
                kinds <= 1,
                format!("agents.{name}"),
                "expected one of: documents and tools, a pipeline, a panel",
            )?;
            self.check_members(name, agent)?;
            let mut offered = BTreeMap::new();
            for (tool, settings) in &agent.tools {
                let key = key(&format!("tools.{tool}"));
                self.check_tool(&key, tool, settings)?;
                if let Some(twin) = offered.insert(ToolSpec::name_for(tool), tool) {
                    let rule = format!(
                        "expected only one of this and {twin}, which a model cannot tell apart"
                    );
                    require(false, key, rule)?;
                }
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
        let mut writes = Vec::from_iter(BUILT_IN.iter().flat_map(|agent| agent.writes).copied());
        let outside = self.agents.values().flat_map(|agent| &agent.tools);
        writes.extend(outside.filter(|(_, tool)| !tool.read_only).map(|(name, _)| name.as_str()));
        for tool in self.confirmation.keys() {
            require(
                writes.contains(&tool.as_str()),
                format!("confirmation.{tool}"),
                format!("expected one of {}", writes.join(", ")),
            )?;
        }
        Ok(())
    }

    fn check_members(&self, name: &AgentName, agent: &AgentConfig) -> Checked {
        let enabled = self.agent_names();
        for (field, members, most) in
            [("pipeline", &agent.pipeline, MAX_STAGES), ("panel", &agent.panel, MAX_MEMBERS)]
        {
            let key = || format!("agents.{name}.{field}");
            require(members.len() <= most, key(), format!("expected at most {most} agents"))?;
            for (index, member) in members.iter().enumerate().filter(|_| agent.enabled) {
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
                require(
                    !members[..index].contains(member),
                    key(),
                    format!("expected {member} once"),
                )?;
                let only_reads = member.behaviour().writes.is_empty()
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
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        require(
            plain,
            key,
            "expected a name of 1 to 64 letters, digits, dots, dashes and underscores",
        )?;
        require(
            !OWN_TOOLS.contains(&&*ToolSpec::name_for(name)),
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
