//! `frontdesk.toml`: what a company sets, and the defaults for what it does not.

mod agents;
mod built_in;
mod check;
mod check_agents;
mod documents;
mod hours;
mod models;
mod teams;
mod triage;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use agents::{AgentConfig, McpServer, Threshold, ToolConfig};
pub use check::ConfigError;
pub use documents::{Documents, Restricted, is_in_folder};
pub use models::{Effort, Guardrail, Models, OpenAi, Price};
pub use teams::Team;
pub(crate) use triage::AUTOMATIC;
pub use triage::{Category, Priority, SPAM, SenderRule, TriageConfig};

use crate::contact::{Email, Zone};
use crate::ids::{AgentName, TeamName};
use crate::language::Language;

/// The sample company's configuration, with comments. `frontdesk init` writes it.
pub const SAMPLE: &str = include_str!("../../assets/frontdesk.toml");

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The documents folder, relative to the configuration file.
    pub docs: Option<String>,
    pub documents: Documents,
    pub company: Company,
    pub teams: BTreeMap<TeamName, Team>,
    pub hours: hours::Hours,
    pub due: hours::Due,
    pub rooms: Vec<Room>,
    pub models: Models,
    pub agents: BTreeMap<AgentName, AgentConfig>,
    /// By the name of a writing tool.
    pub confirmation: BTreeMap<String, Confirmation>,
    pub mcp: BTreeMap<String, McpServer>,
    pub mail: Mail,
    pub triage: TriageConfig,
    pub limits: Limits,
    pub guardrail: Option<Guardrail>,
}

impl Config {
    #[expect(clippy::expect_used, reason = "the sample is part of the build, and a test parses it")]
    pub fn sample() -> Self {
        Self::parse(SAMPLE, "the built-in configuration").expect("the sample is valid")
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
    /// What to do when someone is in danger. It is shown as it is written.
    pub emergency: Option<String>,
    pub default_team: Option<TeamName>,
}

impl Default for Company {
    fn default() -> Self {
        Self {
            name: "Frontdesk".into(),
            timezone: Zone::default(),
            language: Language::English,
            emergency: None,
            default_team: None,
        }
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
    pub(crate) fn allows(&self, to: &Email) -> bool {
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
