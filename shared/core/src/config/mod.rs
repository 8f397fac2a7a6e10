//! `frontdesk.toml`: what a company sets, and the defaults for what it does not.

mod check;
mod models;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use check::ConfigError;
pub use models::{Effort, Guardrail, Models, OpenAi, Price};

use crate::ids::AgentName;
use crate::language::Language;
use crate::records::{Email, Zone};

/// The sample company's configuration, with comments. `frontdesk init` writes it.
pub const SAMPLE: &str = include_str!("../../assets/frontdesk.toml");

const BUILT_IN: [&str; 5] = ["primary", "faq", "ticket", "it", "booking"];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The documents folder, relative to the configuration file.
    pub docs: Option<String>,
    pub company: Company,
    pub rooms: Vec<Room>,
    pub models: Models,
    pub agents: BTreeMap<AgentName, AgentConfig>,
    /// By the name of a writing tool.
    pub confirmation: BTreeMap<String, Confirmation>,
    pub mail: Mail,
    pub limits: Limits,
    pub guardrail: Option<Guardrail>,
}

impl Config {
    #[expect(clippy::expect_used, reason = "the sample is part of the build, and a test parses it")]
    pub fn sample() -> Self {
        Self::parse(SAMPLE, "the built-in configuration").expect("the sample is valid")
    }

    /// The agents that are switched on, the primary assistant first.
    pub fn agent_names(&self) -> Vec<AgentName> {
        let built_in = BUILT_IN.iter().filter_map(|name| name.parse().ok());
        built_in.filter(|name| self.agents.get(name).is_none_or(|agent| agent.enabled)).collect()
    }

    /// The Bedrock model that serves an agent.
    pub fn model_for(&self, agent: &AgentName) -> &str {
        let default =
            if agent == "primary" { &self.models.router } else { &self.models.specialist };
        self.agents.get(agent).and_then(|agent| agent.model.as_ref()).unwrap_or(default)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Company {
    pub name: String,
    /// For users who have not given theirs.
    pub timezone: Zone,
    /// Until a user's own language is clear.
    pub language: Language,
}

impl Default for Company {
    fn default() -> Self {
        Self { name: "Frontdesk".into(), timezone: Zone::default(), language: Language::English }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Room {
    /// Bookings are stored under it, so it must not change.
    pub id: String,
    pub name: String,
    pub capacity: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AgentConfig {
    pub enabled: bool,
    pub model: Option<String>,
    /// Replaces the agent's own part of the system prompt. The desk's common rules stay.
    pub prompt: Option<String>,
    /// Tells the router what the agent is for.
    pub description: Option<String>,
    /// Messages that belong to this agent. The offline model routes by them.
    pub examples: Vec<String>,
}

impl Default for AgentConfig {
    fn default() -> Self {
        Self { enabled: true, model: None, prompt: None, description: None, examples: Vec::new() }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Confirmation {
    Always,
    /// Asked for unless the conversation has switched confirmation off.
    #[default]
    Default,
    Never,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mail {
    /// The only domains that mail may go to. Empty allows any.
    pub allowed_domains: Vec<String>,
}

impl Mail {
    pub fn allows(&self, to: &Email) -> bool {
        self.allowed_domains.is_empty()
            || self.allowed_domains.iter().any(|domain| domain.to_lowercase() == to.domain())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub turns_per_minute: u64,
    /// From a turn's start to its deadline.
    pub turn_seconds: u32,
    pub tokens_per_turn: u64,
    /// For one user, in a UTC day.
    pub tokens_per_day: u64,
    /// How long conversations are kept. 0 keeps them for good.
    pub conversation_days: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            turns_per_minute: 60,
            turn_seconds: 120,
            tokens_per_turn: 150_000,
            tokens_per_day: 2_000_000,
            conversation_days: 0,
        }
    }
}
