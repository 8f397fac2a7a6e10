//! Writes as the conversation sees them: decided by the user, and done or refused.

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{Conversation, Owed};
use crate::config::Confirmation;
use crate::language::{clip, one_line};
use crate::transcript::{ErrorResult, Event, PendingAction, Receipt, Unapproved};

pub(crate) const APPROVAL_LIFETIME: SignedDuration = SignedDuration::from_hours(24);

impl Conversation {
    pub(crate) fn needs_approval(&self, tool: &str) -> bool {
        let agent = self.agent();
        let exposed = ((self.in_stage() || !agent.is_built_in()) && self.is_exposed(&agent))
            || self.frame().is_some_and(|frame| frame.exposed);
        match self.config.confirmation.get(tool).copied().unwrap_or_default() {
            Confirmation::Always => true,
            _ if !self.gathered().is_empty() => true,
            Confirmation::Default => exposed || self.head.require_confirmation,
            Confirmation::Never => exposed,
        }
    }

    /// Takes an action off those that wait, and says whether it is to run. It is not `available` if
    /// the configuration has taken its tool away since it was proposed.
    pub(crate) fn decide(
        &mut self,
        action: &PendingAction,
        approved: bool,
        available: bool,
        now: Timestamp,
    ) -> bool {
        let (phrases, tool) = (self.phrases(), action.tool.clone());
        self.head.pending.retain(|pending| pending.id != action.id);
        if !available || action.expires_at <= now {
            let why = if available { &phrases.expired } else { &phrases.no_longer_pending };
            self.record(Event::NotRun { tool, why: Unapproved::Expired }, now);
            self.say(why.text(), now);
            return false;
        }
        self.audit(if approved { "approve" } else { "decline" }, format!("{tool} {}", action.id));
        self.head.last_card.take_if(|_| approved);
        if !approved {
            self.record(Event::NotRun { tool, why: Unapproved::Declined }, now);
            self.say(phrases.declined.fill(&[("action", &in_brief(&action.summary, 1))]), now);
        }
        approved
    }

    pub(crate) fn record_write(
        &mut self,
        arguments: Value,
        receipt: Receipt,
        approved: bool,
        now: Timestamp,
    ) {
        self.audit(&receipt.tool, receipt.id.clone());
        self.note_progress();
        self.record(Event::Wrote { arguments, receipt, approved }, now);
    }

    pub(crate) fn record_refusal(
        &mut self,
        tool: String,
        arguments: Value,
        error: Value,
        now: Timestamp,
    ) {
        let reason = ErrorResult::of(&error).message;
        self.record(Event::Refused { tool, arguments, error }, now);
        self.say(self.phrases().refused.fill(&[("reason", &reason)]), now);
    }

    pub(crate) fn audit(&mut self, action: &str, subject: String) {
        self.owed.push_back(Owed::Audit { action: action.into(), subject });
    }
}

/// A proposal's title with its first details, on one line.
pub(super) fn in_brief(summary: &str, details: usize) -> String {
    let joined = summary.replace("\n  ", " ");
    let mut lines = joined.lines();
    let title = lines.next().unwrap_or_default();
    match lines.take(details).collect::<Vec<_>>().join(", ") {
        details if details.is_empty() => title.into(),
        details => format!("{title} ({})", clip(&one_line(&details), 300)),
    }
}
