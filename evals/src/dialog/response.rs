//! One response of the scripted model, as a dialog file writes it.

use std::collections::BTreeMap;

use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::Stop;
use serde::Deserialize;
use serde_json::Value;

use super::format::one_or_more;

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Written")]
pub(super) struct Response {
    pub(super) agent: AgentName,
    pub(super) parts: Vec<Part>,
    pub(super) manner: Manner,
}

#[derive(Debug, Clone)]
pub(super) enum Part {
    Text(String),
    Call { tool: String, input: Value },
}

/// The keys that may stand beside the agent's.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Manner {
    /// Fragments that the request must hold, and must not.
    #[serde(deserialize_with = "one_or_more")]
    pub(super) sees: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub(super) never_sees: Vec<String>,
    /// Puts the request in the transcript, and so in the snapshot.
    pub(super) show_request: bool,
    pub(super) thinking: Option<String>,
    pub(super) stop: Option<Stop>,
    pub(super) fail: Option<Fault>,
    pub(super) tokens: Option<u64>,
    pub(super) degraded: bool,
    pub(super) times: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Fault {
    Throttled,
    Misconfigured,
    /// The worker dies during the call, and its wake-up is delivered again.
    Crash,
    /// The worker dies, and nothing wakes another.
    Vanish,
}

#[derive(Deserialize)]
struct Written {
    #[serde(flatten)]
    manner: Manner,
    #[serde(flatten)]
    by_agent: BTreeMap<String, Value>,
}

impl TryFrom<Written> for Response {
    type Error = String;

    fn try_from(Written { manner, mut by_agent }: Written) -> Result<Self, String> {
        let keys = by_agent.keys().cloned().collect::<Vec<_>>();
        let Some((agent, content)) = by_agent.pop_first().filter(|_| keys.len() == 1) else {
            return Err(format!(
                "a response names one agent, but this has {keys:?}; beside it may stand sees, \
                 never_sees, show_request, thinking, stop, fail, tokens, degraded and times"
            ));
        };
        let parts = match content {
            Value::Null => Vec::new(),
            Value::Array(parts) => parts,
            one => vec![one],
        };
        Ok(Self {
            agent: agent.parse().map_err(|cause| format!("{agent}: {cause}"))?,
            parts: parts.into_iter().map(Part::try_from).collect::<Result<_, _>>()?,
            manner,
        })
    }
}

impl TryFrom<Value> for Part {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let call =
            value.as_object().filter(|call| call.len() == 1).and_then(|call| call.iter().next());
        match (&value, call) {
            (Value::String(text), _) => Ok(Self::Text(text.clone())),
            (_, Some((tool, input))) => Ok(Self::Call { tool: tool.clone(), input: input.clone() }),
            _ => Err(format!(
                "expected text or one `tool: arguments`, not {value}; list several calls"
            )),
        }
    }
}
