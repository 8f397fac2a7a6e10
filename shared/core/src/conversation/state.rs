//! What is stored about a conversation besides its transcript. None of it grows with its length.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Errand, Intent, PendingAction, Profile, TaskId};
use crate::ids::{ActionId, AgentName, ConversationId, TicketId, TurnId, UserId};
use crate::language::Language;
use crate::records::Email;
use crate::views::{Caller, Decision, Spent, TurnStatus};

/// The item whose version every step's commit is conditional on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Head {
    pub(crate) id: ConversationId,
    pub(crate) owner: UserId,
    pub(crate) title: String,
    pub(crate) created_at: Timestamp,
    pub(crate) updated_at: Timestamp,
    pub(crate) profile: Profile,
    /// The addresses that the user has given. The model may use no other.
    pub(crate) given_emails: Vec<Email>,
    pub(crate) language: Language,
    pub(crate) require_confirmation: bool,
    /// The specialists above the primary assistant, bottom first.
    pub(crate) frames: Vec<Frame>,
    /// An agenda whose frame is gone. It follows the next task that starts.
    pub(crate) set_aside: Vec<Task>,
    /// They belong to the top frame.
    pub(crate) pending: Vec<PendingAction>,
    pub(crate) next_position: u64,
    pub(crate) hop: u64,
    pub(crate) running: Option<Running>,
    pub(crate) last_turn: TurnId,
    pub(crate) handover: Option<Handover>,
    /// Questions in a row that led nowhere.
    pub(crate) dead_ends: u8,
    /// Failed turns in a row.
    pub(crate) failures: u8,
}

impl Head {
    pub(crate) fn stack(&self) -> Vec<AgentName> {
        std::iter::once(AgentName::primary())
            .chain(self.frames.iter().map(|frame| frame.agent.clone()))
            .collect()
    }

    /// The agent that has the floor, and its task.
    pub(crate) fn floor(&self) -> (AgentName, Option<TaskId>) {
        if let Some(Running { phase: Phase::Call { errand_of: Some(agent), .. }, .. }) =
            &self.running
        {
            return (agent.clone(), None);
        }
        let routing = matches!(self.running, Some(Running { phase: Phase::Route, .. }));
        match self.frames.last().filter(|_| !routing) {
            Some(frame) => (frame.agent.clone(), Some(frame.task)),
            None => (AgentName::primary(), None),
        }
    }

    /// Whose move it is, if a turn is running.
    pub(crate) fn mover(&self) -> Option<AgentName> {
        Some(match self.running.as_ref()?.phase {
            // A handover writes a ticket, which only this agent's role may do.
            Phase::HandOver { .. } => AgentName::ticket(),
            _ => self.floor().0,
        })
    }

    pub(crate) fn with_human(&self) -> Option<&TicketId> {
        self.handover
            .as_ref()
            .filter(|handover| handover.ended_at.is_none())
            .map(|handover| &handover.ticket)
    }
}

/// A specialist's unfinished task.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Frame {
    pub(crate) agent: AgentName,
    pub(crate) task: TaskId,
    /// The positions of what the task has gathered, which stay in view however long a digression is.
    pub(crate) pinned: Vec<u64>,
    /// The agenda: what starts when this frame is popped.
    pub(crate) then: Vec<Task>,
    /// How many search hits the task has seen. Each one's number is its id.
    pub(crate) sources: u64,
    /// The pipeline that the task is a stage of.
    pub(crate) stage_of: Option<AgentName>,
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
}

impl Task {
    pub(crate) fn new(agent: AgentName, request: String, asked_at: u64) -> Self {
        Self { agent, request, note: None, asked_at, stage_of: None }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Handover {
    pub(crate) ticket: TicketId,
    /// The position at which the agents took over again. Staff see nothing from there on.
    pub(crate) ended_at: Option<u64>,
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
    HandOver {
        reason: String,
    },
    /// Outside writes are being sent: for the agent on top, or on an errand for another.
    Call {
        intents: Vec<Intent>,
        errand_of: Option<AgentName>,
    },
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
}

/// Messages that wait for their turn. It has a version of its own, so accepting one does not abort
/// the running step, and a turn cannot settle without seeing it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Inbox {
    pub(crate) busy: bool,
    pub(crate) waiting: Vec<TurnId>,
    /// The actions that have been shown, and that no accepted input has answered yet.
    pub(crate) decidable: Vec<ActionId>,
}

/// What the user sent, checked.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Input {
    pub(crate) caller: Caller,
    pub(crate) message: Option<String>,
    pub(crate) decisions: Option<Vec<Decision>>,
    pub(crate) shown: Vec<ActionId>,
    pub(crate) context: Profile,
    pub(crate) require_confirmation: Option<bool>,
    pub(crate) trace_id: String,
    /// Set, in place of a message and decisions, when staff have started the turn.
    pub(crate) errand: Option<Errand>,
}

impl Input {
    pub(crate) fn new(caller: Caller, trace_id: String) -> Self {
        Self {
            caller,
            message: None,
            decisions: None,
            shown: Vec::new(),
            context: Profile::default(),
            require_confirmation: None,
            trace_id,
            errand: None,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum TurnRecord {
    Accepted(Box<Input>),
    /// What was said and done is not repeated here: it is in the entries `first..end`.
    Settled {
        status: TurnStatus,
        first: u64,
        end: u64,
        stack: Vec<AgentName>,
        pending: Vec<PendingAction>,
        spent: Spent,
        degraded: bool,
        /// The head's version once settled.
        step: u64,
        started_at: Timestamp,
        trace_id: String,
    },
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
