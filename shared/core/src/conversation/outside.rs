//! Outside writes on their way. They cannot join a commit, so each is stored first, marked as
//! sent in a commit of its own, and cleared in the commit that records the outcome.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::writes::in_brief;
use super::{Conversation, Owed, Phase};
use crate::approvals::{Approval, ApprovalStatus};
use crate::config::ToolConfig;
use crate::ids::{ActionId, AgentName};
use crate::transcript::{Block, Event, Receipt, ToolCall, ToolResult};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct OutsideWrite {
    /// The idempotency key.
    pub(crate) id: ActionId,
    pub(crate) tool: String,
    /// Without those that code fills in.
    pub(crate) arguments: Value,
    pub(crate) summary: String,
    /// From this moment on, the write may have happened.
    pub(crate) sent_at: Option<Timestamp>,
}

impl OutsideWrite {
    /// The summary on one line.
    pub(crate) fn title(&self) -> String {
        in_brief(&self.summary, usize::MAX)
    }
}

/// A turn that staff start by deciding an approval. It leaves the stack and the pending actions alone.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DecidedApproval {
    pub(crate) agent: AgentName,
    /// What the user is told first.
    pub(crate) news: String,
    #[serde(rename = "intent")]
    pub(crate) write: Option<OutsideWrite>,
}

/// What became of a write that was to be sent.
pub(crate) enum Sent {
    /// A tool result, or an error result.
    Answered(Result<Value, Value>),
    No,
    Maybe,
}

impl Conversation {
    /// The settings of an outside write that the agent with the floor may make for this caller.
    pub(crate) fn outside_tool(&self, tool: &str) -> Option<ToolConfig> {
        let agent = self.config.agents.get(&self.agent()).filter(|agent| agent.enabled)?;
        let caller = &self.running()?.caller;
        agent.tools.get(tool).filter(|tool| !tool.read_only && tool.is_open_to(caller)).cloned()
    }

    pub(crate) fn next_outside_write(&self) -> Option<&OutsideWrite> {
        let Phase::Call { writes, .. } = &self.running()?.phase else { return None };
        writes.first()
    }

    fn outside_writes(&mut self) -> Option<&mut Vec<OutsideWrite>> {
        let Phase::Call { writes, .. } = &mut self.head.running.as_mut()?.phase else {
            return None;
        };
        Some(writes).filter(|writes| !writes.is_empty())
    }

    /// In a turn that a [`DecidedApproval`] began, its agent.
    pub(super) fn decided_for(&self) -> Option<&AgentName> {
        let Phase::Call { decided_for, .. } = &self.running()?.phase else { return None };
        decided_for.as_ref()
    }

    /// Takes on writes that the user has approved or need not approve. Those above their threshold go
    /// to staff, and the others are sent by the next steps.
    pub(crate) fn take_on(&mut self, mut writes: Vec<OutsideWrite>, now: Timestamp) {
        for write in std::mem::take(&mut writes) {
            match self.outside_tool(&write.tool) {
                Some(tool) if tool.needs_staff(&write.arguments) => {
                    self.report(&write, ApprovalStatus::Waiting, now);
                    self.give_receipt(write, ApprovalStatus::Waiting, now);
                }
                _ => writes.push(write),
            }
        }
        match writes.is_empty() {
            true => self.after_writes(now),
            false => self.enter(Phase::Call { writes, decided_for: None }),
        }
    }

    /// To be committed before the next write is sent.
    pub(crate) fn mark_sent(&mut self, now: Timestamp) {
        self.outside_writes().into_iter().for_each(|writes| writes[0].sent_at = Some(now));
    }

    /// Records what became of the next write, and goes on to another or back to the agent.
    pub(crate) fn record_sent(&mut self, sent: &Sent, now: Timestamp) {
        let by_staff = self.decided_for().is_some();
        let Some(writes) = self.outside_writes() else { return };
        let Sent::Answered(answer) = sent else {
            writes[0].sent_at.take_if(|_| matches!(sent, Sent::No));
            self.abandon_outside_writes(now);
            return if by_staff { self.settle_as_found() } else { self.give_up_task(now) };
        };
        let (write, more) = (writes.remove(0), !writes.is_empty());
        match answer.clone() {
            Ok(content) => {
                self.report(&write, ApprovalStatus::Done, now);
                let (id, name) = (write.id.to_string(), write.tool.clone());
                let results = vec![ToolResult { call_id: id.clone(), content, is_error: false }];
                let blocks =
                    vec![Block::ToolCall(ToolCall { id, name, input: write.arguments.clone() })];
                self.record(Event::Exchange { model: String::new(), blocks, results }, now);
                self.give_receipt(write, ApprovalStatus::Done, now);
            }
            Err(error) => {
                self.report(&write, ApprovalStatus::Failed, now);
                self.record_refusal(write.tool, write.arguments, error, now);
            }
        }
        match (more, by_staff) {
            (true, _) => {}
            (false, true) => self.settle_as_found(),
            (false, false) => self.after_writes(now),
        }
    }

    /// Gives up the remaining writes, and tells the user and staff where each one stands.
    pub(super) fn abandon_outside_writes(&mut self, now: Timestamp) {
        let phrases = self.phrases();
        for write in self.outside_writes().map(std::mem::take).unwrap_or_default() {
            let news = if write.sent_at.is_some() {
                self.report(&write, ApprovalStatus::Unknown, now);
                self.audit("outcome_unknown", format!("{} {}", write.tool, write.id));
                &phrases.outcome_unknown
            } else if self.decided_for().is_some() {
                self.report(&write, ApprovalStatus::Waiting, now);
                &phrases.back_to_staff
            } else {
                &phrases.not_sent
            };
            self.say(news.fill(&[("action", &write.title())]), now);
        }
    }

    fn give_receipt(&mut self, write: OutsideWrite, status: ApprovalStatus, now: Timestamp) {
        let phrases = self.phrases();
        let waits = status == ApprovalStatus::Waiting;
        let told = if waits { &phrases.waits_for_staff } else { &phrases.carried_out };
        let (summary, status) = (told.fill(&[("action", &write.title())]), format!("{status:?}"));
        let receipt = Receipt { tool: write.tool, id: write.id.to_string(), status, summary };
        self.record_write(write.arguments, receipt, false, now);
    }

    /// Gives the write's approval a status, and makes one if staff must hear of it.
    fn report(&mut self, write: &OutsideWrite, status: ApprovalStatus, now: Timestamp) {
        let OutsideWrite { id, tool, arguments, summary, .. } = write.clone();
        if self.decided_for().is_some() {
            return self.owed.push_back(Owed::ApprovalMoved(id, status));
        }
        let Some(running) = self.running().filter(|_| status.needs_staff()) else { return };
        let approval = Approval {
            id,
            requester: running.caller.clone(),
            conversation: self.id().clone(),
            agent: self.agent(),
            tool,
            arguments,
            summary,
            status,
            decided_by: None,
            comment: None,
            created_at: now,
            updated_at: now,
        };
        self.owed.push_back(Owed::Approval(Box::new(approval)));
    }
}
