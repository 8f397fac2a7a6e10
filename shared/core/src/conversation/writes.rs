//! Writes as the conversation sees them: proposed, decided by the user, and done or refused.

use jiff::Timestamp;
use serde_json::Value;

use super::{Conversation, Owed, TurnStatus};
use crate::config::Confirmation;
use crate::language::{clip, one_line};
use crate::transcript::{ErrorResult, Event, PendingAction, Receipt, Unapproved};

impl Conversation {
    pub(crate) fn needs_approval(&self, tool: &str) -> bool {
        let agent = self.agent();
        let exposed = (self.in_stage() || !agent.is_built_in()) && self.config.is_exposed(&agent);
        match self.config.confirmation.get(tool).copied().unwrap_or_default() {
            Confirmation::Always => true,
            Confirmation::Default => exposed || self.head.require_confirmation,
            Confirmation::Never => exposed,
        }
    }

    /// Ends the turn with these actions waiting for the user.
    pub(crate) fn propose(&mut self, actions: Vec<PendingAction>, now: Timestamp) {
        for PendingAction { tool, arguments, .. } in actions.clone() {
            self.record(Event::Proposed { tool, arguments }, now);
        }
        self.head.pending = actions;
        self.ask_for_approval(now);
        self.settle(TurnStatus::NeedsConfirmation);
    }

    /// Shows the pending actions and asks for a yes or a no.
    pub(crate) fn ask_for_approval(&mut self, now: Timestamp) {
        let shown: Vec<String> =
            self.head.pending.iter().map(|action| as_list(&action.summary)).collect();
        self.say(self.phrases().confirm.fill(&[("actions", &shown.join("\n\n"))]), now);
    }

    pub(crate) fn withdraw_pending(&mut self, now: Timestamp) {
        for PendingAction { tool, .. } in std::mem::take(&mut self.head.pending) {
            self.record(Event::NotRun { tool, why: Unapproved::Withdrawn }, now);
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

    pub(super) fn audit(&mut self, action: &str, subject: String) {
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

/// A summary's title, with its details as a Markdown list.
fn as_list(summary: &str) -> String {
    let mut lines = summary.lines();
    let title = lines.next().unwrap_or_default().to_owned();
    lines.fold(title, |text, line| match line.starts_with(' ') {
        true => format!("{text}\n{line}"),
        false => format!("{text}\n- {line}"),
    })
}
