//! Sends outside writes, each at most once unless its tool is idempotent.

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{Engine, Move, StepError, floor};
use crate::config::ToolConfig;
use crate::conversation::{Dialog, Event, Intent, Phase, Receipt};
use crate::ids::ActionId;
use crate::ports::{Block, CallError, OutsideCall, StoreError, ToolCall, ToolResult};
use crate::records::ApprovalStatus;
use crate::tools::as_result;

/// What became of the first intent.
pub(super) enum Sent {
    /// A tool result, or an error result.
    Answered(Result<Value, Value>),
    No,
    Maybe,
}

impl Dialog {
    /// The settings of an outside write that the agent with the floor may make for this caller.
    pub(super) fn outside_write(&self, tool: &str) -> Option<ToolConfig> {
        let agent = self.config().agents.get(&self.head.floor().0).filter(|agent| agent.enabled)?;
        let caller = &self.head.running.as_ref()?.caller;
        agent.tools.get(tool).filter(|tool| !tool.read_only && tool.is_open_to(caller)).cloned()
    }

    /// Takes on writes that the user has approved or need not approve. Those above their threshold go
    /// to staff, and the others are sent by the next steps.
    pub(super) async fn intend(&mut self, intents: Vec<Intent>) -> Result<(), StoreError> {
        let mut ready = Vec::new();
        for intent in intents {
            if self
                .outside_write(&intent.tool)
                .is_some_and(|tool| tool.needs_staff(&intent.arguments))
            {
                self.report(&intent, ApprovalStatus::Waiting).await?;
                let summary = self.phrases().waits_for_staff.fill(&[("action", &intent.title())]);
                self.record_write(
                    intent.arguments.clone(),
                    receipt(&intent, ApprovalStatus::Waiting, summary),
                    false,
                );
            } else {
                ready.push(intent);
            }
        }
        self.enter(if ready.is_empty() {
            Phase::Work
        } else {
            Phase::Call { intents: ready, errand_of: None }
        });
        Ok(())
    }
}

fn receipt(intent: &Intent, status: ApprovalStatus, summary: String) -> Receipt {
    Receipt {
        tool: intent.tool.clone(),
        id: intent.id.to_string(),
        status: format!("{status:?}"),
        summary,
    }
}

impl Engine {
    pub(super) async fn send_first(
        &self,
        dialog: &mut Dialog,
        deadline: Timestamp,
    ) -> Result<Move, StepError> {
        let Some(intent) = dialog.intents().and_then(|intents| intents.first().cloned()) else {
            return Ok(Move::EndErrand);
        };
        let outcome = |sent| Ok(Move::Record(intent.id.clone(), sent));
        let unsent = if intent.sent_at.is_some() { Sent::Maybe } else { Sent::No };
        let caller = dialog.head.running.as_ref().map(|running| running.caller.clone());
        let (Some(tool), Some(servers), Some(caller)) =
            (dialog.outside_write(&intent.tool), &self.abilities.tool_servers, caller)
        else {
            return outcome(unsent);
        };
        match intent.sent_at {
            Some(_) if tool.idempotent => {}
            Some(sent_at) => {
                // The worker that sent it may still be waiting for the answer. If so, its commit wins.
                let timeout = dialog
                    .config()
                    .mcp
                    .get(&tool.server)
                    .map_or(0, |server| server.timeout_seconds);
                let over = sent_at + SignedDuration::from_secs(i64::from(timeout) + 1);
                let left = over.min(deadline).duration_since(self.desk.now());
                self.desk.clock().sleep(left.try_into().unwrap_or_default()).await;
                return outcome(Sent::Maybe);
            }
            None => {
                dialog
                    .intents()
                    .into_iter()
                    .flatten()
                    .take(1)
                    .for_each(|first| first.sent_at = Some(self.desk.now()));
                // Only the worker whose commit holds goes on to send.
                dialog.commit().await?;
            }
        }
        let key = intent.id.as_str();
        let arguments = tool.complete(intent.arguments.clone(), &caller, key);
        let call = OutsideCall {
            server: &tool.server,
            tool: &intent.tool,
            arguments,
            idempotency_key: Some(key),
            deadline,
        };
        let error = match servers.call(&call).await {
            Ok(result) => return outcome(Sent::Answered(as_result(result))),
            Err(error) => error,
        };
        tracing::warn!(%error, server = tool.server, tool = intent.tool, "an outside write failed");
        match error {
            CallError::NotSent(_) if intent.sent_at.is_none() => outcome(Sent::No),
            _ if tool.idempotent => Err(error.into()),
            _ => outcome(Sent::Maybe),
        }
    }
}

/// Records what became of the first intent, and goes on to the next or back to the agent.
pub(super) async fn record(dialog: &mut Dialog, sent: &Sent) -> Result<(), StoreError> {
    let (phrases, is_errand) = (dialog.phrases(), dialog.is_errand());
    let Some(intents) = dialog.intents().filter(|intents| !intents.is_empty()) else {
        return Ok(());
    };
    let Sent::Answered(answer) = sent else {
        intents[0].sent_at.take_if(|_| matches!(sent, Sent::No));
        dialog.abandon_intents().await?;
        return if is_errand {
            dialog.settle_errand().await
        } else {
            floor::give_up_task(dialog).await
        };
    };
    let intent = intents.remove(0);
    let more = !intents.is_empty();
    match answer.clone() {
        Ok(content) => {
            dialog.report(&intent, ApprovalStatus::Done).await?;
            let call = ToolCall {
                id: intent.id.to_string(),
                name: intent.tool.clone(),
                input: intent.arguments.clone(),
            };
            let results = vec![ToolResult { call_id: call.id.clone(), content, is_error: false }];
            dialog.record(Event::Exchange {
                model: String::new(),
                blocks: vec![Block::ToolCall(call)],
                results,
            });
            let summary = phrases.carried_out.fill(&[("action", &intent.title())]);
            dialog.record_write(
                intent.arguments.clone(),
                receipt(&intent, ApprovalStatus::Done, summary),
                false,
            );
        }
        Err(error) => {
            dialog.report(&intent, ApprovalStatus::Failed).await?;
            dialog.record_refusal(intent.tool, intent.arguments, error);
        }
    }
    match (more, is_errand) {
        (true, _) => {}
        (false, true) => dialog.settle_errand().await?,
        (false, false) => dialog.enter(Phase::Work),
    }
    Ok(())
}

/// The conversation as it is now, if it still waits for the outcome of this write.
pub(super) async fn reload(stale: &Dialog, id: &ActionId) -> Result<Option<Dialog>, StoreError> {
    let loaded = Dialog::load(&stale.ledger.desk, &stale.head.owner, &stale.head.id).await?;
    let Some(mut dialog) = loaded else { return Ok(None) };
    dialog.fill_window().await?;
    let waits =
        dialog.intents().and_then(|intents| intents.first()).is_some_and(|first| first.id == *id);
    Ok(waits.then_some(dialog))
}
