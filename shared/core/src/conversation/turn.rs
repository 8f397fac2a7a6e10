//! How a turn begins and settles. Every way out of a turn goes through [`Dialog::settle`].

use jiff::{SignedDuration, Timestamp};

use super::{Dialog, Errand, Event, Inbox, Input, Phase, Running, TurnRecord};
use crate::ids::TurnId;
use crate::language::{clip, detect, emails_in, switches_language};
use crate::ports::StoreError;
use crate::views::TurnStatus;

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

impl Dialog {
    pub(crate) fn deadline_from_now(&self) -> Timestamp {
        self.ledger.desk.now() + SignedDuration::from_secs(self.config().limits.turn_seconds.into())
    }

    pub(crate) fn is_overdue(&self) -> bool {
        self.head.running.as_ref().is_some_and(|running| running.deadline <= self.ledger.desk.now())
    }

    /// Commits a new turn: begun if the conversation is idle, and otherwise waiting in line.
    pub(crate) async fn enqueue(
        mut self,
        mut inbox: Inbox,
        turn: &TurnId,
        input: Input,
    ) -> Result<(), StoreError> {
        let expiry = self.ledger.desk.expiry();
        self.ledger
            .put(self.keys.turn(turn), &TurnRecord::Accepted(Box::new(input.clone())))
            .expires_at = expiry;
        if std::mem::replace(&mut inbox.busy, true) {
            inbox.waiting.push(turn.clone());
            self.save_inbox(&inbox);
            // The head is left alone, so the running step's commit still holds.
            return self.ledger.commit().await;
        }
        self.begin_turn(turn.clone(), input);
        self.save_inbox(&inbox);
        self.commit().await
    }

    pub(crate) fn begin_turn(&mut self, id: TurnId, input: Input) {
        let deadline = self.deadline_from_now();
        let head = &mut self.head;
        let typed = input.message.as_deref().map(emails_in).unwrap_or_default();
        for email in typed.into_iter().chain(input.context.email.clone()) {
            head.given_emails.retain(|given| *given != email);
            head.given_emails.push(email);
        }
        head.given_emails.drain(..head.given_emails.len().saturating_sub(GIVEN_EMAILS));
        head.profile.merge(input.context);
        head.require_confirmation = input.require_confirmation.unwrap_or(head.require_confirmation);
        head.hop += 1;
        head.last_turn = id.clone();
        head.running = Some(Running {
            id,
            caller: input.caller,
            trace_id: input.trace_id,
            first: head.next_position,
            started_at: self.ledger.desk.now(),
            deadline,
            phase: Phase::Read { decisions: input.decisions, shown: input.shown },
            open_loop: None,
            spent: Default::default(),
            degraded: false,
            handoffs: 0,
            unusable: 0,
            handled: false,
        });
        if let Some(Errand { agent, news, intent }) = input.errand {
            self.enter(Phase::Call {
                intents: intent.into_iter().collect(),
                errand_of: Some(agent),
            });
            return self.say(news);
        }
        let Some(text) = input.message else { return };
        let is_first = head.next_position == 0;
        if is_first {
            head.title = clip(text.lines().next().unwrap_or_default(), TITLE_LIMIT);
        }
        let language = if is_first { detect(&text) } else { switches_language(&text) };
        head.language = language.unwrap_or(head.language);
        self.record(Event::User { text });
    }

    /// Ends the running turn, and begins the next one if a message waits.
    pub(crate) async fn settle(&mut self, status: TurnStatus) -> Result<(), StoreError> {
        let Some(running) = self.head.running.take() else { return Ok(()) };
        if status != TurnStatus::Failed {
            self.head.failures = 0;
        }
        let expiry = self.ledger.desk.expiry();
        let record = TurnRecord::Settled {
            status,
            first: running.first,
            end: self.head.next_position,
            stack: self.head.stack(),
            pending: self.head.pending.clone(),
            spent: running.spent,
            degraded: running.degraded,
            step: self.ledger.version(&self.keys.head()) + 1,
            started_at: running.started_at,
            trace_id: running.trace_id,
        };
        self.ledger.overwrite(self.keys.turn(&running.id), &record).expires_at = expiry;
        self.ledger.count_tokens(&self.head.owner, running.spent.tokens.total());

        let mut inbox: Inbox = self.ledger.read(&self.keys.inbox()).await?.unwrap_or_default();
        inbox.decidable = self.head.pending.iter().map(|action| action.id.clone()).collect();
        inbox.busy = false;
        while !inbox.busy && !inbox.waiting.is_empty() {
            let next = inbox.waiting.remove(0);
            if let Some(TurnRecord::Accepted(input)) =
                self.ledger.read(&self.keys.turn(&next)).await?
            {
                self.begin_turn(next, *input);
                inbox.busy = true;
            }
        }
        self.save_inbox(&inbox);
        Ok(())
    }

    fn save_inbox(&mut self, inbox: &Inbox) {
        // The head is saved a moment later. The inbox must not expire before it does.
        let expiry = self.ledger.desk.expiry().map(|at| at + SignedDuration::from_hours(24));
        self.ledger.put(self.keys.inbox(), inbox).expires_at = expiry;
    }

    /// Says that the desk cannot help, because a guardrail has stopped the turn.
    pub(crate) fn block(&mut self) {
        self.say(self.phrases().blocked.text());
        self.drop_new_tasks();
        self.hide_turn();
    }

    /// Keeps this turn from every later model request.
    fn hide_turn(&mut self) {
        self.record(Event::Blocked);
        let first = self.head.running.as_ref().map_or(u64::MAX, |running| running.first);
        self.head
            .frames
            .iter_mut()
            .for_each(|frame| frame.pinned.retain(|position| *position < first));
    }

    /// Shows the pending actions and asks for a yes or a no.
    pub(crate) fn ask_for_approval(&mut self) {
        let shown: Vec<String> =
            self.head.pending.iter().map(|action| as_list(&action.summary)).collect();
        self.say(self.phrases().confirm.fill(&[("actions", &shown.join("\n\n"))]));
    }

    /// Ends the turn with an apology, or hands over to a person if the desk keeps failing. Receipts
    /// stand, and an approval that could not be carried out is asked for again.
    pub(crate) async fn fail(&mut self, failure: Failure) -> Result<(), StoreError> {
        let Some(running) = &self.head.running else { return Ok(()) };
        let handing_over = matches!(running.phase, Phase::HandOver { .. });
        let unchecked =
            matches!(running.phase, Phase::Read { .. }) && self.config().guardrail.is_some();
        if unchecked {
            self.hide_turn();
        }
        let was_calling = self.intents().is_some_and(|intents| !intents.is_empty());
        self.abandon_intents().await?;
        if self.is_errand() || self.head.with_human().is_some() {
            return self.settle_errand().await;
        }
        let phrases = self.phrases();
        let wrote = self.this_turn().any(|entry| matches!(entry.event, Event::Wrote { .. }));
        let apology = match (failure, wrote) {
            (Failure::Broken, false) => &phrases.failed,
            (Failure::Broken, true) => &phrases.failed_after_write,
            (Failure::Limit, _) => &phrases.limit_reached,
        };
        if !was_calling {
            self.say(apology.text());
        }
        if !self.hold_stage() {
            self.drop_new_tasks();
        }
        self.head.failures = self.head.failures.saturating_add(1);
        if self.head.failures >= MAX_FAILURES && !handing_over {
            self.hand_over(phrases.handover_failing.text().to_owned());
            return Ok(());
        }
        if !self.head.pending.is_empty() {
            self.ask_for_approval();
        }
        self.settle(TurnStatus::Failed).await
    }

    /// Has the ticket agent pass the conversation to a person, with time of its own to do so.
    pub(crate) fn hand_over(&mut self, reason: String) {
        let deadline = self.deadline_from_now();
        self.enter(Phase::HandOver { reason });
        self.head.hop += 1;
        if let Some(running) = &mut self.head.running {
            running.deadline = deadline;
        }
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
