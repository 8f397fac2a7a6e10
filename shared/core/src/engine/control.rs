//! The calls of a response that pass the floor: to a specialist, back, or to a person.

use super::reply::Reply;
use crate::agents::Agent;
use crate::config::Config;
use crate::conversation::{Conversation, Escalation, Task};
use crate::ids::AgentName;
use crate::language::{asks, clip, confirms_help, is_small_talk, one_line};
use crate::ports::{ModelResponse, OFFLINE_MODEL, StoreError};
use crate::step::Step;
use crate::tools::{AskHuman, CompleteOrEscalate, Handoff};
use crate::transcript::{Block, Event, Outcome};

/// The error that a silent `done` gets, once.
pub(super) const NOTHING_SAID: &str = "nothing_said";
const REASON_LIMIT: usize = 2_000;
const LEFT_OUT_LIMIT: usize = 200;
/// One more than a turn's handoffs, so that reaching the limit is noticed and said.
const MAX_AGENDA: usize = 7;

#[derive(Default)]
pub(super) struct ControlCalls {
    agenda: Vec<Task>,
    pub(super) yielded: Vec<CompleteOrEscalate>,
    pub(super) to_person: Option<Escalation>,
}

impl ControlCalls {
    pub(super) fn is_empty(&self) -> bool {
        self.agenda.is_empty() && self.yielded.is_empty() && self.to_person.is_none()
    }

    /// The agent says that its task is finished, and nothing else.
    pub(super) fn is_done(&self) -> bool {
        !self.yielded.is_empty() && self.yielded.iter().all(|call| call.outcome == Outcome::Done)
    }

    /// Whether a response without words ends a task that seems to owe the user some. Its model may
    /// have written them beside the call, where some models' text is lost.
    pub(super) fn ends_unheard(
        &self,
        conversation: &Conversation,
        response: &ModelResponse,
    ) -> bool {
        let tells = |event: &Event| {
            matches!(event, Event::Said { .. } | Event::Wrote { .. } | Event::Refused { .. })
        };
        let reminds =
            |event: &Event| event.calls().any(|(_, it)| it.content["error"] == NOTHING_SAID);
        let has_output = self.yielded.iter().any(|call| !call.reason.is_empty());
        if !self.is_done()
            || self.to_person.is_some()
            || response.model == OFFLINE_MODEL
            || (has_output && conversation.has_next_stage())
            || conversation.own_events().any(|event| tells(event) || reminds(event))
        {
            return false;
        }
        // After "that worked", silence is right. Lost text comes as a block of reasoning.
        let may_hide = response.blocks.iter().any(|block| matches!(block, Block::Reasoning(_)));
        let wants_nothing = conversation.message().is_none_or(is_acknowledgement);
        !conversation.task_entries().any(|entry| tells(&entry.event))
            || (may_hide && !wants_nothing)
    }

    pub(super) fn left_out(&self) -> Option<String> {
        let words = self.yielded.iter().find_map(|call| call.left_out.as_deref())?;
        Some(clip(&one_line(words), LEFT_OUT_LIMIT))
    }

    pub(super) fn hand_off(
        &mut self,
        conversation: &Conversation,
        config: &Config,
        to: &AgentName,
        handoff: Handoff,
    ) {
        let request = or_message(conversation, handoff.request);
        let is_new = self.agenda.iter().all(|task| {
            (task.stage_of.as_ref().unwrap_or(&task.agent), &task.request) != (to, &request)
        });
        if is_new && self.agenda.len() < MAX_AGENDA {
            let asked_at = conversation.running().map_or(0, |running| running.first);
            let task = |agent: &AgentName| Task::new(agent.clone(), request.clone(), asked_at);
            match config.agents.get(to).map_or(&[][..], |agent| &agent.pipeline) {
                [] => self.agenda.push(task(to)),
                stages => self.agenda.extend(
                    stages.iter().map(|stage| Task { stage_of: Some(to.clone()), ..task(stage) }),
                ),
            }
        }
    }

    pub(super) fn ask_human(&mut self, AskHuman { reason, team, concern }: AskHuman) {
        let concern = concern.unwrap_or_default();
        self.to_person = Some(Escalation { reason, team, concern, ..Default::default() });
    }

    /// `failed` says that a call in the response did, so a task that claims to be done is not.
    pub(super) async fn apply(
        mut self,
        step: &mut Step,
        agent: &Agent,
        reply: Option<Reply>,
        failed: bool,
    ) -> Result<(), StoreError> {
        let now = step.now();
        if !self.agenda.is_empty() {
            step.conversation.delegate(self.agenda, now);
            return Ok(());
        }
        let asked = |outcome| self.yielded.iter().any(|call| call.outcome == outcome);
        let done = asked(Outcome::Done) && !failed;
        let (cancelled, other_topic) = (asked(Outcome::Cancelled), asked(Outcome::OtherTopic));
        if !(done || cancelled || other_topic) {
            return Ok(());
        }
        if let Some(reply) = reply.filter(|_| !failed) {
            reply.say(step).await?;
        }
        let Step { conversation, tx } = step;
        let has_advised = agent.name.behaviour().advises
            && conversation.own_events().any(|event| matches!(event, Event::Said { .. }));
        // A task that has gathered nothing, or has done its work, is not worth coming back to.
        let spent = conversation.task_has_written() || (conversation.task_is_new() && !has_advised);
        for call in std::mem::take(&mut self.yielded) {
            let CompleteOrEscalate { outcome, reason, to, request, .. } = call;
            let reason = clip(&reason, REASON_LIMIT);
            conversation.record(Event::Yielded { outcome, reason }, now);
            let peer = agent.peers.iter().find(|peer| Some(peer.as_str()) == to.as_deref());
            // The router settles it if two specialists each name the other.
            if let Some(to) = peer.filter(|peer| !has_yielded(conversation, peer)) {
                self.hand_off(conversation, &tx.services.config, to, Handoff { request });
            }
        }
        let (phrases, ends) = (conversation.phrases(), done || cancelled || spent);
        let if_silent = if cancelled { &phrases.task_dropped } else { &phrases.task_done };
        match (other_topic && !conversation.is_handled(), ends) {
            (true, _) => {
                conversation.route_again(ends);
                let exposed = conversation.is_exposed(&agent.name);
                self.agenda.iter_mut().for_each(|task| task.exposed = exposed);
                if !self.agenda.is_empty() {
                    conversation.delegate(self.agenda, now);
                }
            }
            (false, true) => conversation.finish_task(if_silent, now),
            (false, false) => conversation.settle_with_reply(if_silent, now),
        }
        Ok(())
    }
}

fn has_yielded(conversation: &Conversation, agent: &AgentName) -> bool {
    let mut own = conversation.this_turn().filter(|entry| entry.agent == *agent);
    own.any(|entry| matches!(entry.event, Event::Yielded { .. }))
}

fn or_message(conversation: &Conversation, text: String) -> String {
    if text.is_empty() { conversation.message().unwrap_or("…").to_owned() } else { text }
}

fn is_acknowledgement(message: &str) -> bool {
    is_small_talk(message) || (confirms_help(message) && !asks(message))
}
