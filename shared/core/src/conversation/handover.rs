//! The handover as one state machine.
//!
//! ```text
//!            ask_for_person                 hand_over
//! assistant ───────────────▶ escalating ───────────────▶ with a person
//!     ▲                       │      ▲ approved            │        │
//!     │          offer_report ▼      │                     │        │
//!     ├─────── declined ──── report shown ◀────── pause ───┘        │
//!     └──────────────────────── hand_back, or its ticket closes ────┘
//! ```
//!
//! Each stay with a person is a range of the transcript that belongs to a ticket. Whoever may work
//! on that ticket reads the range, and nothing else. Ranges never overlap.

use std::ops::Range;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Conversation, Phase, TurnStatus};
use crate::ids::TicketId;
use crate::language::clip;
use crate::ports::Concern;
use crate::transcript::{Event, PendingAction, Unapproved};

pub(crate) const ASK_HUMAN: &str = "ask_human";
/// Questions in a row that lead nowhere, after which a person takes over.
const MAX_DEAD_ENDS: u8 = 3;
const REASON_LIMIT: usize = 2_000;
/// They are kept in the head, which must stay small. The oldest is then the user's alone again.
const MAX_EARLIER: usize = 50;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Handover {
    pub(crate) ticket: TicketId,
    /// The first position that the ticket's team reads.
    #[serde(default)]
    from: u64,
    /// The position at which the agents took over again.
    ended_at: Option<u64>,
    /// It was ended to offer a report to another team, and goes on if that is declined.
    #[serde(default)]
    paused: bool,
}

/// Why a person is needed, as far as whoever asked for one could tell.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Escalation {
    pub(crate) reason: String,
    pub(crate) team: Option<String>,
    #[serde(default)]
    pub(crate) concern: Concern,
    /// How many turns before this one the reason is about.
    #[serde(default)]
    pub(crate) turns_back: u8,
    /// The card of a report, once the user has approved it.
    pub(crate) approved: Option<Box<PendingAction>>,
}

impl Conversation {
    /// The latest, even if it has ended.
    pub(crate) fn handover(&self) -> Option<&Handover> {
        self.head.handover.as_ref()
    }

    pub(crate) fn with_human(&self) -> Option<&TicketId> {
        let open = self.handover().filter(|handover| handover.ended_at.is_none());
        open.map(|handover| &handover.ticket)
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.handover().is_some_and(|handover| handover.paused)
    }

    /// Oldest first, each with its ticket.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (&TicketId, Range<u64>)> {
        let all = self.head.earlier_handovers.iter().chain(self.handover());
        all.map(|it| (&it.ticket, it.from..it.ended_at.unwrap_or(self.checked_until())))
    }

    /// A message that has not been checked yet may be a report, or hold what a guardrail masks.
    fn checked_until(&self) -> u64 {
        match self.running() {
            Some(running) if matches!(running.phase, Phase::Read { .. } | Phase::HandOver(_)) => {
                running.first
            }
            _ => self.head.next_position,
        }
    }

    /// No new range may start before this, unless it is that of the report that is shown.
    pub(crate) fn floor(&self) -> Option<u64> {
        self.handover().and_then(|handover| handover.ended_at).max(self.head.confided_until)
    }

    /// Where the report starts that the user was last shown, until they decide or move on.
    pub(crate) fn report_from(&self) -> Option<u64> {
        self.head.report_from
    }

    /// Whether a review of this entry could betray a report or a restricted document, or be matched
    /// with a transcript.
    pub(crate) fn is_private(&self, position: u64) -> bool {
        self.head.confided_until.is_some()
            || self.is_restricted(position)
            || self.ranges().any(|it| it.1.contains(&position))
    }

    /// Gives the move to the agent that opens handovers, with time of its own to do so. Without a
    /// reason, the user's message is that.
    pub(crate) fn ask_for_person(&mut self, mut why: Escalation, now: Timestamp) {
        let given = Some(why.reason.as_str()).filter(|reason| !reason.is_empty());
        why.reason = clip(given.or(self.message()).unwrap_or("…"), REASON_LIMIT);
        self.enter(Phase::HandOver(why));
        self.restart_clock(now);
    }

    /// Counts a question that follows a dead end. After too many, asks for a person and says so.
    pub(crate) fn gives_up_asking(&mut self, dead_end: bool, now: Timestamp) -> bool {
        self.head.dead_ends = if dead_end { self.head.dead_ends + 1 } else { 0 };
        let gives_up = self.head.dead_ends > MAX_DEAD_ENDS;
        if gives_up {
            let reason = self.phrases().handover_dead_end.text().to_owned();
            let why = Escalation { reason, turns_back: MAX_DEAD_ENDS, ..Default::default() };
            self.ask_for_person(why, now);
        }
        gives_up
    }

    pub(crate) fn note_progress(&mut self) {
        self.head.dead_ends = 0;
    }

    pub(crate) fn show_emergency(&mut self, now: Timestamp) {
        let (phrases, line) = (self.phrases(), self.config.company.emergency.as_deref());
        let line = line.unwrap_or(phrases.emergency_unknown.text());
        self.say(phrases.emergency.fill(&[("line", &line)]), now);
    }

    /// Also so that no task takes the report for an answer to its question.
    fn drop_tasks(&mut self) {
        self.head.frames.clear();
        self.head.set_aside.clear();
    }

    /// Ends the turn with a card that says who would read the transcript `from` there on.
    pub(crate) fn offer_report(&mut self, card: PendingAction, from: u64, now: Timestamp) {
        self.drop_tasks();
        self.head.report_from = Some(from);
        self.say(self.phrases().report_offered.text(), now);
        self.propose(vec![card], now);
    }

    /// The action that waits, if it is a report.
    pub(crate) fn shown_report(&self) -> Option<&PendingAction> {
        self.head.pending.first().filter(|action| action.tool == ASK_HUMAN)
    }

    /// A report that is not sent leaves no audit record.
    pub(crate) fn decide_report(&mut self, approved: bool, now: Timestamp) {
        let (Some(card), phrases) = (self.head.pending.pop(), self.phrases()) else { return };
        let (why, told) = match approved {
            _ if card.expires_at <= now => (Unapproved::Expired, &phrases.expired),
            false => (Unapproved::Declined, &phrases.report_declined),
            true => {
                let text = |name: &str| card.arguments[name].as_str().map(str::to_owned);
                let (reason, team) = (text("reason").unwrap_or_default(), text("team"));
                let approved = Some(Box::new(card));
                let why = Escalation { reason, team, approved, ..Default::default() };
                return self.ask_for_person(why, now);
            }
        };
        self.record(Event::NotRun { tool: card.tool, why }, now);
        self.say(told.text(), now);
        if self.is_paused() {
            self.keep_confidence();
            let reason = phrases.handover_resumed.text().to_owned();
            self.ask_for_person(Escalation { reason, ..Default::default() }, now);
        }
    }

    /// For the end of a turn: keeps a report, and the turn after its card, from later handovers.
    pub(super) fn keep_confidence(&mut self) {
        if self.head.report_from.is_some() {
            self.head.confided_until = Some(self.head.next_position);
        }
        if self.shown_report().is_none() {
            self.head.report_from = None;
        }
    }

    /// Drops every task and ends the turn. The agents keep silent from here on.
    pub(crate) fn hand_over(&mut self, ticket: TicketId, from: u64, sensitive: bool) {
        self.head.report_from = self.head.report_from.or(sensitive.then_some(from));
        self.open_range(ticket, from);
        self.drop_tasks();
        self.settle(TurnStatus::WithHuman);
    }

    fn open_range(&mut self, ticket: TicketId, from: u64) {
        let (head, new) =
            (&mut self.head, Handover { ticket, from, ended_at: None, paused: false });
        head.earlier_handovers.extend(head.handover.replace(new));
        head.earlier_handovers.drain(..head.earlier_handovers.len().saturating_sub(MAX_EARLIER));
    }

    fn close_range(&mut self, paused: bool) {
        let ended_at = Some(self.checked_until());
        if let Some(handover) = &mut self.head.handover {
            (handover.ended_at, handover.paused) = (ended_at, paused);
        }
    }

    /// Takes the conversation from its team, short of the message that is being checked.
    pub(crate) fn pause(&mut self) {
        self.close_range(true);
    }

    /// The message may be a report, and cannot be dealt with. It goes to no one, and the user is told.
    pub(crate) fn withhold_turn(&mut self, now: Timestamp) {
        let Some(ticket) = self.with_human().cloned() else { return };
        self.close_range(false);
        self.say(self.phrases().failed.text(), now);
        self.open_range(ticket, self.head.next_position);
        self.settle(TurnStatus::Failed);
    }

    pub(crate) fn hand_back(&mut self, now: Timestamp) {
        self.say(self.phrases().handed_back.text(), now);
        self.close_range(false);
    }
}
