//! The tools that pass the floor. The engine acts on them once a response's other calls have run.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::arguments::spec;
use super::{Action, Tool};
use crate::conversation::ASK_HUMAN;
use crate::ids::AgentName;
use crate::ports::Concern;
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
    pub(crate) to: Option<String>,
    /// With `to`: what is wanted, if the message alone does not say.
    #[serde(default)]
    pub(crate) request: String,
    /// Beside a change: the employee's words that it does not cover.
    pub(crate) left_out: Option<String>,
}

impl CompleteOrEscalate {
    pub(crate) const NAME: &str = "complete_or_escalate";
    /// The argument for words to the user. Sonnet 5.5 hides all but brief text beside a call.
    pub(crate) const ANSWER: &str = "answer";
}

/// Hand the conversation over to a person on the help desk. The agents then keep silent.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct AskHuman {
    /// A short summary for staff: what the employee needs, and why a person is needed.
    #[serde(default)]
    #[schemars(!default)]
    pub(crate) reason: String,
    pub(crate) team: Option<String>,
    /// report: misconduct or a legal matter. danger: a fire, accident or medical emergency. threat:
    /// violence or self-harm.
    pub(crate) concern: Option<Concern>,
}

impl Tool {
    pub(crate) fn handoff(to: AgentName, description: &str) -> Self {
        let mut spec = spec::<Handoff>(&format!("to_{to}"));
        spec.description = description.into();
        Self { spec, action: Action::Handoff(to) }
    }

    /// `peers` are the specialists that it can name, and `about` says what they do.
    pub(crate) fn complete_or_escalate(peers: &[AgentName], about: &str) -> Self {
        let mut spec = spec::<CompleteOrEscalate>(CompleteOrEscalate::NAME);
        let about =
            format!("With other_topic: who should take the message, if you are sure.{about}");
        let properties = &mut spec.schema["properties"];
        properties["to"] = json!({ "type": "string", "enum": peers, "description": about });
        let answer = "Beside a repeated change: your reply to a question about it.";
        properties[CompleteOrEscalate::ANSWER] = json!({ "type": "string", "description": answer });
        if let Some(properties) = properties.as_object_mut().filter(|_| peers.is_empty()) {
            properties.retain(|name, _| name != "to" && name != "request");
        }
        Self { spec, action: Action::CompleteOrEscalate }
    }

    pub(crate) fn ask_human() -> Self {
        Self { spec: spec::<AskHuman>(ASK_HUMAN), action: Action::AskHuman }
    }
}
