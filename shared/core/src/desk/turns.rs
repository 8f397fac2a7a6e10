//! Reads a turn, waiting for it to settle or to make progress.

use std::ops::Range;
use std::pin::pin;
use std::time::Duration;

use futures_util::future::select;

use super::Desk;
use crate::conversation::{Dialog, Draft, Entry, Event, TurnRecord};
use crate::ids::{AgentName, ConversationId, TurnId};
use crate::ports::{Query, StoreError, Table};
use crate::storage::keys::ConversationKeys;
use crate::storage::{Ledger, decode};
use crate::views::{Caller, DeskError, Step, Turn, TurnStatus, Wait};

/// A turn's progress is its step, and below that the age of its draft.
const PROGRESS_PER_STEP: u64 = 10_000_000;
/// About what a turn that calls no model takes, queue included.
const FIRST_POLL: Duration = Duration::from_millis(150);
const SLOWEST_POLL: Duration = Duration::from_millis(300);
/// A store that reports changes is still looked at now and then, to notice an overdue turn.
const WATCHED_POLL: Duration = Duration::from_secs(1);

/// A turn without what its entries say, and where those are.
struct Glance {
    turn: Turn,
    positions: Range<u64>,
}

impl Desk {
    pub async fn turn(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        id: &TurnId,
        wait: Wait,
    ) -> Result<Turn, DeskError> {
        let keys = ConversationKeys::new(&caller.user, conversation);
        let started = self.now();
        let (mut poll, mut too_early) = (FIRST_POLL, wait.is_new && !wait.at_most.is_zero());
        loop {
            let change = self.store().watch(&keys.partition);
            let left =
                || wait.at_most.saturating_sub(self.now().duration_since(started).unsigned_abs());
            // Only a store that must be polled charges for a look.
            if !(std::mem::take(&mut too_early) && change.is_none()) {
                let Glance { mut turn, positions } = self.glance(caller, conversation, id).await?;
                let progressed = wait.after.is_some_and(|after| turn.progress > after);
                if turn.status != TurnStatus::Working || progressed || left().is_zero() {
                    for entry in self.entries(&keys, positions).await? {
                        turn.absorb(entry);
                    }
                    return Ok(turn);
                }
            }
            match change {
                Some(change) => {
                    drop(select(change, pin!(self.clock().sleep(WATCHED_POLL.min(left())))).await)
                }
                None => self.clock().sleep(poll.min(left())).await,
            }
            poll = (poll * 3 / 2).min(SLOWEST_POLL);
        }
    }

    async fn glance(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        id: &TurnId,
    ) -> Result<Glance, DeskError> {
        let keys = ConversationKeys::new(&caller.user, conversation);
        let mut ledger = Ledger::new(self);
        ledger.fetch([keys.turn(id), keys.head(), keys.inbox(), keys.draft()]).await?;
        let mut dialog = Dialog::open(ledger, &caller.user, conversation)
            .await?
            .ok_or(DeskError::NotFound("conversation"))?;
        if dialog.is_overdue() {
            dialog = self.settle_overdue(dialog).await?;
        }
        let record =
            dialog.ledger.read(&keys.turn(id)).await?.ok_or(DeskError::NotFound("turn"))?;
        let mut turn = Turn {
            conversation: conversation.clone(),
            id: id.clone(),
            status: TurnStatus::Working,
            agent: dialog.head.floor().0,
            stack: dialog.head.stack(),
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
        let positions =
            match (record, dialog.head.running.as_ref().filter(|running| running.id == *id)) {
                (
                    TurnRecord::Settled {
                        status,
                        first,
                        end,
                        stack,
                        pending,
                        spent,
                        degraded,
                        step,
                        trace_id,
                        ..
                    },
                    _,
                ) => {
                    let (agent, progress) = (AgentName::primary(), step * PROGRESS_PER_STEP);
                    turn = Turn {
                        status,
                        agent,
                        stack,
                        pending,
                        spent,
                        degraded,
                        progress,
                        trace_id,
                        ..turn
                    };
                    first..end
                }
                (TurnRecord::Accepted(input), Some(running)) => {
                    let step = dialog.ledger.version(&keys.head());
                    let draft = dialog
                        .ledger
                        .read::<Draft>(&keys.draft())
                        .await?
                        .filter(|draft| draft.step == step);
                    let age = draft
                        .as_ref()
                        .map_or(0, |draft| draft.elapsed.clamp(1, PROGRESS_PER_STEP - 1));
                    let (spent, degraded, progress) =
                        (running.spent, running.degraded, step * PROGRESS_PER_STEP + age);
                    let draft = draft.map(|draft| draft.text).filter(|text| !text.is_empty());
                    turn =
                        Turn { spent, degraded, progress, draft, trace_id: input.trace_id, ..turn };
                    running.first..dialog.head.next_position
                }
                (TurnRecord::Accepted(input), None) => {
                    turn.trace_id = input.trace_id;
                    0..0
                }
            };
        Ok(Glance { turn, positions })
    }

    pub(super) async fn entries(
        &self,
        keys: &ConversationKeys,
        positions: Range<u64>,
    ) -> Result<Vec<Entry>, StoreError> {
        if positions.is_empty() {
            return Ok(Vec::new());
        }
        let query = Query {
            table: Table::Conversations,
            partition: keys.partition.clone(),
            low: keys.entry(positions.start).sort,
            high: keys.entry(positions.end - 1).sort,
            descending: false,
            limit: positions.count(),
        };
        self.store().query(&query).await?.iter().map(decode).collect()
    }
}

impl Turn {
    fn absorb(&mut self, entry: Entry) {
        let agent = entry.agent;
        self.steps.extend(entry.event.calls().map(|(call, result)| Step {
            agent: agent.clone(),
            tool: call.name.clone(),
            input: call.input.clone(),
            error: error_code(&result.content).filter(|_| result.is_error),
        }));
        let mut step = |tool: String, input, error| {
            self.steps.push(Step { agent: agent.clone(), tool, input, error })
        };
        let text = match entry.event {
            Event::Said { text, citations, .. } => {
                self.citations.extend(citations);
                text
            }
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
    result["error"].as_str().map(str::to_owned)
}
