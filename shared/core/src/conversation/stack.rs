//! The dialog stack and the agenda: who gets the floor next.

use jiff::Timestamp;

use super::{Conversation, Frame, Phase, Task, TurnStatus};
use crate::language::{Phrase, clip};
use crate::transcript::{Event, Outcome, TaskId, Unapproved};

/// The primary assistant counts.
const MAX_DEPTH: usize = 5;
const MAX_AGENDA: usize = 8;
const STAGE_OUTPUT_LIMIT: usize = 8_000;
/// A request waits in the head, which must stay small. Its full message is in the transcript.
const WAITING_REQUEST_LIMIT: usize = 2_000;

impl Conversation {
    /// Passes the floor. Whatever tool loop was open closes.
    pub(crate) fn enter(&mut self, phase: Phase) {
        self.change_turn(|running| (running.phase, running.open_loop) = (phase, None));
    }

    fn hand_off(&mut self, phase: Phase) {
        self.change_turn(|running| running.handoffs += 1);
        self.enter(phase);
    }

    /// Starts the first task, and puts the rest on the agenda behind it. `false` if there is none.
    pub(crate) fn start(&mut self, agenda: Vec<Task>, now: Timestamp) -> bool {
        let mut agenda = agenda.into_iter().chain(std::mem::take(&mut self.head.set_aside));
        let Some(task) = agenda.next() else { return false };
        let mut then: Vec<Task> = agenda
            .map(|task| Task { request: clip(&task.request, WAITING_REQUEST_LIMIT), ..task })
            .collect();
        let frames = &mut self.head.frames;
        let mut frame = match frames.iter().position(|frame| frame.agent == task.agent) {
            Some(index) => frames.remove(index),
            None => Frame {
                agent: task.agent,
                task: TaskId(self.head.next_position),
                pinned: Vec::new(),
                then: Vec::new(),
                sources: 0,
                stage_of: None,
                ends_with_writes: false,
                exposed: false,
            },
        };
        then.append(&mut frame.then);
        then.truncate(MAX_AGENDA);
        frame.then = then;
        frame.stage_of = task.stage_of;
        frame.exposed |= task.exposed;
        if !frame.pinned.contains(&task.asked_at) && task.asked_at < self.head.next_position {
            frame.pinned.push(task.asked_at);
        }
        frames.push(frame);
        if frames.len() >= MAX_DEPTH {
            frames.remove(0);
        }
        self.hand_off(Phase::Work);
        self.record(Event::Assigned { request: task.request, note: task.note }, now);
        true
    }

    /// Takes the top frame off, and returns its agenda.
    pub(crate) fn pop(&mut self) -> Vec<Task> {
        self.head.frames.pop().map(|frame| frame.then).unwrap_or_default()
    }

    /// Has the primary assistant route the message afresh. If the top task `ends`, its agenda waits for
    /// whatever comes of that, but for the tasks from this same message, which routing will find again.
    pub(crate) fn route_again(&mut self, ends: bool) {
        if ends {
            let first = self.running().map_or(0, |running| running.first);
            let agenda = self.pop();
            self.head.set_aside.extend(agenda.into_iter().filter(|task| task.asked_at < first));
        }
        self.hand_off(Phase::Route);
    }

    /// Starts what the message was routed to. If the last specialist to yield escalates to one of those
    /// agents, its own task ends and what it tried is passed on.
    pub(crate) fn delegate(&mut self, mut agenda: Vec<Task>, now: Timestamp) {
        let yielded = self.this_turn().rev().find_map(|entry| match &entry.event {
            Event::Yielded { outcome: Outcome::OtherTopic, reason } => {
                Some((entry.agent.clone(), reason.clone()))
            }
            _ => None,
        });
        if let Some((from, reason)) = yielded
            && let Some(to) = from.behaviour().escalates_to
            && let Some(task) = agenda.iter_mut().find(|task| task.agent == *to)
        {
            let is_withheld = self.has_cited_restricted();
            let reason =
                if is_withheld { self.phrases().restricted_steps.text().into() } else { reason };
            task.note = Some(reason).filter(|reason| !reason.is_empty());
            task.exposed |= task.note.is_some() && self.is_exposed(&from);
            if self.head.frames.last().is_some_and(|frame| frame.agent == from) {
                agenda.extend(self.pop());
            }
        }
        self.start(agenda, now);
    }

    /// Pops the top task, then starts the next, resumes an unfinished one or ends the turn.
    pub(crate) fn finish_task(&mut self, if_silent: &Phrase, now: Timestamp) {
        self.mark_handled();
        if !(self.start_next(now) || self.resume(now)) {
            self.settle_with_reply(if_silent, now);
        }
    }

    pub(crate) fn end_task_with_writes(&mut self, ends: bool) {
        self.head.frames.last_mut().into_iter().for_each(|frame| frame.ends_with_writes = ends);
    }

    /// Its writes are done. The agent goes on, unless it had said that they end its task, none was
    /// refused, and the message asks nothing more.
    pub(super) fn after_writes(&mut self, now: Timestamp) {
        self.enter(Phase::Work);
        let was_refused = self.own_events().any(|event| matches!(event, Event::Refused { .. }));
        let ends = self.frame().is_some_and(|frame| frame.ends_with_writes);
        self.end_task_with_writes(false);
        if ends && !was_refused && self.is_handled() {
            self.finish_task(&self.phrases().task_done, now);
        }
    }

    /// As [`Self::finish_task`], after the primary assistant has answered, which has no task to pop.
    pub(crate) fn resume_or_settle(&mut self, if_silent: &Phrase, now: Timestamp) {
        self.mark_handled();
        if !(self.start(Vec::new(), now) || self.resume(now)) {
            self.settle_with_reply(if_silent, now);
        }
    }

    /// Ends a task that cannot go on, once the user has been told why. The other agents do go on.
    pub(crate) fn give_up_task(&mut self, now: Timestamp) {
        match self.hold_stage(now) {
            true => self.settle(TurnStatus::Failed),
            false => self.finish_task(&self.phrases().task_dropped, now),
        }
    }

    /// Drops the task of an agent that has been switched off.
    pub(crate) fn reroute(&mut self, now: Timestamp) {
        self.withdraw_pending(now);
        match self.is_handled() {
            true => self.finish_task(&self.phrases().no_longer_pending, now),
            false => self.route_again(true),
        }
    }

    /// Pops the top task and starts the next on its agenda. A stage passes its output on.
    fn start_next(&mut self, now: Timestamp) -> bool {
        let stage_of = self.head.frames.last().and_then(|frame| frame.stage_of.clone());
        let own: Vec<&Event> = self.own_events().collect();
        let called_off = own.iter().any(|event| {
            matches!(
                event,
                Event::Yielded { outcome: Outcome::Cancelled, .. }
                    | Event::NotRun { why: Unapproved::Declined | Unapproved::Expired, .. }
            )
        });
        let output = own.iter().filter_map(|event| match event {
            Event::Said { text, by_model: true, .. } | Event::Yielded { reason: text, .. } => {
                Some(text.as_str())
            }
            Event::Wrote { receipt, .. } => Some(receipt.summary.as_str()),
            _ => None,
        });
        let output = clip(output.collect::<Vec<_>>().join("\n").trim(), STAGE_OUTPUT_LIMIT);
        let mut agenda = self.pop();
        let follows = |task: &Task| stage_of.is_some() && task.stage_of == stage_of;
        if called_off {
            agenda.retain(|task| !follows(task));
        }
        if let Some(next) = agenda.first_mut().filter(|task| follows(task) && !output.is_empty()) {
            next.note = Some(output);
        }
        self.start(agenda, now)
    }

    /// If a pipeline has failed, keeps it at its first unfinished stage for the next message, and says so.
    pub(super) fn hold_stage(&mut self, now: Timestamp) -> bool {
        self.enter(Phase::Work);
        if self.in_stage() && self.task_has_written() && self.head.pending.is_empty() {
            self.start_next(now);
        }
        if self.in_stage() && self.head.pending.is_empty() {
            self.say(self.phrases().stage_stopped.fill(&[("stage", &self.agent())]), now);
        }
        self.in_stage()
    }

    pub(super) fn in_stage(&self) -> bool {
        self.head.frames.last().is_some_and(|frame| frame.stage_of.is_some())
    }

    /// Whether the top task's output goes to a further stage of its pipeline.
    pub(crate) fn has_next_stage(&self) -> bool {
        let follows = |top: &Frame| top.then.first().is_some_and(|it| it.stage_of == top.stage_of);
        self.in_stage() && self.head.frames.last().is_some_and(follows)
    }

    /// Numbers a search hit, so that a reply can cite it.
    pub(crate) fn next_source_id(&mut self) -> u64 {
        self.head.frames.last_mut().map_or(0, |frame| {
            frame.sources += 1;
            frame.sources
        })
    }

    /// Gives the floor back to the unfinished task on top. `false` if there is none.
    fn resume(&mut self, now: Timestamp) -> bool {
        if self.head.frames.is_empty() {
            return false;
        }
        self.hand_off(Phase::Work);
        self.record(Event::Resumed, now);
        true
    }

    /// After a turn that went wrong, leaves only the tasks that were unfinished before it, so that the
    /// next message is not sent to an agent that the user never heard from.
    pub(crate) fn drop_new_tasks(&mut self) {
        self.enter(Phase::Work);
        while self.head.pending.is_empty() && (self.task_is_new() || self.task_has_written()) {
            if self.head.frames.pop().is_none() {
                break;
            }
        }
    }

    /// Whether the top task has written something since it was last given a request.
    pub(crate) fn task_has_written(&self) -> bool {
        let latest = self.own_events().rev().find_map(|event| match event {
            Event::Wrote { .. } => Some(true),
            Event::Assigned { .. } | Event::Refused { .. } => Some(false),
            _ => None,
        });
        latest.unwrap_or(false)
    }

    /// Whether the top task is all that the conversation has to do.
    pub(crate) fn has_one_task(&self) -> bool {
        matches!(&self.head.frames[..], [only] if only.then.is_empty() && only.stage_of.is_none())
    }

    /// Whether the top task began in this turn, and so has gathered nothing.
    pub(crate) fn task_is_new(&self) -> bool {
        let first = self.running().map_or(u64::MAX, |running| running.first);
        self.head.frames.last().is_some_and(|frame| frame.task.0 >= first)
    }
}
