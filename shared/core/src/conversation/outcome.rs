//! How a conversation has gone so far, for the report.

use super::{Conversation, Owed, Running, TurnStatus};
use crate::language::{confirms_help, plain_answer};
use crate::tallies::{Counted, Outcome, Tallies};
use crate::transcript::{Entry, Event};

impl Conversation {
    pub(crate) fn tallies(&self) -> Tallies {
        Tallies::of(self.id(), self.head.created_at)
    }

    /// For one that leads to a confidential ticket. A count would tell that it exists.
    pub(crate) fn leave_uncounted(&mut self) {
        self.count(Counted { outcome: Outcome::Private, microdollars: 0 });
    }

    pub(super) fn count_turn(&mut self, turn: &Running, status: TurnStatus) {
        let before = self.head.counted.unwrap_or_default();
        let microdollars = before.microdollars.saturating_add(turn.spent.microdollars);
        self.count(Counted { outcome: self.outcome(before.outcome, status), microdollars });
    }

    fn count(&mut self, counted: Counted) {
        if self.head.counted.replace(counted) != Some(counted) {
            self.owed.push_back(Owed::Counted(counted));
        }
    }

    fn outcome(&self, before: Outcome, status: TurnStatus) -> Outcome {
        let mut receipts = self.this_turn().filter_map(|entry| match &entry.event {
            Event::Wrote { receipt, .. } => Some(receipt),
            _ => None,
        });
        let needs_staff =
            receipts.clone().any(|it| it.id.starts_with("TICKET-") && it.tool != "cancel_ticket");
        let by_searcher = |entry: &&Entry| {
            entry.agent.behaviour().searches_first && matches!(entry.event, Event::Said { .. })
        };
        match before {
            Outcome::Private => before,
            _ if self.head.confided_until.is_some() => Outcome::Private,
            _ if before == Outcome::WithPerson || needs_staff || self.handover().is_some() => {
                Outcome::WithPerson
            }
            _ if status == TurnStatus::Failed => Outcome::Unsolved,
            _ if receipts.next().is_some() || self.this_turn().any(|it| self.is_answer(it)) => {
                Outcome::Assumed
            }
            Outcome::Assumed | Outcome::Confirmed if self.says_it_helped(status) => {
                Outcome::Confirmed
            }
            // The question found no answer, or the steps have not helped.
            _ if self.this_turn().any(|entry| by_searcher(&entry)) && !self.only_acknowledges() => {
                Outcome::Unsolved
            }
            _ => before,
        }
    }

    fn is_answer(&self, entry: &Entry) -> bool {
        let Event::Said { text, citations, .. } = &entry.event else { return false };
        !citations.is_empty() || text.starts_with(self.phrases().general_steps.text())
    }

    /// In words, or by a yes to "did that help?" that led to nothing more.
    fn says_it_helped(&self, status: TurnStatus) -> bool {
        let Some(message) = self.message() else { return false };
        let mut earlier = self.entries.iter().rev().filter(|it| it.turn != self.head.last_turn);
        let asked = earlier.find(|entry| matches!(entry.event, Event::Said { .. }));
        let follows_steps =
            asked.is_some_and(|it| it.agent.behaviour().advises && self.is_answer(it));
        let is_yes = plain_answer(message) == Some(true) && !self.only_acknowledges();
        status == TurnStatus::Done && (confirms_help(message) || (follows_steps && is_yes))
    }

    fn only_acknowledges(&self) -> bool {
        self.message()
            .is_some_and(|text| text.get(..2).is_some_and(|it| it.eq_ignore_ascii_case("ok")))
    }
}
