//! The start of a turn: what the user's input means for the actions that wait for approval.

use super::{Engine, Move, StepError, floor};
use crate::agents::Agent;
use crate::conversation::{Dialog, Event, PendingAction, Phase, Unapproved};
use crate::ids::ActionId;
use crate::language::{plain_answer, takes_back};
use crate::ports::{Origin, StoreError, Verdict};
use crate::tools::{Action, Scene, ToolError};
use crate::views::{Decision, TurnStatus};

impl Engine {
    /// A move if code can answer the input by itself. Otherwise it goes to the agent on top.
    pub(super) async fn read_input(
        &self,
        dialog: &mut Dialog,
        decisions: Option<Vec<Decision>>,
        shown: &[ActionId],
    ) -> Result<Option<Move>, StepError> {
        dialog.enter(Phase::Work);
        let (phrases, pending) = (dialog.phrases(), dialog.head.pending.clone());
        let cancelling = pending.iter().any(|action| action.tool.starts_with("cancel"));
        let typed = dialog
            .message()
            .filter(|_| !pending.is_empty())
            .and_then(|text| plain_answer(text, cancelling));

        if typed.is_none() && !self.screen_message(dialog).await? {
            drop_pending(dialog, Unapproved::Withdrawn);
            dialog.block();
            return Ok(Some(Move::Settle(if dialog.head.with_human().is_some() {
                TurnStatus::WithHuman
            } else {
                TurnStatus::Done
            })));
        }
        if dialog.head.with_human().is_some() {
            if !dialog.message().is_some_and(takes_back) {
                return Ok(Some(Move::Settle(TurnStatus::WithHuman)));
            }
            dialog.end_handover();
            return Ok(Some(Move::Settle(TurnStatus::Done)));
        }
        if decisions.is_none() && typed.is_none() {
            drop_pending(dialog, Unapproved::Withdrawn);
            return Ok(None);
        }
        if pending.is_empty() {
            dialog.say(phrases.no_longer_pending.text());
            return Ok(dialog.message().is_none().then_some(Move::Settle(TurnStatus::Done)));
        }
        // An answer binds to what had been shown when it was accepted, never to anything later.
        if !pending.iter().all(|action| shown.contains(&action.id)) {
            dialog.say(phrases.confirm_again.text());
            dialog.ask_for_approval();
            return Ok(Some(Move::Settle(TurnStatus::NeedsConfirmation)));
        }
        let approves = |action: &PendingAction| match &decisions {
            Some(decisions) => {
                decisions.iter().any(|decision| decision.action == action.id && decision.approve)
            }
            None => typed == Some(true),
        };
        let message_remains = typed.is_none() && dialog.message().is_some();
        if !message_remains {
            dialog.mark_handled();
        }
        Ok(Some(Move::Decide(
            pending.into_iter().map(|action| (action.clone(), approves(&action))).collect(),
        )))
    }

    /// Whether the guardrail lets the message through. What it masks is masked in the transcript.
    async fn screen_message(&self, dialog: &mut Dialog) -> Result<bool, StepError> {
        let (Some(guard), Some(text)) = (&self.abilities.guard, dialog.message()) else {
            return Ok(true);
        };
        let verdict = guard.check(text, Origin::User).await?;
        if let Verdict::Masked(text) = &verdict
            && let Some(index) =
                dialog.entries.iter().rposition(|entry| matches!(entry.event, Event::User { .. }))
            && !text.trim().is_empty()
        {
            dialog.entries[index].event = Event::User { text: text.clone() };
            dialog.store_entry(&dialog.entries[index].clone());
        }
        Ok(verdict != Verdict::Blocked)
    }

    /// Runs each approved action with exactly its stored arguments, checked again. No model is asked.
    pub(super) async fn decide_actions(
        &self,
        dialog: &mut Dialog,
        agent: &Agent,
        actions: &[(PendingAction, bool)],
    ) -> Result<(), StoreError> {
        let (phrases, owner) = (dialog.phrases(), dialog.head.owner.clone());
        dialog.head.pending.clear();
        let mut attempted = false;
        for (action, approved) in actions {
            let tool = action.tool.clone();
            let writer = match agent.tool(&tool).map(|tool| &tool.action) {
                Some(Action::Write(writer)) if action.expires_at > self.desk.now() => writer,
                _ => {
                    dialog.record(Event::NotRun { tool, why: Unapproved::Expired });
                    dialog.say(phrases.expired.text());
                    continue;
                }
            };
            dialog.ledger.audit(
                &owner,
                &owner,
                if *approved { "approve" } else { "decline" },
                &format!("{tool} {}", action.id),
            );
            if !approved {
                dialog.record(Event::NotRun { tool, why: Unapproved::Declined });
                dialog.say(
                    phrases
                        .declined
                        .fill(&[("action", &action.summary.lines().next().unwrap_or_default())]),
                );
                continue;
            }
            attempted = true;
            let mut scene = Scene { dialog, abilities: &self.abilities, approved: true };
            match (writer.run)(action.arguments.clone(), &mut scene).await {
                Ok(written) => dialog.record_write(written, true),
                Err(ToolError::Store(error)) => return Err(error),
                Err(ToolError::Refused(error)) => {
                    let reason = error["message"].as_str().unwrap_or_default().to_owned();
                    dialog.record(Event::Refused {
                        tool,
                        arguments: action.arguments.clone(),
                        error,
                    });
                    dialog.say(phrases.refused.fill(&[("reason", &reason)]));
                }
            }
        }
        let handled = dialog.head.running.as_ref().is_some_and(|running| running.handled);
        // Otherwise the agent goes on in the next step, so the write is safe whatever the model does.
        if handled && !attempted {
            floor::finish_task(dialog, &phrases.task_dropped).await?;
        }
        Ok(())
    }
}

pub(super) fn drop_pending(dialog: &mut Dialog, why: Unapproved) {
    for action in std::mem::take(&mut dialog.head.pending) {
        dialog.record(Event::NotRun { tool: action.tool, why });
    }
}
