//! A conversation as plain data: its transcript, its dialog stack and the life of a turn.
//!
//! A [`Conversation`] waits for nothing and reads no clock. It has three kinds of method:
//!
//! - Questions, which change nothing. They are in this file.
//! - Transitions, which are told the time: of a `turn`, of the `stack`, of `writes` that wait for
//!   approval or go to an `outside` server, and of a `handover`.
//! - [`Conversation::next_owed`], which hands out what the transitions have left to be stored.
//!
//! A `Step` loads it and commits it.

mod handover;
mod inbox;
mod outside;
mod stack;
mod state;
mod store;
#[cfg(test)]
mod tests;
mod turn;
mod writes;

use std::collections::VecDeque;
use std::sync::Arc;

use jiff::Timestamp;

pub use inbox::Decision;
pub(crate) use inbox::{Inbox, Input};
pub(crate) use outside::{DecidedApproval, OutsideWrite, Sent};
pub(crate) use state::{
    Draft, Handover, Listing, OpenLoop, Phase, Running, Settled, Task, TurnRecord,
};
use state::{Frame, Head};
pub use state::{Spent, TurnStatus};
pub use store::{ConversationSummary, WholeConversation};
pub(crate) use turn::Failure;

use crate::approvals::{Approval, ApprovalStatus};
use crate::config::Config;
use crate::contact::{Contact, Email, Profile, Zone};
use crate::ids::{ActionId, AgentName, ConversationId, TurnId, UserId};
use crate::language::{Language, Phrases};
use crate::transcript::{Entry, Event, PendingAction, TaskId};

pub const MAX_MESSAGE_CHARS: usize = 10_000;
/// How many recent entries a model sees.
pub(crate) const WINDOW: u64 = 30;
/// A task keeps its first few entries, which say what it is about, and its latest.
const PINNED_FIRST: usize = 6;
const PINNED: usize = 24;

#[derive(Clone)]
pub(crate) struct Conversation {
    config: Arc<Config>,
    head: Head,
    /// Oldest first: the recent entries and the pinned ones, or none if only the head was read.
    entries: Vec<Entry>,
    owed: VecDeque<Owed>,
}

/// What must be committed together with the conversation's new state.
#[derive(Debug, Clone)]
pub(crate) enum Owed {
    Entry(Entry),
    /// The owner did this, to that.
    Audit {
        action: String,
        subject: String,
    },
    Approval(Box<Approval>),
    ApprovalMoved(ActionId, ApprovalStatus),
    /// The turn has ended, so the next one that waits must begin.
    Settled(Box<Running>, TurnStatus),
}

impl Conversation {
    pub(crate) fn new(
        config: Arc<Config>,
        id: ConversationId,
        owner: UserId,
        first_turn: TurnId,
        now: Timestamp,
    ) -> Self {
        let head = Head {
            id,
            owner,
            title: String::new(),
            created_at: now,
            updated_at: now,
            profile: Profile::default(),
            given_emails: Vec::new(),
            language: config.company.language,
            require_confirmation: true,
            frames: Vec::new(),
            set_aside: Vec::new(),
            pending: Vec::new(),
            next_position: 0,
            hop: 0,
            running: None,
            last_turn: first_turn,
            handover: None,
            dead_ends: 0,
            failures: 0,
        };
        Self { config, head, entries: Vec::new(), owed: VecDeque::new() }
    }

    pub(crate) fn next_owed(&mut self) -> Option<Owed> {
        self.owed.pop_front()
    }

    /// Appends to the transcript, for the agent that has the floor.
    pub(crate) fn record(&mut self, event: Event, now: Timestamp) {
        let (agent, task, position) = (self.agent(), self.task(), self.head.next_position);
        self.head.next_position += 1;
        let in_loop = self.running().is_some_and(|running| running.open_loop.is_some());
        if let Some(frame) = self.head.frames.last_mut().filter(|_| task.is_some()) {
            frame.pinned.push(position);
            // What the model sees must not change under an open loop.
            if !in_loop && frame.pinned.len() > PINNED {
                frame.pinned.drain(PINNED_FIRST..frame.pinned.len() - (PINNED - PINNED_FIRST));
            }
        }
        let turn = self.head.last_turn.clone();
        let entry = Entry { position, turn, at: now, agent, task, event };
        self.owed.push_back(Owed::Entry(entry.clone()));
        self.entries.push(entry);
    }

    /// Tells the user something that code wrote.
    pub(crate) fn say(&mut self, text: impl Into<String>, now: Timestamp) {
        self.record(Event::Said { text: text.into(), citations: Vec::new(), by_model: false }, now);
    }

    pub(crate) fn learn(&mut self, profile: Profile) {
        self.head.profile.merge(profile);
    }

    pub(crate) fn id(&self) -> &ConversationId {
        &self.head.id
    }

    pub(crate) fn owner(&self) -> &UserId {
        &self.head.owner
    }

    pub(crate) fn profile(&self) -> &Profile {
        &self.head.profile
    }

    pub(crate) fn has_given(&self, email: &Email) -> bool {
        self.head.given_emails.iter().any(|given| given.is(email))
    }

    /// For a record that is made now.
    pub(crate) fn contact(&self) -> Contact {
        let Profile { name, phone, email, .. } = self.head.profile.clone();
        Contact { name, phone, email, language: self.language(), timezone: self.zone() }
    }

    pub(crate) fn language(&self) -> Language {
        self.head.language
    }

    pub(crate) fn phrases(&self) -> &'static Phrases {
        Phrases::of(self.head.language)
    }

    pub(crate) fn zone(&self) -> Zone {
        self.head.profile.timezone.as_ref().unwrap_or(&self.config.company.timezone).clone()
    }

    pub(crate) fn running(&self) -> Option<&Running> {
        self.head.running.as_ref()
    }

    pub(crate) fn last_turn(&self) -> &TurnId {
        &self.head.last_turn
    }

    pub(crate) fn hop(&self) -> u64 {
        self.head.hop
    }

    pub(crate) fn failures(&self) -> u8 {
        self.head.failures
    }

    pub(crate) fn pending(&self) -> &[PendingAction] {
        &self.head.pending
    }

    pub(crate) fn stack(&self) -> Vec<AgentName> {
        let specialists = self.head.frames.iter().map(|frame| frame.agent.clone());
        std::iter::once(AgentName::primary()).chain(specialists).collect()
    }

    /// The top frame, if it has the floor.
    fn frame(&self) -> Option<&Frame> {
        let routing = matches!(self.running(), Some(Running { phase: Phase::Route, .. }));
        self.head.frames.last().filter(|_| !routing && self.decided_for().is_none())
    }

    /// The agent that has the floor.
    pub(crate) fn agent(&self) -> AgentName {
        let specialist = self.decided_for().or(self.frame().map(|frame| &frame.agent));
        specialist.cloned().unwrap_or_else(AgentName::primary)
    }

    /// The task that has the floor. The primary assistant has none.
    pub(crate) fn task(&self) -> Option<TaskId> {
        self.frame().map(|frame| frame.task)
    }

    /// The positions of what that task has gathered.
    pub(crate) fn pinned(&self) -> &[u64] {
        self.frame().map_or(&[], |frame| &frame.pinned)
    }

    /// Whose move it is, if a turn is running.
    pub(crate) fn mover(&self) -> Option<AgentName> {
        match self.running()?.phase {
            Phase::HandOver { .. } => AgentName::for_handovers(),
            _ => Some(self.agent()),
        }
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn next_position(&self) -> u64 {
        self.head.next_position
    }

    /// Where the window starts: it always holds the whole of the running turn.
    pub(crate) fn window_start(&self) -> u64 {
        let recent = self.head.next_position.saturating_sub(WINDOW);
        match self.running() {
            Some(Running { open_loop: Some(open), .. }) => open.from,
            Some(running) => recent.min(running.first),
            None => recent,
        }
    }

    /// The entries of the latest turn.
    pub(crate) fn this_turn(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.turn == self.head.last_turn)
    }

    /// The entries at hand of the task that has the floor.
    pub(crate) fn task_entries(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        let task = self.task();
        self.entries.iter().filter(move |entry| entry.task == task)
    }

    /// What that task has done in the latest turn.
    pub(crate) fn own_events(&self) -> impl DoubleEndedIterator<Item = &Event> {
        self.task_entries().filter(|it| it.turn == self.head.last_turn).map(|it| &it.event)
    }

    /// The message that the latest turn began with, unless it began with decisions alone.
    pub(crate) fn message(&self) -> Option<&str> {
        self.this_turn().find_map(|entry| match &entry.event {
            Event::User { text } => Some(text.as_str()),
            _ => None,
        })
    }
}
