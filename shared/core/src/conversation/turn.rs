//! How a turn begins and settles. Every way out of a turn goes through [`Conversation::settle`].

use jiff::{SignedDuration, Timestamp};

use super::{
    Conversation, DecidedApproval, Escalation, Input, OpenLoop, Owed, Phase, Running, Spent,
    TurnStatus,
};
use crate::attachment::Attachment;
use crate::contact::emails_in;
use crate::ids::{AgentName, TurnId};
use crate::language::{Phrase, clip, detect, switches_language};
use crate::transcript::{Entry, Event};

const TITLE_LIMIT: usize = 80;
const GIVEN_EMAILS: usize = 20;
/// Failed turns in a row after which a person takes over.
const MAX_FAILURES: u8 = 3;

/// Why a turn ends without having done what was asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Failure {
    /// It ran out of time or of retries, or the model cannot be used.
    Broken,
    /// It reached its limit of handoffs, model calls, tokens or writes.
    Limit,
}

impl Conversation {
    pub(crate) fn deadline(&self, now: Timestamp) -> Timestamp {
        now + SignedDuration::from_secs(self.config.limits.turn_seconds.into())
    }

    pub(crate) fn is_overdue(&self, now: Timestamp) -> bool {
        self.running().is_some_and(|running| running.deadline <= now)
    }

    /// Gives the running turn its full time again, and a wake-up that replaces any earlier one.
    pub(crate) fn restart_clock(&mut self, now: Timestamp) {
        let deadline = self.deadline(now);
        self.head.hop += 1;
        self.change_turn(|running| running.deadline = deadline);
    }

    pub(super) fn change_turn(&mut self, change: impl FnOnce(&mut Running)) {
        self.head.running.as_mut().map(change);
    }

    pub(crate) fn begin_turn(&mut self, id: TurnId, input: Input, now: Timestamp) {
        let deadline = self.deadline(now);
        let head = &mut self.head;
        let typed = input.message.as_deref().map(emails_in).unwrap_or_default();
        for email in typed.into_iter().chain(input.context.email.clone()) {
            head.given_emails.retain(|given| *given != email);
            head.given_emails.push(email);
        }
        head.given_emails.drain(..head.given_emails.len().saturating_sub(GIVEN_EMAILS));
        head.own_email = input.context.email.clone().or(head.own_email.take());
        head.profile.merge(input.context);
        head.reply_to = input.reply_to;
        head.require_confirmation = input.require_confirmation.unwrap_or(head.require_confirmation);
        head.hop += 1;
        head.last_turn = id.clone();
        head.running = Some(Running {
            id,
            caller: input.caller,
            trace_id: input.trace_id,
            first: head.next_position,
            started_at: now,
            deadline,
            phase: Phase::Read { decisions: input.decisions, shown: input.shown },
            open_loop: None,
            spent: Default::default(),
            degraded: false,
            handoffs: 0,
            unusable: 0,
            handled: false,
            for_person: input.for_person,
            gathered: Vec::new(),
        });
        if let Some(DecidedApproval { agent, news, write }) = input.decided {
            self.enter(Phase::Call { writes: Vec::from_iter(write), decided_for: Some(agent) });
            return self.say(news, now);
        }
        let Some(text) = input.message else { return };
        let is_first = head.next_position == 0;
        if is_first {
            head.title = title_of(&text);
        }
        let language = if is_first { detect(&text) } else { switches_language(&text) };
        let language = language.filter(|_| text != Attachment::caption(&input.attachments));
        head.language = language.unwrap_or(head.language);
        self.record(Event::User { text }, now);
        self.attach(input.attachments);
        if input.had_secret {
            self.warn(self.phrases().secret_removed.text(), now);
        }
    }

    /// Tells the user something about their message, outside any task.
    pub(crate) fn warn(&mut self, text: &str, now: Timestamp) {
        self.record_for(AgentName::primary(), None, Event::Warned { text: text.into() }, now);
    }

    /// Puts what a guardrail has made of the latest message in its place.
    pub(crate) fn mask_message(&mut self, text: String) {
        let latest =
            self.entries.iter_mut().rfind(|entry| matches!(entry.event, Event::User { .. }));
        if let Some(entry) = latest {
            if entry.position == 0 {
                self.head.title = title_of(&text);
            }
            entry.event = Event::User { text };
            self.owed.push_back(Owed::Entry(entry.clone()));
        }
    }

    /// Counts what models were asked, and whether a fallback answered.
    pub(crate) fn spend(&mut self, more: Spent, degraded: bool) {
        self.change_turn(|Running { spent, degraded: before, .. }| {
            spent.model_calls += more.model_calls;
            spent.tokens += more.tokens;
            spent.microdollars = spent.microdollars.saturating_add(more.microdollars);
            *before |= degraded;
        });
    }

    pub(crate) fn set_loop(&mut self, open: Option<OpenLoop>) {
        self.change_turn(|running| running.open_loop = open);
    }

    /// Counts a response, and says how many in a row could not be used.
    pub(crate) fn count_unusable(&mut self, usable: bool) -> u8 {
        self.change_turn(|running| {
            running.unusable = if usable { 0 } else { running.unusable + 1 }
        });
        self.running().map_or(0, |running| running.unusable)
    }

    pub(crate) fn mark_handled(&mut self) {
        self.change_turn(|running| running.handled = true);
    }

    pub(crate) fn is_handled(&self) -> bool {
        self.running().is_some_and(|running| running.handled)
    }

    /// The last transition before a commit, which records the turn as it then stands.
    pub(crate) fn settle(&mut self, status: TurnStatus) {
        let Some(running) = self.head.running.take() else { return };
        if status != TurnStatus::Failed {
            self.head.failures = 0;
        }
        self.keep_confidence();
        self.release_held();
        self.count_turn(&running, status);
        self.owed.push_back(Owed::Settled(Box::new(running), status));
    }

    /// Ends the turn. The user always gets a reply.
    pub(crate) fn settle_with_reply(&mut self, if_silent: &Phrase, now: Timestamp) {
        let told = |entry: &Entry| matches!(entry.event, Event::Said { .. } | Event::Wrote { .. });
        if !self.this_turn().any(told) {
            self.enter(Phase::Route);
            self.say(if_silent.text(), now);
        }
        self.settle(TurnStatus::Done);
    }

    /// Ends a turn that has left the conversation as it found it.
    pub(crate) fn settle_as_found(&mut self) {
        self.settle(match () {
            () if self.with_human().is_some() => TurnStatus::WithHuman,
            () if self.head.pending.is_empty() => TurnStatus::Done,
            () => TurnStatus::NeedsConfirmation,
        });
    }

    /// Says that the desk cannot help, because a guardrail has stopped the turn.
    pub(crate) fn block(&mut self, now: Timestamp) {
        self.say(self.phrases().blocked.text(), now);
        self.drop_new_tasks();
        self.hide_turn(now);
    }

    /// Keeps this turn from every later model request.
    pub(crate) fn hide_turn(&mut self, now: Timestamp) {
        self.record(Event::Blocked, now);
        let first = self.running().map_or(u64::MAX, |running| running.first);
        for frame in &mut self.head.frames {
            frame.pinned.retain(|position| *position < first);
        }
    }

    /// For a turn that is given up: no model may see what the guardrail has not.
    pub(crate) fn hide_if_unscreened(&mut self, now: Timestamp) {
        let is_unread = self.running().is_some_and(|it| matches!(it.phase, Phase::Read { .. }));
        if is_unread && self.config.guardrail.is_some() {
            self.hide_turn(now);
        }
    }

    /// Ends the turn with an apology, or asks for a person if the desk keeps failing. Receipts
    /// stand, and an approval that could not be carried out is asked for again.
    pub(crate) fn fail(&mut self, failure: Failure, now: Timestamp) {
        let Some(running) = self.running() else { return };
        let handing_over = matches!(running.phase, Phase::HandOver(_));
        self.hide_if_unscreened(now);
        let was_calling = self.next_outside_write().is_some();
        self.abandon_outside_writes(now);
        if self.decided_for().is_some() || self.with_human().is_some() {
            return self.settle_as_found();
        }
        let phrases = self.phrases();
        let wrote = self.this_turn().any(|entry| matches!(entry.event, Event::Wrote { .. }));
        let apology = match (failure, wrote) {
            (Failure::Broken, false) => &phrases.failed,
            (Failure::Broken, true) => &phrases.failed_after_write,
            (Failure::Limit, _) => &phrases.limit_reached,
        };
        if !was_calling {
            self.say(apology.text(), now);
        }
        if !self.hold_stage(now) {
            self.drop_new_tasks();
        }
        self.head.failures = self.head.failures.saturating_add(1);
        if self.head.failures >= MAX_FAILURES && !handing_over {
            let reason = phrases.handover_failing.text().to_owned();
            let why = Escalation { reason, turns_back: MAX_FAILURES - 1, ..Default::default() };
            return self.ask_for_person(why, now);
        }
        if !self.head.pending.is_empty() {
            self.ask_for_approval(now);
        }
        self.settle(TurnStatus::Failed);
    }
}

fn title_of(first_message: &str) -> String {
    clip(first_message.lines().next().unwrap_or_default(), TITLE_LIMIT)
}
