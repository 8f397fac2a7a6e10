//! Sends outside writes, each at most once unless its tool is idempotent.

use jiff::{SignedDuration, Timestamp};

use super::{Engine, Move, Result};
use crate::conversation::Sent;
use crate::ids::ActionId;
use crate::ports::{CallError, OutsideCall, StoreError};
use crate::step::Step;
use crate::tools::as_result;

impl Engine {
    pub(super) async fn send_next(&self, step: &mut Step, deadline: Timestamp) -> Result<Move> {
        let Some(write) = step.conversation.next_outside_write().cloned() else {
            return Ok(Move::SettleAsFound);
        };
        let outcome = |sent| Ok(Move::Record(write.id.clone(), sent));
        let unsent = if write.sent_at.is_some() { Sent::Maybe } else { Sent::No };
        let caller = step.conversation.running().map(|running| running.caller.clone());
        let (Some(tool), Some(servers), Some(caller)) =
            (step.conversation.outside_tool(&write.tool), &self.abilities.tool_servers, caller)
        else {
            return outcome(unsent);
        };
        match write.sent_at {
            Some(sent_at) if !tool.idempotent => {
                // The worker that sent it may still be waiting for the answer. If so, its commit wins.
                let server = self.services.config.mcp.get(&tool.server);
                let timeout = server.map_or(0, |server| server.timeout_seconds);
                let over = sent_at + SignedDuration::from_secs(i64::from(timeout) + 1);
                let left = over.min(deadline).duration_since(self.services.now());
                self.services.clock.sleep(left.try_into().unwrap_or_default()).await;
                return outcome(Sent::Maybe);
            }
            _ => {
                step.conversation.mark_sent(self.services.now());
                // Only the worker whose commit holds goes on to send. A repeat commits too, so
                // that an earlier sender can no longer record that nothing was sent.
                step.commit().await?;
            }
        }
        let (key, server) = (write.id.as_str(), &tool.server);
        let arguments = tool.complete(write.arguments.clone(), &caller, key);
        let idempotency_key = Some(key);
        let call = OutsideCall { server, tool: &write.tool, arguments, idempotency_key, deadline };
        let error = match servers.call(&call).await {
            Ok(result) => return outcome(Sent::Answered(as_result(result))),
            Err(error) => error,
        };
        tracing::warn!(%error, server = tool.server, tool = write.tool, "an outside write failed");
        match error {
            CallError::NotSent(_) if write.sent_at.is_none() => outcome(Sent::No),
            _ if tool.idempotent => Err(error.into()),
            _ => outcome(Sent::Maybe),
        }
    }
}

/// A step on the conversation as it is now, if it still waits for the outcome of this write.
pub(super) async fn reload(stale: &Step, id: &ActionId) -> Result<Option<Step>, StoreError> {
    let loaded =
        Step::load(&stale.tx.services, stale.conversation.owner(), stale.conversation.id());
    let Some(mut step) = loaded.await? else { return Ok(None) };
    step.fill_window().await?;
    let waits = step.conversation.next_outside_write().is_some_and(|next| next.id == *id);
    Ok(waits.then_some(step))
}
