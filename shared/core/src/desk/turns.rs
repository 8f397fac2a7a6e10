//! Reads a turn, waiting for it to settle or to make progress.

use std::ops::Range;
use std::pin::pin;
use std::time::Duration;

use futures_util::future::select;

use super::Desk;
use super::views::{ToolUse, Turn, Wait};
use crate::caller::Caller;
use crate::conversation::{Draft, Running, Settled, TurnRecord, TurnStatus};
use crate::error::{DeskError, Result};
use crate::ids::{AgentName, ConversationId, TurnId};
use crate::step::Step;
use crate::storage::Transaction;
use crate::storage::keys::ConversationKeys;
use crate::transcript::{Entry, ErrorResult, Event};

/// A turn's progress is its step, and below that the age of its draft.
const PROGRESS_PER_STEP: u64 = 10_000_000;
/// About what a turn that calls no model takes, queue included.
const FIRST_POLL: Duration = Duration::from_millis(150);
const SLOWEST_POLL: Duration = Duration::from_millis(300);
/// A store that reports changes is still looked at now and then, to notice an overdue turn.
const WATCHED_POLL: Duration = Duration::from_secs(1);

impl Desk {
    pub async fn turn(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        id: &TurnId,
        wait: Wait,
    ) -> Result<Turn> {
        let caller = &self.as_owner_of(caller, conversation).await?;
        let keys = ConversationKeys::new(&caller.user, conversation);
        let started = self.now();
        let (mut poll, mut too_early) = (FIRST_POLL, wait.is_new && !wait.at_most.is_zero());
        loop {
            let change = self.services.store.watch(&keys.partition);
            let left =
                || wait.at_most.saturating_sub(self.now().duration_since(started).unsigned_abs());
            // Only a store that must be polled charges for a look.
            if !(std::mem::take(&mut too_early) && change.is_none()) {
                let (mut turn, positions) = self.glance(caller, conversation, id).await?;
                let progressed = wait.after.is_some_and(|after| turn.progress > after);
                if turn.status != TurnStatus::Working || progressed || left().is_zero() {
                    for entry in Step::entries_of_turn(&self.services, &keys, positions).await? {
                        turn.absorb(entry);
                    }
                    return Ok(turn);
                }
            }
            match change {
                Some(change) => drop(
                    select(change, pin!(self.services.clock.sleep(WATCHED_POLL.min(left())))).await,
                ),
                None => self.services.clock.sleep(poll.min(left())).await,
            }
            poll = (poll * 3 / 2).min(SLOWEST_POLL);
        }
    }

    /// A turn without what its entries say, and where those are.
    async fn glance(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        id: &TurnId,
    ) -> Result<(Turn, Range<u64>)> {
        let keys = ConversationKeys::new(&caller.user, conversation);
        let mut tx = Transaction::new(&self.services);
        tx.fetch([keys.turn(id), keys.head(), keys.inbox(), keys.draft()]).await?;
        let mut step = self.open_settled(tx, &caller.user, conversation).await?;
        let record = step.tx.read(&keys.turn(id)).await?.ok_or(DeskError::NotFound("turn"))?;
        let mut turn = Turn {
            conversation: conversation.clone(),
            id: id.clone(),
            status: TurnStatus::Working,
            agent: step.conversation.agent(),
            stack: step.conversation.stack(),
            messages: Vec::new(),
            pending: Vec::new(),
            receipts: Vec::new(),
            citations: Vec::new(),
            steps: Vec::new(),
            spent: Default::default(),
            degraded: false,
            draft: None,
            progress: 0,
            trace_id: String::new(),
        };
        let input = match record {
            TurnRecord::Accepted(input) => input,
            TurnRecord::Settled(it) => {
                let Settled { status, stack, pending, spent, degraded, trace_id, .. } = it;
                (turn.agent, turn.progress) = (AgentName::primary(), it.step * PROGRESS_PER_STEP);
                let turn = Turn { status, stack, pending, spent, degraded, trace_id, ..turn };
                return Ok((turn, it.first..it.end));
            }
        };
        turn.trace_id = input.trace_id;
        let running = step.conversation.running().filter(|running| running.id == *id);
        let Some(&Running { first, spent, degraded, .. }) = running else {
            return Ok((turn, 0..0));
        };
        turn.progress = step.version() * PROGRESS_PER_STEP;
        let draft = step.tx.read::<Draft>(&keys.draft()).await?;
        if let Some(draft) = draft.filter(|draft| draft.step == step.version()) {
            turn.progress += draft.elapsed.clamp(1, PROGRESS_PER_STEP - 1);
            turn.draft = Some(draft.text).filter(|text| !text.is_empty());
        }
        Ok((Turn { spent, degraded, ..turn }, first..step.conversation.next_position()))
    }
}

impl Turn {
    fn absorb(&mut self, entry: Entry) {
        let agent = entry.agent;
        self.steps.extend(entry.event.calls().map(|(call, result)| ToolUse {
            agent: agent.clone(),
            tool: call.name.clone(),
            input: call.input.clone(),
            error: error_code(&result.content).filter(|_| result.is_error),
        }));
        let mut step = |tool: String, input, error| {
            self.steps.push(ToolUse { agent: agent.clone(), tool, input, error })
        };
        let text = match entry.event {
            Event::Said { text, citations, .. } => {
                self.citations.extend(citations);
                text
            }
            Event::Warned { text } => text,
            Event::Wrote { arguments, receipt, approved } => {
                if approved {
                    step(receipt.tool.clone(), arguments, None);
                }
                self.receipts.push(receipt.clone());
                receipt.summary
            }
            Event::Refused { tool, arguments, error } => {
                return step(tool, arguments, error_code(&error));
            }
            Event::Retrieved { query, .. } => {
                return step("search_policies".into(), serde_json::json!({ "query": query }), None);
            }
            _ => return,
        };
        if self.status != TurnStatus::Working {
            self.agent = agent.clone();
        }
        self.messages.push((agent, text));
    }
}

fn error_code(result: &serde_json::Value) -> Option<String> {
    Some(ErrorResult::of(result).error)
}
