//! A conversation as plain data: its transcript, its dialog stack and the life of a turn.
//!
//! A [`Conversation`] waits for nothing and reads no clock. It has three kinds of method:
//!
//! - Questions, which change nothing. They are in this file.
//! - Transitions, which are told the time: of a `turn`, of the `stack`, of the `card`, of `writes`
//!   that are decided or go to an `outside` server, and of a `handover`.
//! - [`Conversation::next_owed`], which hands out what the transitions have left to be stored.
//!
//! A `Step` loads it and commits it.

mod card;
mod files;
mod handover;
mod inbox;
mod outcome;
mod outside;
mod personal;
mod posting;
mod restricted;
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

pub(crate) use files::sent_in;
pub(crate) use handover::{ASK_HUMAN, Escalation, Handover};
pub use inbox::Decision;
pub(crate) use inbox::{Inbox, Input};
pub(crate) use outside::{DecidedApproval, OutsideWrite, Sent};
pub use personal::WholeConversation;
pub(crate) use state::{Draft, Listing, OpenLoop, Phase, Running, Settled, Task, TurnRecord};
use state::{Frame, Head, HeldTask};
pub use state::{Spent, TurnStatus};
pub use store::ConversationSummary;
pub(crate) use turn::Failure;
pub(crate) use writes::APPROVAL_LIFETIME;

use crate::approvals::{Approval, ApprovalStatus};
use crate::caller::Caller;
use crate::config::Config;
use crate::contact::{Contact, Email, Profile, Zone};
use crate::ids::{ActionId, AgentName, ConversationId, TurnId, UserId};
use crate::language::{Language, Phrases};
use crate::tallies::Counted;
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
    Counted(Counted),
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
            own_email: None,
            language: config.company.language,
            require_confirmation: true,
            frames: Vec::new(),
            set_aside: Vec::new(),
            pending: Vec::new(),
            held: Vec::new(),
            last_card: None,
            next_position: 0,
            hop: 0,
            running: None,
            last_turn: first_turn,
            handover: None,
            earlier_handovers: Vec::new(),
            report_from: None,
            confided_until: None,
            restricted: Default::default(),
            outlived: false,
            dead_ends: 0,
            failures: 0,
            counted: None,
            reply_to: None,
        };
        Self { config, head, entries: Vec::new(), owed: VecDeque::new() }
    }

    pub(crate) fn next_owed(&mut self) -> Option<Owed> {
        self.owed.pop_front()
    }

    /// Appends to the transcript, for the agent that has the floor.
    pub(crate) fn record(&mut self, event: Event, now: Timestamp) {
        self.record_for(self.agent(), self.task(), event, now);
    }

    fn record_for(&mut self, agent: AgentName, task: Option<TaskId>, event: Event, now: Timestamp) {
        let position = self.head.next_position;
        self.head.next_position += 1;
        let in_loop = self.open_loop().is_some();
        if let Some(frame) = self.head.frames.last_mut().filter(|_| task.is_some()) {
            frame.pinned.push(position);
            // What the model sees must not change under an open loop.
            if !in_loop && frame.pinned.len() > PINNED {
                frame.pinned.drain(PINNED_FIRST..frame.pinned.len() - (PINNED - PINNED_FIRST));
            }
        }
        let turn = self.head.last_turn.clone();
        let entry = Entry { position, turn, at: now, agent, task, event, attachments: Vec::new() };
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

    /// The verified address, or else the one that the client gave. Never one from the chat.
    pub(crate) fn own_address(&self) -> Option<Email> {
        self.caller().verified_email().or(self.head.own_email.clone())
    }

    /// As verified for the running turn.
    pub(crate) fn caller(&self) -> Caller {
        self.running().map_or_else(|| Caller::new(self.owner().clone()), |it| it.caller.clone())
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

    /// The agent that has the floor without a frame, to carry out a write that was decided.
    fn writer(&self) -> Option<&AgentName> {
        match &self.running()?.phase {
            Phase::Decide { by, .. } => by.as_ref(),
            _ => self.decided_for(),
        }
    }

    /// The top frame, if it has the floor.
    fn frame(&self) -> Option<&Frame> {
        let routing = matches!(self.running(), Some(Running { phase: Phase::Route, .. }));
        self.head.frames.last().filter(|_| !routing && self.writer().is_none())
    }

    /// The agent that has the floor.
    pub(crate) fn agent(&self) -> AgentName {
        let specialist = self.writer().or(self.frame().map(|frame| &frame.agent));
        specialist.cloned().unwrap_or_else(AgentName::primary)
    }

    /// Whether a document or a web page could have put words in this agent's mouth.
    pub(crate) fn is_exposed(&self, agent: &AgentName) -> bool {
        self.config.is_exposed(agent)
    }

    pub(crate) fn open_loop(&self) -> Option<&OpenLoop> {
        self.running()?.open_loop.as_ref()
    }

    /// The task that has the floor. The primary assistant has none.
    pub(crate) fn task(&self) -> Option<TaskId> {
        self.frame().map(|frame| frame.task)
    }

    /// The positions of what that task has gathered.
    pub(crate) fn pinned(&self) -> &[u64] {
        self.frame().map_or(&[], |frame| &frame.pinned)
    }

    /// The position of the first entry that an unfinished task has gathered.
    pub(crate) fn oldest_pinned(&self) -> Option<u64> {
        self.head.frames.iter().flat_map(|frame| &frame.pinned).min().copied()
    }

    /// Whose move it is, if a turn is running.
    pub(crate) fn mover(&self) -> Option<AgentName> {
        match self.running()?.phase {
            Phase::HandOver(_) => AgentName::for_handovers(),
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
    pub(crate) fn this_turn(&self) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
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

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    /// The message that the latest turn began with, unless it began with decisions alone.
    pub(crate) fn message(&self) -> Option<&str> {
        self.this_turn().find_map(|entry| match &entry.event {
            Event::User { text } => Some(text.as_str()),
            _ => None,
        })
    }
}
