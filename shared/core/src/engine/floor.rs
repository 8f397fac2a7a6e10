//! Passes the floor between agents: handoffs, handing back, and what follows a finished task.

use super::approval::drop_pending;
use super::reply::Reply;
use crate::conversation::{Dialog, Event, Outcome, Phase, Task, Unapproved};
use crate::ids::AgentName;
use crate::language::{Phrase, clip};
use crate::ports::StoreError;
use crate::tools::{AskHuman, HandBack, Handoff, searches_in};
use crate::views::TurnStatus;

const REASON_LIMIT: usize = 2_000;
/// One more than a turn's handoffs, so that reaching the limit is noticed and said.
const MAX_AGENDA: usize = 7;

/// What one response asks for.
#[derive(Default)]
pub(super) struct Passing {
    agenda: Vec<Task>,
    handed_back: Vec<HandBack>,
    pub(super) to_person: Option<String>,
}

impl Passing {
    pub(super) fn is_empty(&self) -> bool {
        self.agenda.is_empty() && self.handed_back.is_empty() && self.to_person.is_none()
    }

    pub(super) fn hand_off(&mut self, dialog: &Dialog, to: &AgentName, handoff: Handoff) {
        let request = or_message(dialog, handoff.request);
        let is_new = self.agenda.iter().all(|task| {
            (task.stage_of.as_ref().unwrap_or(&task.agent), &task.request) != (to, &request)
        });
        if is_new && self.agenda.len() < MAX_AGENDA {
            let asked_at = dialog.head.running.as_ref().map_or(0, |running| running.first);
            let task = |agent: &AgentName| Task::new(agent.clone(), request.clone(), asked_at);
            match dialog.config().agents.get(to).map_or(&[][..], |agent| &agent.pipeline) {
                [] => self.agenda.push(task(to)),
                stages => self.agenda.extend(
                    stages.iter().map(|stage| Task { stage_of: Some(to.clone()), ..task(stage) }),
                ),
            }
        }
    }

    pub(super) fn hand_back(&mut self, call: HandBack) {
        self.handed_back.push(call);
    }

    pub(super) fn ask_human(&mut self, dialog: &Dialog, call: AskHuman) {
        self.to_person = Some(clip(&or_message(dialog, call.reason), REASON_LIMIT));
    }

    /// `failed` says that a call in the response did, so a task that claims to be done is not.
    pub(super) async fn apply(
        self,
        dialog: &mut Dialog,
        reply: Option<Reply>,
        failed: bool,
        has_web: bool,
    ) -> Result<(), StoreError> {
        if !self.agenda.is_empty() {
            let agenda = take_over_from_it(dialog, self.agenda);
            dialog.start(agenda);
            return Ok(());
        }
        let asked = |outcome| self.handed_back.iter().any(|call| call.outcome == outcome);
        let (done, cancelled, other_topic) = (
            asked(Outcome::Done) && !failed,
            asked(Outcome::Cancelled),
            asked(Outcome::OtherTopic),
        );
        if !(done || cancelled || other_topic) {
            return Ok(());
        }
        if let Some(reply) = reply.filter(|_| !failed) {
            reply.say(dialog, has_web);
        }
        let handled = dialog.head.running.as_ref().is_some_and(|running| running.handled);
        // A task that has gathered nothing, or has done its work, is not worth coming back to.
        let spent = dialog.task_has_written() || (dialog.task_is_new() && !has_searched(dialog));
        for call in &self.handed_back {
            dialog.record(Event::HandedBack {
                outcome: call.outcome,
                reason: clip(&call.reason, REASON_LIMIT),
            });
        }
        let phrases = dialog.phrases();
        let ends = done || cancelled || spent;
        match (other_topic && !handled, ends) {
            (true, _) => {
                if ends {
                    dialog.set_aside();
                }
                dialog.hand_off(Phase::Route);
                Ok(())
            }
            (false, true) => {
                finish_task(
                    dialog,
                    if cancelled { &phrases.task_dropped } else { &phrases.task_done },
                )
                .await
            }
            (false, false) => settle(dialog, &phrases.task_done).await,
        }
    }
}

fn or_message(dialog: &Dialog, text: String) -> String {
    if text.is_empty() { dialog.message().unwrap_or("…").to_owned() } else { text }
}

fn has_searched(dialog: &Dialog) -> bool {
    let task = dialog.head.floor().1;
    dialog.head.floor().0 == *"it"
        && dialog
            .this_turn()
            .any(|entry| entry.task == task && !searches_in(&entry.event).is_empty())
}

/// IT is done once its problem goes to the ticket agent, which is told what was tried.
fn take_over_from_it(dialog: &mut Dialog, mut agenda: Vec<Task>) -> Vec<Task> {
    let passed_on = dialog.this_turn().rev().find_map(|entry| match &entry.event {
        Event::HandedBack { outcome: Outcome::OtherTopic, reason } => {
            Some((entry.agent == *"it").then(|| reason.clone()))
        }
        _ => None,
    });
    if let Some(reason) = passed_on.flatten()
        && let Some(task) = agenda.iter_mut().find(|task| task.agent == *"ticket")
    {
        task.note = Some(reason).filter(|reason| !reason.is_empty());
        if dialog.head.frames.last().is_some_and(|frame| frame.agent == *"it") {
            agenda.extend(dialog.pop());
        }
    }
    agenda
}

/// Pops the top task, then starts the next, resumes an unfinished one or ends the turn.
pub(super) async fn finish_task(dialog: &mut Dialog, if_silent: &Phrase) -> Result<(), StoreError> {
    if dialog.finish_task() { Ok(()) } else { settle(dialog, if_silent).await }
}

/// Ends a task that cannot go on, once the user has been told why. The other agents do go on.
pub(super) async fn give_up_task(dialog: &mut Dialog) -> Result<(), StoreError> {
    match dialog.hold_stage() {
        true => dialog.settle(TurnStatus::Failed).await,
        false => finish_task(dialog, &dialog.phrases().task_dropped).await,
    }
}

pub(super) async fn resume_or_settle(
    dialog: &mut Dialog,
    if_silent: &Phrase,
) -> Result<(), StoreError> {
    dialog.mark_handled();
    if dialog.start(Vec::new()) || dialog.resume() {
        Ok(())
    } else {
        settle(dialog, if_silent).await
    }
}

/// Ends the turn. The user always gets a reply.
async fn settle(dialog: &mut Dialog, if_silent: &Phrase) -> Result<(), StoreError> {
    if !dialog
        .this_turn()
        .any(|entry| matches!(entry.event, Event::Said { .. } | Event::Wrote { .. }))
    {
        dialog.enter(Phase::Route);
        dialog.say(if_silent.text());
    }
    dialog.settle(TurnStatus::Done).await
}

/// Drops the task of an agent that has been switched off, and lets the primary assistant route.
pub(super) async fn reroute(dialog: &mut Dialog) -> Result<(), StoreError> {
    drop_pending(dialog, Unapproved::Withdrawn);
    if dialog.head.running.as_ref().is_some_and(|running| running.handled) {
        return finish_task(dialog, &dialog.phrases().no_longer_pending).await;
    }
    dialog.set_aside();
    dialog.hand_off(Phase::Route);
    Ok(())
}
