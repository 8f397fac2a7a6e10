//! A panel: its members answer side by side, each on a copy of the conversation that is thrown away.

use futures_util::future::join_all;
use jiff::Timestamp;

use super::ask::MAX_MODEL_CALLS;
use super::reply::Reply;
use super::{Engine, Move};
use crate::conversation::{Failure, Task};
use crate::ids::AgentName;
use crate::ports::Stop;
use crate::step::Step;
use crate::transcript::{Answer, Event, ToolCall};

/// A search, perhaps another, and the answer.
const CALLS_PER_MEMBER: u32 = 3;

impl Engine {
    /// Asks the members, unless the panel's latest question has its answers already.
    pub(super) async fn consult(
        &self,
        step: &mut Step,
        members: &[AgentName],
        stop_by: Option<Timestamp>,
    ) -> Option<Move> {
        // Anything after the latest question is the answer to it.
        step.conversation.task_entries().next_back()?.event.request()?;
        let own = step.conversation.task_entries();
        let asked: Vec<&str> = own.filter_map(|entry| entry.event.request()).collect();
        let (request, before) = (asked.join("\n"), step.conversation.running()?.spent);
        // One call is kept for the reviewer.
        let calls = (MAX_MODEL_CALLS.saturating_sub(before.model_calls + 1) / members.len() as u32)
            .min(CALLS_PER_MEMBER);
        if calls == 0 {
            return Some(Move::Fail(Failure::Limit));
        }
        let outcomes = join_all(members.iter().map(|member| async {
            let (mut copy, asked_at) = (step.clone(), step.conversation.next_position() - 1);
            copy.conversation
                .start(vec![Task::new(member.clone(), request.clone(), asked_at)], step.now());
            (self.answer(&mut copy, member, calls, stop_by).await, copy.conversation)
        }))
        .await;

        let mut answers = Vec::new();
        for (member, (reply, after)) in members.iter().zip(outcomes) {
            step.conversation.adopt_sources(&after);
            if let Some(after) = after.running() {
                step.conversation.spend(after.spent.since(before), after.degraded);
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
        step.conversation.record(Event::Consulted { answers }, step.now());
        Some(Move::Keep)
    }

    /// `None` if the member fails, gives up or runs out of calls.
    async fn answer(
        &self,
        copy: &mut Step,
        member: &AgentName,
        calls: u32,
        stop_by: Option<Timestamp>,
    ) -> Option<Reply> {
        let agent = self.equipped(self.agent(member)?, &copy.conversation).await?;
        for _ in 0..calls {
            let response = match self.ask(copy, &agent, stop_by, false).await {
                Ok(Move::Respond(_, response)) if response.stop == Stop::Complete => response,
                Ok(_) => return None,
                Err(error) => {
                    tracing::warn!(%error, %member, "a panel member failed");
                    return None;
                }
            };
            let reads = |call: &ToolCall| agent.tool(&call.name).is_none_or(|tool| tool.is_read());
            if response.calls().next().is_none() || !response.calls().all(reads) {
                return Reply::of(&copy.conversation, &agent, &response);
            }
            self.run_calls(copy, &agent, &response, None).await.ok()?;
        }
        None
    }
}
