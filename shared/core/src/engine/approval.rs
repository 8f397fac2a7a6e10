//! The start of a turn: what the user's input means for the actions that wait for approval.

use serde_json::Value;

use super::{Engine, Move, StepError, floor};

use crate::conversation::{Dialog, Event, Intent, PendingAction, Phase, Unapproved, in_brief};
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
        actions: &[(PendingAction, bool)],
    ) -> Result<(), StoreError> {
        let (phrases, owner, agent) =
            (dialog.phrases(), dialog.head.owner.clone(), self.agent(&dialog.head.floor().0));
        dialog.head.pending.clear();
        let (mut attempted, mut intents) = (false, Vec::new());
        for (action, approved) in actions {
            let PendingAction { id, tool, summary, arguments, expires_at } = action.clone();
            let writer = match agent.and_then(|agent| agent.tool(&tool)).map(|tool| &tool.action) {
                Some(Action::Write(writer)) => Some(writer),
                _ => None,
            };
            // The configuration may have taken the tool away since it was proposed.
            let available = writer.is_some() || dialog.outside_write(&tool).is_some();
            if !available || expires_at <= self.desk.now() {
                dialog.record(Event::NotRun { tool, why: Unapproved::Expired });
                dialog.say(
                    if available { &phrases.expired } else { &phrases.no_longer_pending }.text(),
                );
                continue;
            }
            dialog.ledger.audit(
                &owner,
                &owner,
                if *approved { "approve" } else { "decline" },
                &format!("{tool} {id}"),
            );
            if !approved {
                dialog.record(Event::NotRun { tool, why: Unapproved::Declined });
                dialog.say(phrases.declined.fill(&[("action", &in_brief(&summary, 1))]));
                continue;
            }
            attempted = true;
            let Some(writer) = writer else {
                intents.push(Intent { id, tool, arguments, summary, sent_at: None });
                continue;
            };
            match (writer.run)(
                arguments.clone(),
                &mut Scene { dialog, abilities: &self.abilities, approved: true },
            )
            .await
            {
                Ok(written) => dialog.record_write(written.arguments, written.receipt, true),
                Err(ToolError::Store(error)) => return Err(error),
                Err(ToolError::Refused(error)) => dialog.record_refusal(tool, arguments, error),
            }
        }
        // The agent goes on in the next step, so the write is safe whatever the model then does.
        if attempted || dialog.head.running.as_ref().is_some_and(|running| !running.handled) {
            return dialog.intend(intents).await;
        }
        floor::finish_task(dialog, &phrases.task_dropped).await
    }
}

impl Dialog {
    pub(super) fn record_refusal(&mut self, tool: String, arguments: Value, error: Value) {
        let reason = error["message"].as_str().unwrap_or_default().to_owned();
        self.record(Event::Refused { tool, arguments, error });
        self.say(self.phrases().refused.fill(&[("reason", &reason)]));
    }
}

pub(super) fn drop_pending(dialog: &mut Dialog, why: Unapproved) {
    for action in std::mem::take(&mut dialog.head.pending) {
        dialog.record(Event::NotRun { tool: action.tool, why });
    }
}
