//! A dialog file. `docs/evals.md` describes it for those who write one.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use frontdesk_core::config::Priority;
use frontdesk_core::contact::{Email, Profile};
use frontdesk_core::ids::{BookingId, TicketId};
use frontdesk_core::ports::WebResult;
use frontdesk_core::tickets::TicketStatus;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::response::Response;
use super::servers::MockTool;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Dialog {
    pub(crate) about: String,
    /// It needs a model that misbehaves or fails on cue, so live runs skip it.
    #[serde(default)]
    pub(crate) scripted_only: bool,
    pub(super) now: Option<Timestamp>,
    /// Takes place in this example's desk, with its documents and its real tools.
    pub(super) example: Option<Example>,
    /// Laid over the configuration.
    #[serde(default)]
    pub(super) config: Map<String, Value>,
    /// Texts by file name, in place of the company's documents.
    pub(super) documents: Option<BTreeMap<String, String>>,
    /// What any web search finds. Without it the web is unavailable.
    pub(super) web: Option<Vec<WebResult>>,
    pub(super) guardrail: Option<Guardrail>,
    /// Mock MCP servers by name, each with its tools. A configured server that is not here is down.
    #[serde(default)]
    pub(super) servers: BTreeMap<String, BTreeMap<String, MockTool>>,
    #[serde(default)]
    pub(super) given: Given,
    /// What the user knows, for a live model's question that the turns do not answer.
    #[serde(default)]
    pub(super) facts: Vec<String>,
    pub(super) turns: Vec<Turn>,
    #[serde(default)]
    pub(super) finally: Finally,
}

impl Dialog {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        // A user's "yes" and "no" are words.
        let options = serde_saphyr::options! { strict_booleans: true };
        let dialog: Self = serde_saphyr::from_str_with_options(text, options)?;
        ensure!(!dialog.turns.is_empty(), "the dialog has no turns");
        for (turn, number) in dialog.turns.iter().zip(1..) {
            let by_user = turn.user.is_some() || turn.decide.is_some();
            ensure!(
                by_user != turn.staff.is_some(),
                "turn {number} needs `user` or `decide`, or else `staff`"
            );
        }
        ensure!(dialog.turns.last().is_some_and(|last| !last.hold), "the last turn cannot `hold`");
        Ok(dialog)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Example {
    Shop,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Guardrail {
    pub(super) block: Vec<String>,
    pub(super) mask: Vec<String>,
    pub(super) down: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Given {
    pub(super) tickets: Vec<GivenTicket>,
    pub(super) bookings: Vec<GivenBooking>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GivenTicket {
    pub(super) id: TicketId,
    #[serde(default = "first_user")]
    pub(super) owner: String,
    pub(super) content: String,
    pub(super) description: Option<String>,
    pub(super) status: Option<TicketStatus>,
    pub(super) email: Option<Email>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GivenBooking {
    pub(super) id: BookingId,
    #[serde(default = "first_user")]
    pub(super) owner: String,
    pub(super) reason: String,
    pub(super) room: String,
    pub(super) time: Timestamp,
    pub(super) minutes: Option<u16>,
    #[serde(default)]
    pub(super) canceled: bool,
    pub(super) email: Option<Email>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Turn {
    /// Time that passes first.
    pub(super) after: Option<SignedDuration>,
    #[serde(rename = "as", default = "first_user")]
    pub(super) speaker: String,
    #[serde(default)]
    pub(super) groups: Vec<String>,
    /// A name for the conversation. Each user has one under their own name.
    pub(super) conversation: Option<String>,
    pub(super) user: Option<String>,
    /// One for each action last shown, in order.
    pub(super) decide: Option<Vec<Choice>>,
    pub(super) staff: Option<StaffAction>,
    #[serde(default)]
    pub(super) context: Profile,
    pub(super) require_confirmation: Option<bool>,
    /// The message is accepted, but the agents do not run until the next turn has arrived.
    #[serde(default)]
    pub(super) hold: bool,
    /// The report adds up the model calls and request bytes of the turns that name the same job.
    pub(super) job: Option<String>,
    #[serde(default)]
    pub(super) model: Vec<Response>,
    #[serde(default)]
    pub(super) expect: Expect,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Choice {
    Approve,
    Decline,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum StaffAction {
    Reply(String),
    HandBack,
    /// Decides the user's latest request that needed staff. For an unknown outcome, `approve` says
    /// that it did happen.
    Decide {
        approve: bool,
        comment: Option<String>,
        by: Option<String>,
    },
    Work {
        ticket: String,
        status: Option<TicketStatus>,
        priority: Option<Priority>,
        team: Option<String>,
        comment: Option<String>,
    },
}

/// What a turn must give. A key that is left out is not checked, but a failed turn or a refused
/// request must be expected in so many words.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Expect {
    pub(super) refused: Option<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub(super) reply: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub(super) not_in_reply: Vec<String>,
    /// What any model's reply must state. Each may give several wordings, parted by `|`.
    #[serde(deserialize_with = "one_or_more")]
    pub(super) states: Vec<String>,
    pub(super) status: Option<Value>,
    pub(super) agent: Option<Value>,
    pub(super) stack: Option<Value>,
    pub(super) speakers: Option<Value>,
    pub(super) tools: Option<Value>,
    pub(super) pending: Option<Value>,
    pub(super) receipts: Option<Value>,
    pub(super) citations: Option<Value>,
    pub(super) degraded: Option<Value>,
}

/// The records at the end. Tickets and bookings that are left out must be as they were given, and
/// the other lists empty.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Finally {
    pub(super) tickets: Option<Vec<Value>>,
    pub(super) bookings: Option<Vec<Value>>,
    pub(super) mail: Vec<Value>,
    pub(super) approvals: Vec<Value>,
    /// The writes that reached an MCP server.
    pub(super) sent: Vec<Value>,
}

fn first_user() -> String {
    "an".into()
}

pub(super) fn one_or_more<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let text = |value: Value| match value {
        Value::String(text) => Ok(text),
        Value::Number(number) => Ok(number.to_string()),
        other => {
            Err(serde::de::Error::custom(format!("expected text, not {other}: put it in quotes")))
        }
    };
    match Value::deserialize(from)? {
        Value::Array(items) => items.into_iter().map(text).collect(),
        one => Ok(vec![text(one)?]),
    }
}
