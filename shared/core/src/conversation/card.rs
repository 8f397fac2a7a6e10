//! The card that asks for approval. Tasks from one message share it: one that needs nothing more
//! is held, off the stack, while the next makes its own proposals.

use jiff::Timestamp;

use super::{Conversation, HeldTask, Phase, Task, TurnStatus};
use crate::ids::{ActionId, digest};
use crate::transcript::{Event, PendingAction, Unapproved};

/// No more is held after this many of a turn's handoffs, so that sharing never reaches their limit.
const HELD_HANDOFFS: u8 = 4;
/// What is held stays in the head, which must stay small.
const HELD_BYTES: usize = 20_000;

impl Conversation {
    /// Puts these actions on the card, and ends the turn with it unless another task may add its own.
    pub(crate) fn propose(&mut self, actions: Vec<PendingAction>, now: Timestamp) {
        for PendingAction { tool, arguments, .. } in actions.clone() {
            self.record(Event::Proposed { tool, arguments }, now);
        }
        let ids = actions.iter().map(|action| action.id.clone()).collect();
        self.change_turn(|running| running.gathered.extend(actions));
        let Some(task) = self.assigned_task().filter(|_| self.can_hold()) else {
            return self.show_card(now);
        };
        if let Some(mut frame) = self.head.frames.pop() {
            let agenda = std::mem::take(&mut frame.then);
            self.head.held.push(HeldTask { frame, task, actions: ids });
            self.start(agenda, now);
        }
    }

    /// The proposals that wait for those of the top task.
    pub(crate) fn gathered(&self) -> &[PendingAction] {
        self.running().map_or(&[], |running| &running.gathered)
    }

    fn can_hold(&self) -> bool {
        let (Some((top, below)), Some(running)) = (self.head.frames.split_last(), self.running())
        else {
            return false;
        };
        let next_writes = top.then.first().is_some_and(|next| {
            next.stage_of.is_none()
                && !next.agent.behaviour().writes.is_empty()
                && below.iter().all(|frame| frame.agent != next.agent)
        });
        top.ends_with_writes
            && next_writes
            && self.task_is_new()
            && top.agent.is_built_in()
            && top.stage_of.is_none()
            && running.handoffs < HELD_HANDOFFS
            && serde_json::json!(running.gathered).to_string().len() < HELD_BYTES
    }

    /// The top task, as it was given in this turn.
    fn assigned_task(&self) -> Option<Task> {
        let frame = self.frame()?;
        self.own_events().find_map(|event| {
            let Event::Assigned { request, note } = event else { return None };
            let task = Task::new(frame.agent.clone(), request.clone(), *frame.pinned.first()?);
            Some(Task { note: note.clone(), exposed: frame.exposed, ..task })
        })
    }

    /// The top task has more to do than propose. It waits its turn, and the card is shown without it.
    pub(crate) fn stop_gathering(&mut self, now: Timestamp) {
        let Some(HeldTask { mut frame, .. }) = self.head.held.pop() else { return };
        frame.then = self.assigned_task().into_iter().chain(self.pop()).collect();
        self.head.frames.push(frame);
        self.show_card(now);
    }

    /// Whether these are the actions of the latest card, of which nothing was approved.
    pub(crate) fn repeats_card(&self, actions: &[PendingAction]) -> bool {
        self.head.last_card == Some(fingerprint(actions))
    }

    fn show_card(&mut self, now: Timestamp) {
        let actions = self.gathered().to_vec();
        if self.repeats_card(&actions) {
            self.say(self.phrases().same_card.text(), now);
        }
        self.head.last_card = Some(fingerprint(&actions));
        self.head.pending = actions;
        self.ask_for_approval(now);
        self.settle(TurnStatus::NeedsConfirmation);
    }

    /// Shows the pending actions and asks for a yes or a no.
    pub(crate) fn ask_for_approval(&mut self, now: Timestamp) {
        let shown: Vec<String> =
            self.head.pending.iter().map(|action| as_list(&action.summary)).collect();
        self.say(self.phrases().confirm.fill(&[("actions", &shown.join("\n\n"))]), now);
    }

    /// The held tasks go back on the agenda, to be proposed again after the top one.
    pub(crate) fn withdraw_pending(&mut self, now: Timestamp) {
        let held = std::mem::take(&mut self.head.held);
        if let Some(frame) = self.head.frames.last_mut().filter(|_| !held.is_empty()) {
            frame.then.splice(..0, held.into_iter().map(|held| held.task));
            let text = self.phrases().one_by_one.text().into();
            self.record(Event::Warned { text }, now);
        }
        for PendingAction { tool, .. } in std::mem::take(&mut self.head.pending) {
            self.record(Event::NotRun { tool, why: Unapproved::Withdrawn }, now);
        }
    }

    /// Gives the floor to the agent whose action is the next to be decided, and says which that is.
    pub(crate) fn next_to_decide(&mut self, approved: &[ActionId]) -> Option<PendingAction> {
        let action = self.head.pending.first().cloned();
        let is_its = |held: &&HeldTask| action.iter().any(|it| held.actions.contains(&it.id));
        let by = self.head.held.iter().find(is_its).map(|held| held.task.agent.clone());
        self.enter(Phase::Decide { approved: approved.to_vec(), by });
        self.release_held();
        action
    }

    /// Forgets the held tasks that have nothing pending.
    pub(super) fn release_held(&mut self) {
        let pending = &self.head.pending;
        self.head.held.retain(|held| pending.iter().any(|it| held.actions.contains(&it.id)));
    }
}

fn fingerprint(actions: &[PendingAction]) -> String {
    digest(actions.iter().map(|action| action.summary.as_str()).collect::<String>().as_bytes())
}

/// A summary's title, with its details as a Markdown list.
fn as_list(summary: &str) -> String {
    let mut lines = summary.lines();
    let title = lines.next().unwrap_or_default().to_owned();
    lines.fold(title, |text, line| match line.starts_with(' ') {
        true => format!("{text}\n{line}"),
        false => format!("{text}\n- {line}"),
    })
}
