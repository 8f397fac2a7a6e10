//! The start of a turn: what the user's input means for the actions that wait for approval.

use super::{Engine, Move, Result};
use crate::conversation::{Conversation, Decision, OutsideWrite, Phase, TurnStatus};
use crate::ids::ActionId;
use crate::language::{plain_answer, takes_back};
use crate::ports::{Origin, StoreError, Verdict};
use crate::step::Step;
use crate::tools::{Action, ToolContext, ToolError};
use crate::transcript::PendingAction;

impl Engine {
    /// A move if code can answer the input by itself. Otherwise it goes to the agent on top.
    pub(super) async fn read_input(
        &self,
        conversation: &mut Conversation,
        decisions: Option<Vec<Decision>>,
        shown: &[ActionId],
    ) -> Result<Option<Move>> {
        conversation.enter(Phase::Work);
        let (phrases, pending) = (conversation.phrases(), conversation.pending().to_vec());
        let cancelling = pending.iter().any(|action| action.tool.starts_with("cancel"));
        let answer = conversation.message().filter(|_| !pending.is_empty());
        let typed = answer.and_then(|text| plain_answer(text, cancelling));

        let allowed = typed.is_some() || self.screen_message(conversation).await?;
        let now = self.services.now();
        if !allowed {
            conversation.withdraw_pending(now);
            conversation.block(now);
            return Ok(Some(Move::SettleAsFound));
        }
        if conversation.with_human().is_some() {
            if !conversation.message().is_some_and(takes_back) {
                return Ok(Some(Move::Settle(TurnStatus::WithHuman)));
            }
            conversation.hand_back(now);
            return Ok(Some(Move::Settle(TurnStatus::Done)));
        }
        if decisions.is_none() && typed.is_none() {
            conversation.withdraw_pending(now);
            return Ok(None);
        }
        if pending.is_empty() {
            conversation.say(phrases.no_longer_pending.text(), now);
            return Ok(conversation.message().is_none().then_some(Move::Settle(TurnStatus::Done)));
        }
        // An answer binds to what had been shown when it was accepted, never to anything later.
        if !pending.iter().all(|action| shown.contains(&action.id)) {
            conversation.say(phrases.confirm_again.text(), now);
            conversation.ask_for_approval(now);
            return Ok(Some(Move::Settle(TurnStatus::NeedsConfirmation)));
        }
        let approves = |action: &PendingAction| match &decisions {
            Some(decisions) => {
                decisions.iter().any(|decision| decision.action == action.id && decision.approve)
            }
            None => typed == Some(true),
        };
        let message_remains = typed.is_none() && conversation.message().is_some();
        if !message_remains {
            conversation.mark_handled();
        }
        let decided = pending.into_iter().map(|action| (action.clone(), approves(&action)));
        Ok(Some(Move::Decide(decided.collect())))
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
        actions: &[(PendingAction, bool)],
    ) -> Result<(), StoreError> {
        let (agent, now) = (self.agent(&step.conversation.agent()), step.now());
        let (mut attempted, mut outside) = (false, Vec::new());
        for (action, approved) in actions {
            let PendingAction { id, tool, summary, arguments, .. } = action.clone();
            let writer = match agent.and_then(|agent| agent.tool(&tool)).map(|tool| &tool.action) {
                Some(Action::Write(writer)) => Some(writer),
                _ => None,
            };
            let available = writer.is_some() || step.conversation.outside_tool(&tool).is_some();
            if !step.conversation.decide(action, *approved, available, now) {
                continue;
            }
            attempted = true;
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
        // The agent goes on in the next step, so the write is safe whatever the model then does.
        match attempted || !step.conversation.is_handled() {
            true => step.conversation.take_on(outside, now),
            false => step.conversation.finish_task(&step.conversation.phrases().task_dropped, now),
        }
        Ok(())
    }
}
