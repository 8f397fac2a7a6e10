//! What is stored about a conversation besides its transcript. None of it grows with its length.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Decision, Escalation, Handover, Input, OutsideWrite};
use crate::caller::Caller;
use crate::config::Models;
use crate::contact::{Email, Profile, ReplyAddress};
use crate::ids::{ActionId, AgentName, ConversationId, TurnId, UserId};
use crate::language::Language;
use crate::ports::{ModelResponse, Usage};
use crate::tallies::Counted;
use crate::transcript::{PendingAction, TaskId};

/// The item whose version every step's commit is conditional on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Head {
    pub(super) id: ConversationId,
    pub(super) owner: UserId,
    pub(super) title: String,
    pub(super) created_at: Timestamp,
    pub(super) updated_at: Timestamp,
    pub(super) profile: Profile,
    /// The addresses that the user has given. The model may use no other.
    pub(super) given_emails: Vec<Email>,
    /// The one that the client gave as the user's, which nothing in the chat can change.
    pub(super) own_email: Option<Email>,
    pub(super) language: Language,
    pub(super) require_confirmation: bool,
    /// The specialists above the primary assistant, bottom first.
    pub(super) frames: Vec<Frame>,
    /// An agenda whose frame is gone. It follows the next task that starts.
    pub(super) set_aside: Vec<Task>,
    /// They belong to the top frame, but for those of `held` tasks.
    pub(super) pending: Vec<PendingAction>,
    #[serde(default)]
    pub(super) held: Vec<HeldTask>,
    /// A digest of the latest card, unless something on it was approved.
    pub(super) last_card: Option<String>,
    pub(super) next_position: u64,
    pub(super) hop: u64,
    pub(super) running: Option<Running>,
    pub(super) last_turn: TurnId,
    pub(super) handover: Option<Handover>,
    #[serde(default)]
    pub(super) earlier_handovers: Vec<Handover>,
    /// Where the report starts whose card was shown in the latest turn, or the one before.
    pub(super) report_from: Option<u64>,
    /// Where the latest report ends, whether or not it was sent.
    pub(super) confided_until: Option<u64>,
    /// The restricted folders that a search has drawn on, each with where that turn starts.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) restricted: BTreeMap<String, u64>,
    /// Some of its items were written under a longer retention, and will outlive the head.
    #[serde(default)]
    pub(super) outlived: bool,
    /// Questions in a row that led nowhere.
    pub(super) dead_ends: u8,
    /// Failed turns in a row.
    pub(super) failures: u8,
    /// As the report has it, once a turn has settled.
    pub(super) counted: Option<Counted>,
    /// Where its latest turn came from, if that was a chat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) reply_to: Option<ReplyAddress>,
}

/// A specialist's unfinished task.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Frame {
    pub(super) agent: AgentName,
    pub(super) task: TaskId,
    /// The positions of what the task has gathered, which stay in view however long a digression is.
    pub(super) pinned: Vec<u64>,
    /// The agenda: what starts when this frame is popped.
    pub(super) then: Vec<Task>,
    /// How many search hits the task has seen. Each one's number is its id.
    pub(super) sources: u64,
    /// The pipeline that the task is a stage of.
    pub(super) stage_of: Option<AgentName>,
    /// Its agent has said that the task is done once the writes that it asked for are.
    #[serde(default)]
    pub(super) ends_with_writes: bool,
    /// As for [`Task`].
    #[serde(default)]
    pub(super) exposed: bool,
}

/// A task that needs nothing but approval, and has left the stack to share its card with the next.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct HeldTask {
    pub(super) frame: Frame,
    /// To begin it again, if the card is withdrawn.
    pub(super) task: Task,
    pub(super) actions: Vec<ActionId>,
}

/// A request that waits on the agenda.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Task {
    pub(crate) agent: AgentName,
    pub(crate) request: String,
    pub(crate) note: Option<String>,
    /// The position of the message that it came from.
    pub(crate) asked_at: u64,
    pub(crate) stage_of: Option<AgentName>,
    /// An agent that reads documents or web pages had a say in it, so its writes are always confirmed.
    #[serde(default)]
    pub(crate) exposed: bool,
}

impl Task {
    pub(crate) fn new(agent: AgentName, request: String, asked_at: u64) -> Self {
        Self { agent, request, note: None, asked_at, stage_of: None, exposed: false }
    }
}

/// The turn in progress.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Running {
    pub(crate) id: TurnId,
    pub(crate) caller: Caller,
    pub(crate) trace_id: String,
    /// The position of its first entry.
    pub(crate) first: u64,
    pub(crate) started_at: Timestamp,
    pub(crate) deadline: Timestamp,
    pub(crate) phase: Phase,
    pub(crate) open_loop: Option<OpenLoop>,
    pub(crate) spent: Spent,
    pub(crate) degraded: bool,
    pub(crate) handoffs: u8,
    /// Responses in a row that could not be used.
    pub(crate) unusable: u8,
    /// The message has been dealt with, and must not be routed again.
    pub(crate) handled: bool,
    /// The message goes to a person, and no model is asked.
    #[serde(default)]
    pub(crate) for_person: bool,
    /// The proposals of held tasks, until their card is shown.
    #[serde(default)]
    pub(crate) gathered: Vec<PendingAction>,
}

impl Running {
    /// The earlier of the turn's deadline and the invocation's.
    pub(crate) fn stop_by(&self, invocation: Option<Timestamp>) -> Timestamp {
        invocation.map_or(self.deadline, |at| at.min(self.deadline))
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Phase {
    /// Nobody has looked at the input yet. `shown` were pending when it was accepted.
    Read {
        decisions: Option<Vec<Decision>>,
        shown: Vec<ActionId>,
    },
    /// The primary assistant has the floor, whatever is on the stack.
    Route,
    /// The agent on top has the floor.
    Work,
    /// The card has been answered. A held task's action is carried out `by` its own agent.
    Decide {
        approved: Vec<ActionId>,
        by: Option<AgentName>,
    },
    HandOver(Escalation),
    /// Outside writes are being sent: for the agent on top, or for the one whose request staff decided.
    Call {
        #[serde(rename = "intents")]
        writes: Vec<OutsideWrite>,
        #[serde(rename = "errand_of")]
        decided_for: Option<AgentName>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TurnStatus {
    Working,
    Done,
    NeedsConfirmation,
    WithHuman,
    Failed,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Spent {
    pub model_calls: u32,
    pub tokens: Usage,
    /// In millionths of a US dollar, at the configured prices.
    pub microdollars: u64,
}

impl Spent {
    pub fn on(response: &ModelResponse, models: &Models) -> Self {
        let microdollars = models.cost(&response.model, &response.usage);
        Self { model_calls: 1, tokens: response.usage, microdollars }
    }

    pub(crate) fn since(self, before: Self) -> Self {
        Self {
            model_calls: self.model_calls - before.model_calls,
            tokens: self.tokens - before.tokens,
            microdollars: self.microdollars - before.microdollars,
        }
    }
}

/// What is fixed while an agent calls tools, because signed reasoning is bound to all of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct OpenLoop {
    /// Where the window of recent entries starts.
    pub(crate) from: u64,
    /// Where the loop's own entries start.
    pub(crate) start: u64,
    pub(crate) situation: String,
    /// Of the agent's model, prompt and tools.
    pub(crate) fingerprint: String,
    /// The user's open tickets or bookings, for the agent that keeps them.
    pub(crate) records: Option<Value>,
    /// The name under which the answer may be kept for others.
    pub(crate) saves_as: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum TurnRecord {
    Accepted(Box<Input>),
    Settled(Settled),
}

/// What was said and done in the turn is not repeated here: it is in the entries `first..end`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Settled {
    pub(crate) status: TurnStatus,
    pub(crate) first: u64,
    pub(crate) end: u64,
    pub(crate) stack: Vec<AgentName>,
    pub(crate) pending: Vec<PendingAction>,
    pub(crate) spent: Spent,
    pub(crate) degraded: bool,
    /// The head's version once settled.
    pub(crate) step: u64,
    pub(crate) started_at: Timestamp,
    pub(crate) trace_id: String,
}

/// The reply that a model is writing.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Draft {
    /// The head's version. The draft is stale once that has moved.
    pub(crate) step: u64,
    /// Milliseconds since the turn started.
    pub(crate) elapsed: u64,
    pub(crate) text: String,
}

/// A conversation's line in its owner's list.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Listing {
    pub(crate) id: ConversationId,
}
