//! The dialog stack and the agenda: who gets the floor next.

use super::state::Frame;
use super::{Dialog, Event, Outcome, Phase, Task, TaskId, Unapproved};
use crate::language::clip;

/// The primary assistant counts.
const MAX_DEPTH: usize = 5;
const MAX_AGENDA: usize = 8;
const STAGE_OUTPUT_LIMIT: usize = 8_000;
/// A request waits in the head, which must stay small. Its full message is in the transcript.
const WAITING_REQUEST_LIMIT: usize = 2_000;

impl Dialog {
    /// Passes the floor. Whatever tool loop was open closes.
    pub(crate) fn enter(&mut self, phase: Phase) {
        if let Some(running) = &mut self.head.running {
            running.phase = phase;
            running.open_loop = None;
        }
    }

    pub(crate) fn hand_off(&mut self, phase: Phase) {
        if let Some(running) = &mut self.head.running {
            running.handoffs += 1;
        }
        self.enter(phase);
    }

    /// Starts the first task, and puts the rest on the agenda behind it. `false` if there is none.
    pub(crate) fn start(&mut self, agenda: Vec<Task>) -> bool {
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
            },
        };
        then.append(&mut frame.then);
        then.truncate(MAX_AGENDA);
        frame.then = then;
        frame.stage_of = task.stage_of;
        if !frame.pinned.contains(&task.asked_at) && task.asked_at < self.head.next_position {
            frame.pinned.push(task.asked_at);
        }
        frames.push(frame);
        if frames.len() >= MAX_DEPTH {
            frames.remove(0);
        }
        self.hand_off(Phase::Work);
        self.record(Event::Assigned { request: task.request, note: task.note });
        true
    }

    /// Takes the top frame off, and returns its agenda.
    pub(crate) fn pop(&mut self) -> Vec<Task> {
        self.head.frames.pop().map(|frame| frame.then).unwrap_or_default()
    }

    /// Takes the top frame off so that the message can be routed afresh. Its agenda waits for whatever
    /// comes of that, but for the tasks from this same message, which routing will find again.
    pub(crate) fn set_aside(&mut self) {
        let first = self.head.running.as_ref().map_or(0, |running| running.first);
        let agenda = self.pop();
        self.head.set_aside.extend(agenda.into_iter().filter(|task| task.asked_at < first));
    }

    /// Ends the top task. `false` if nothing is left to start or resume.
    pub(crate) fn finish_task(&mut self) -> bool {
        self.mark_handled();
        self.start_next() || self.resume()
    }

    /// Pops the top task and starts the next on its agenda. A stage passes its output on.
    fn start_next(&mut self) -> bool {
        let (task, stage_of) =
            (self.head.floor().1, self.head.frames.last().and_then(|frame| frame.stage_of.clone()));
        let own: Vec<&Event> =
            self.this_turn().filter(|entry| entry.task == task).map(|entry| &entry.event).collect();
        let called_off = own.iter().any(|event| {
            matches!(
                event,
                Event::HandedBack { outcome: Outcome::Cancelled, .. }
                    | Event::NotRun { why: Unapproved::Declined | Unapproved::Expired, .. }
            )
        });
        let output = own.iter().filter_map(|event| match event {
            Event::Said { text, by_model: true, .. } | Event::HandedBack { reason: text, .. } => {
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
        self.start(agenda)
    }

    /// If a pipeline has failed, keeps it at its first unfinished stage for the next message, and says so.
    pub(crate) fn hold_stage(&mut self) -> bool {
        let in_stage =
            |dialog: &Self| dialog.head.frames.last().is_some_and(|frame| frame.stage_of.is_some());
        self.enter(Phase::Work);
        if in_stage(self) && self.task_has_written() && self.head.pending.is_empty() {
            self.start_next();
        }
        let holds = in_stage(self);
        if holds && self.head.pending.is_empty() {
            self.say(self.phrases().stage_stopped.fill(&[("stage", &self.head.floor().0)]));
        }
        holds
    }

    pub(crate) fn mark_handled(&mut self) {
        if let Some(running) = &mut self.head.running {
            running.handled = true;
        }
    }

    /// Gives the floor back to the unfinished task on top. `false` if there is none.
    pub(crate) fn resume(&mut self) -> bool {
        if self.head.frames.is_empty() {
            return false;
        }
        self.hand_off(Phase::Work);
        self.record(Event::Resumed);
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
        let task = self.head.floor().1;
        let latest =
            self.this_turn().rev().filter(|entry| entry.task == task).find_map(|entry| match entry
                .event
            {
                Event::Wrote { .. } => Some(true),
                Event::Assigned { .. } | Event::Refused { .. } => Some(false),
                _ => None,
            });
        latest.unwrap_or(false)
    }

    /// Whether the top task began in this turn, and so has gathered nothing.
    pub(crate) fn task_is_new(&self) -> bool {
        let first = self.head.running.as_ref().map_or(u64::MAX, |running| running.first);
        self.head.frames.last().is_some_and(|frame| frame.task.0 >= first)
    }
}
