//! The start of a turn: what the user's input means for the actions that wait for approval.

use jiff::Timestamp;

use super::{Engine, Move, Result};
use crate::conversation::{Conversation, Decision, Escalation, OutsideWrite, Phase, TurnStatus};
use crate::ids::ActionId;
use crate::language::{Consent, consent};
use crate::ports::{Origin, StoreError, Verdict};
use crate::step::Step;
use crate::tools::{Action, ToolContext, ToolError};
use crate::transcript::{Event, PendingAction};

impl Engine {
    /// A move if code can answer the input by itself. Otherwise it goes to the agent on top.
    pub(super) async fn read_input(
        &self,
        step: &mut Step,
        decisions: Option<Vec<Decision>>,
        shown: &[ActionId],
        stop_by: Timestamp,
    ) -> Result<Option<Move>> {
        let conversation = &mut step.conversation;
        conversation.enter(Phase::Work);
        let (phrases, pending) = (conversation.phrases(), conversation.pending().to_vec());
        let cancelling = pending.iter().any(|action| action.tool.starts_with("cancel"));
        let answer = conversation.message().filter(|_| !pending.is_empty());
        // A yes that brings a file wants it on the card.
        let answer =
            answer.filter(|_| decisions.is_some() || conversation.files_of_turn().is_empty());
        let mut typed = answer.map_or(Consent::Other, |text| consent(text, cancelling));

        let with_human = conversation.with_human().is_some();
        let screened = match typed {
            Consent::Yes | Consent::No => Ok(true),
            _ => self.screen_message(conversation).await,
        };
        // The guardrail protects the models. It never stands between the user and a person.
        let allowed = match screened {
            Err(_) if with_human || step.needs_person() => false,
            screened => screened?,
        };
        let now = self.services.now();
        // An answer binds to what had been shown when it was accepted, never to anything later.
        let was_shown = pending.iter().all(|action| shown.contains(&action.id));
        let may_be_yes = allowed && was_shown && decisions.is_none();
        if typed == Consent::Doubtful && may_be_yes && !step.needs_person() {
            typed = self.read_consent(&mut step.conversation, stop_by).await;
        }
        let is_answer = decisions.is_some() || !matches!(typed, Consent::Other | Consent::Doubtful);
        // A message for a person goes on their ticket, which only the agent that opens handovers may
        // write. After a pause the user may think that the person is still reading: the card comes again.
        if with_human || (step.conversation.is_paused() && !(is_answer && allowed)) {
            if !allowed {
                step.conversation.hide_turn(now);
            }
            step.conversation.ask_for_person(Escalation::default(), now);
            return Ok(Some(Move::Keep));
        }
        if !allowed {
            step.conversation.withdraw_pending(now);
            return Ok(Some(if step.block() { Move::Keep } else { Move::SettleAsFound }));
        }
        let conversation = &mut step.conversation;
        if !is_answer {
            conversation.withdraw_pending(now);
            return Ok(None);
        }
        if pending.is_empty() {
            conversation.say(phrases.no_longer_pending.text(), now);
            return Ok(conversation.message().is_none().then_some(Move::Settle(TurnStatus::Done)));
        }
        if !was_shown {
            conversation.say(phrases.confirm_again.text(), now);
            conversation.ask_for_approval(now);
            return Ok(Some(Move::Settle(TurnStatus::NeedsConfirmation)));
        }
        let approves = |action: &PendingAction| match &decisions {
            Some(decisions) => {
                decisions.iter().any(|decision| decision.action == action.id && decision.approve)
            }
            None => matches!(typed, Consent::Yes | Consent::YesAnd(_)),
        };
        let message = conversation.message().unwrap_or_default();
        let message_remains = !message.is_empty() && !matches!(typed, Consent::Yes | Consent::No);
        if let (Consent::YesAnd(question), None) = (&typed, &decisions) {
            // The guardrail may have masked some of it since.
            let question = if message.contains(question) { question } else { message };
            conversation.record(Event::Remains { question: question.into() }, now);
        }
        if !message_remains {
            conversation.mark_handled();
        }
        if let Some(approved) = conversation.shown_report().map(approves) {
            conversation.decide_report(approved, now);
            return Ok(match conversation.running().map(|running| &running.phase) {
                Some(Phase::HandOver(_)) => Some(Move::Keep),
                _ => (!message_remains).then_some(Move::Settle(TurnStatus::Done)),
            });
        }
        let approved = pending.into_iter().filter(approves).map(|action| action.id).collect();
        Ok(Some(Move::Decide(approved)))
    }

    /// Whether the guardrail lets the message through. What it masks is masked in the transcript.
    async fn screen_message(&self, conversation: &mut Conversation) -> Result<bool> {
        let (Some(guard), Some(text)) = (&self.abilities.guard, conversation.message()) else {
            return Ok(true);
        };
        let verdict = guard.check(text, Origin::User).await?;
        match &verdict {
            Verdict::Masked(text) if !text.trim().is_empty() => {
                conversation.mask_message(text.clone())
            }
            _ => {}
        }
        Ok(verdict != Verdict::Blocked)
    }

    /// Runs each approved action with exactly its stored arguments, checked again. No model is asked.
    pub(super) async fn decide_actions(
        &self,
        step: &mut Step,
        approved: &[ActionId],
    ) -> Result<(), StoreError> {
        let (woken, now) = (step.conversation.agent(), step.now());
        let (mut attempted, mut outside) = (false, Vec::new());
        while let Some(action) = step.conversation.next_to_decide(approved) {
            let PendingAction { id, tool, summary, arguments, .. } = action.clone();
            let (agent, approved) =
                (self.agent(&step.conversation.agent()), approved.contains(&id));
            let writer = match agent.and_then(|agent| agent.tool(&tool)).map(|tool| &tool.action) {
                Some(Action::Write(writer)) => Some(writer),
                _ => None,
            };
            let available = writer.is_some() || step.conversation.outside_tool(&tool).is_some();
            // Only an agent's own function may write its kind of record.
            if approved && available && step.conversation.agent() != woken {
                return Ok(());
            }
            if !step.conversation.decide(&action, approved, available, now) {
                continue;
            }
            attempted |= step.conversation.task().is_some();
            let Some(writer) = writer else {
                outside.push(OutsideWrite { id, tool, arguments, summary, sent_at: None });
                continue;
            };
            let mut context = ToolContext { approved: true, ..self.tool_context(step) };
            match (writer.run)(arguments.clone(), &mut context).await {
                Ok(done) => step.conversation.record_write(done.arguments, done.receipt, true, now),
                Err(ToolError::Store(error)) => return Err(error),
                Err(ToolError::Refused(error)) => {
                    step.conversation.record_refusal(tool, arguments, error, now)
                }
            }
        }
        // If the agent goes on, that is in the next step, so the write is safe whatever it then does.
        if !attempted {
            step.conversation.end_task_with_writes(false);
        }
        match attempted || !step.conversation.is_handled() {
            true => step.conversation.take_on(outside, now),
            false => step.conversation.finish_task(&step.conversation.phrases().task_dropped, now),
        }
        Ok(())
    }
}
