//! A panel: its members answer side by side, each on a copy of the conversation that is thrown away.

use futures_util::future::join_all;
use jiff::Timestamp;

use super::ask::MAX_MODEL_CALLS;
use super::reply::Reply;
use super::{Engine, Move};
use crate::conversation::{Answer, Dialog, Event, Failure, Task};
use crate::ids::AgentName;
use crate::ports::{Block, Stop};
use crate::views::Spent;

/// A search, perhaps another, and the answer.
const CALLS_PER_MEMBER: u32 = 3;

impl Engine {
    /// Asks the members, unless the panel's latest question has its answers already.
    pub(super) async fn consult(
        &self,
        dialog: &mut Dialog,
        members: &[AgentName],
        stop_by: Option<Timestamp>,
    ) -> Option<Move> {
        let task = dialog.head.floor().1;
        let own = || dialog.entries.iter().rev().filter(|entry| entry.task == task);
        if !matches!(own().next()?.event, Event::Assigned { .. } | Event::User { .. }) {
            return None;
        }
        let asked = own().filter_map(|entry| match &entry.event {
            Event::Assigned { request: text, .. } | Event::User { text } => Some(text.as_str()),
            _ => None,
        });
        let mut asked: Vec<&str> = asked.collect();
        asked.reverse();
        let (request, before) = (asked.join("\n"), dialog.head.running.as_ref()?.spent);
        // One call is kept for the reviewer.
        let calls = (MAX_MODEL_CALLS.saturating_sub(before.model_calls + 1) / members.len() as u32)
            .min(CALLS_PER_MEMBER);
        if calls == 0 {
            return Some(Move::Fail(Failure::Limit));
        }
        let outcomes = join_all(members.iter().map(|member| async {
            let mut copy = dialog.clone();
            copy.start(vec![Task::new(
                member.clone(),
                request.clone(),
                dialog.head.next_position - 1,
            )]);
            (self.answer(&mut copy, member, calls, stop_by).await, copy.head.running)
        }))
        .await;

        let running = dialog.head.running.as_mut()?;
        let mut answers = Vec::new();
        for (member, (reply, after)) in members.iter().zip(outcomes) {
            if let Some(after) = after {
                running.spent.add_since(&before, &after.spent);
                running.degraded |= after.degraded;
            }
            answers.push(reply.map_or_else(
                || Answer { agent: member.clone(), text: None, citations: Vec::new() },
                |reply| reply.into_answer(member.clone()),
            ));
        }
        if answers.iter().all(|answer| answer.text.is_none()) {
            return Some(Move::Fail(Failure::Broken));
        }
        // Committed before the reviewer is asked, so that its failure does not cost the answers.
        dialog.record(Event::Consulted { answers });
        Some(Move::Keep)
    }

    /// `None` if the member fails, gives up or runs out of calls.
    async fn answer(
        &self,
        copy: &mut Dialog,
        member: &AgentName,
        calls: u32,
        stop_by: Option<Timestamp>,
    ) -> Option<Reply> {
        let agent = self.equipped(self.agent(member)?, copy).await?;
        for _ in 0..calls {
            let response = match self.ask(copy, &agent, stop_by, false).await {
                Ok(Move::Respond(_, response)) if response.stop == Stop::Complete => response,
                Ok(_) => return None,
                Err(error) => {
                    tracing::warn!(%error, %member, "a panel member failed");
                    return None;
                }
            };
            let reads = |block: &Block| match block {
                Block::ToolCall(call) => {
                    Some(agent.tool(&call.name).is_none_or(|tool| tool.is_read()))
                }
                _ => None,
            };
            let reads: Vec<bool> = response.blocks.iter().filter_map(reads).collect();
            if reads.is_empty() || reads.contains(&false) {
                return Reply::of(copy, &agent, &response);
            }
            self.run_calls(copy, &agent, &response, None).await.ok()?;
        }
        None
    }
}

impl Spent {
    fn add_since(&mut self, before: &Self, after: &Self) {
        self.model_calls += after.model_calls - before.model_calls;
        self.microdollars += after.microdollars - before.microdollars;
        self.tokens += after.tokens - before.tokens;
    }
}
