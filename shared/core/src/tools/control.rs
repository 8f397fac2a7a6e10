//! The tools that pass the floor. The engine acts on them once a response's other calls have run.

use schemars::JsonSchema;
use serde::Deserialize;

use super::arguments::spec;
use super::{Action, Tool};
use crate::ids::AgentName;
use crate::transcript::Outcome;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Handoff {
    /// What the employee wants from this specialist, complete in itself, in their language.
    #[serde(default)]
    #[schemars(!default)]
    pub(crate) request: String,
}

/// Give up the conversation: the task is finished, the employee has dropped it, or their message is
/// about something else.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct CompleteOrEscalate {
    pub(crate) outcome: Outcome,
    /// One sentence, for the next agent.
    #[serde(default)]
    pub(crate) reason: String,
}

/// Hand the conversation over to a person on the help desk. The agents then keep silent.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct AskHuman {
    /// A short summary for staff: what the employee needs, and why a person is needed.
    #[serde(default)]
    #[schemars(!default)]
    pub(crate) reason: String,
}

impl Tool {
    pub(crate) fn handoff(to: AgentName, description: &str) -> Self {
        let mut spec = spec::<Handoff>(&format!("to_{to}"));
        spec.description = description.into();
        Self { spec, action: Action::Handoff(to) }
    }

    pub(crate) fn complete_or_escalate() -> Self {
        let spec = spec::<CompleteOrEscalate>("complete_or_escalate");
        Self { spec, action: Action::CompleteOrEscalate }
    }

    pub(crate) fn ask_human() -> Self {
        Self { spec: spec::<AskHuman>("ask_human"), action: Action::AskHuman }
    }
}
