//! Passing the conversation to a person, and back.

use jiff::Timestamp;

use super::{Conversation, Handover, Phase, TurnStatus};
use crate::ids::TicketId;

/// Questions in a row that lead nowhere, after which a person takes over.
const MAX_DEAD_ENDS: u8 = 3;

impl Conversation {
    /// The latest, even if it has ended.
    pub(crate) fn handover(&self) -> Option<&Handover> {
        self.head.handover.as_ref()
    }

    pub(crate) fn with_human(&self) -> Option<&TicketId> {
        let open = self.handover().filter(|handover| handover.ended_at.is_none());
        open.map(|handover| &handover.ticket)
    }

    /// Gives the move to the agent that opens handovers, with time of its own to do so.
    pub(crate) fn ask_for_person(&mut self, reason: String, now: Timestamp) {
        self.enter(Phase::HandOver { reason });
        self.restart_clock(now);
    }

    /// Counts a question that follows a dead end. After too many, asks for a person and says so.
    pub(crate) fn gives_up_asking(&mut self, dead_end: bool, now: Timestamp) -> bool {
        self.head.dead_ends = if dead_end { self.head.dead_ends + 1 } else { 0 };
        let gives_up = self.head.dead_ends > MAX_DEAD_ENDS;
        if gives_up {
            self.ask_for_person(self.phrases().handover_dead_end.text().to_owned(), now);
        }
        gives_up
    }

    pub(crate) fn note_progress(&mut self) {
        self.head.dead_ends = 0;
    }

    /// Drops every task and ends the turn. The agents keep silent from here on.
    pub(crate) fn hand_over(&mut self, ticket: TicketId) {
        self.head.handover = Some(Handover { ticket, ended_at: None });
        self.head.frames.clear();
        self.head.set_aside.clear();
        self.settle(TurnStatus::WithHuman);
    }

    pub(crate) fn hand_back(&mut self, now: Timestamp) {
        self.say(self.phrases().handed_back.text(), now);
        if let Some(handover) = &mut self.head.handover {
            handover.ended_at = Some(self.head.next_position);
        }
    }
}
