//! The calls of a response that pass the floor: to a specialist, back, or to a person.

use super::reply::Reply;
use crate::conversation::{Conversation, Task};
use crate::ids::AgentName;
use crate::language::clip;
use crate::step::Step;
use crate::tools::{AskHuman, CompleteOrEscalate, Handoff, ToolContext, searches_in};
use crate::transcript::{Event, Outcome};

const REASON_LIMIT: usize = 2_000;
/// One more than a turn's handoffs, so that reaching the limit is noticed and said.
const MAX_AGENDA: usize = 7;

#[derive(Default)]
pub(super) struct ControlCalls {
    agenda: Vec<Task>,
    pub(super) yielded: Vec<CompleteOrEscalate>,
    pub(super) to_person: Option<String>,
}

impl ControlCalls {
    pub(super) fn is_empty(&self) -> bool {
        self.agenda.is_empty() && self.yielded.is_empty() && self.to_person.is_none()
    }

    pub(super) fn hand_off(&mut self, context: &ToolContext<'_>, to: &AgentName, handoff: Handoff) {
        let request = or_message(context.conversation, handoff.request);
        let is_new = self.agenda.iter().all(|task| {
            (task.stage_of.as_ref().unwrap_or(&task.agent), &task.request) != (to, &request)
        });
        if is_new && self.agenda.len() < MAX_AGENDA {
            let asked_at = context.conversation.running().map_or(0, |running| running.first);
            let task = |agent: &AgentName| Task::new(agent.clone(), request.clone(), asked_at);
            match context.tx.services.config.agents.get(to).map_or(&[][..], |agent| &agent.pipeline)
            {
                [] => self.agenda.push(task(to)),
                stages => self.agenda.extend(
                    stages.iter().map(|stage| Task { stage_of: Some(to.clone()), ..task(stage) }),
                ),
            }
        }
    }

    pub(super) fn ask_human(&mut self, conversation: &Conversation, call: AskHuman) {
        self.to_person = Some(clip(&or_message(conversation, call.reason), REASON_LIMIT));
    }

    /// `failed` says that a call in the response did, so a task that claims to be done is not.
    pub(super) fn apply(self, step: &mut Step, reply: Option<Reply>, failed: bool, has_web: bool) {
        let now = step.now();
        if !self.agenda.is_empty() {
            return step.conversation.delegate(self.agenda, now);
        }
        let asked = |outcome| self.yielded.iter().any(|call| call.outcome == outcome);
        let done = asked(Outcome::Done) && !failed;
        let (cancelled, other_topic) = (asked(Outcome::Cancelled), asked(Outcome::OtherTopic));
        if !(done || cancelled || other_topic) {
            return;
        }
        if let Some(reply) = reply.filter(|_| !failed) {
            reply.say(step, has_web);
        }
        let conversation = &mut step.conversation;
        let awaits_result = conversation.agent().behaviour().awaits_result
            && conversation.own_events().any(|event| !searches_in(event).is_empty());
        // A task that has gathered nothing, or has done its work, is not worth coming back to.
        let spent =
            conversation.task_has_written() || (conversation.task_is_new() && !awaits_result);
        for CompleteOrEscalate { outcome, reason } in self.yielded {
            conversation
                .record(Event::Yielded { outcome, reason: clip(&reason, REASON_LIMIT) }, now);
        }
        let (phrases, ends) = (conversation.phrases(), done || cancelled || spent);
        let if_silent = if cancelled { &phrases.task_dropped } else { &phrases.task_done };
        match (other_topic && !conversation.is_handled(), ends) {
            (true, _) => conversation.route_again(ends),
            (false, true) => conversation.finish_task(if_silent, now),
            (false, false) => conversation.settle_with_reply(if_silent, now),
        }
    }
}

fn or_message(conversation: &Conversation, text: String) -> String {
    if text.is_empty() { conversation.message().unwrap_or("…").to_owned() } else { text }
}
