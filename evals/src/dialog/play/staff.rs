//! The turns of a dialog that staff take.

use anyhow::{Context, Result};
use frontdesk_core::approvals::{Approval, ApprovalStatus};
use frontdesk_core::views::{DeskError, TicketWork};

use super::Run;
use crate::dialog::cast::{employee, staff};
use crate::dialog::format::{StaffAction, Turn};

impl<'a> Run<'a> {
    pub(super) async fn act_as_staff(
        &mut self,
        number: usize,
        name: &str,
        turn: &'a Turn,
        action: &StaffAction,
    ) -> Result<Result<(), DeskError>> {
        let (desk, mut member) = (&self.app.desk, staff(None)?);
        member.groups.extend(turn.groups.clone());
        let conversation = self.conversations.get(name).context("the conversation has not begun");
        Ok(match action {
            StaffAction::Reply(text) => {
                desk.reply_as_staff(&member, conversation?, text, None).await.map(drop)
            }
            StaffAction::Decide { approve, comment, by } => {
                self.transcript.line(if *approve { "-- staff approve" } else { "-- staff reject" });
                let conversation = conversation?.clone();
                let request =
                    self.records.approvals.iter().rfind(|it| it.conversation == conversation);
                let Some(Approval { id, status, .. }) = request else {
                    return Ok(Err(DeskError::NotFound("approval")));
                };
                let (by, comment) = (staff(by.as_deref())?, comment.clone());
                let decided = match status {
                    ApprovalStatus::Unknown => {
                        desk.record_outcome(&by, id, *approve, comment).await
                    }
                    _ => desk.decide_approval(&by, id, *approve, comment).await,
                };
                // The decision starts a turn of its own, in which the user is told.
                let mut open =
                    desk.conversation(&employee(&turn.speaker)?, &conversation).await?.open_turns;
                if let (Ok(_), Some(id)) = (&decided, open.pop()) {
                    self.unsettled.push((number, turn, conversation, id));
                }
                decided.map(drop)
            }
            StaffAction::HandBack => {
                self.transcript.line("-- staff hand the conversation back");
                desk.hand_back(&member, conversation?).await.map(drop)
            }
            StaffAction::Work { ticket, status, priority, comment, team } => {
                self.transcript.line(&format!("-- staff work on {ticket}"));
                let work = TicketWork {
                    status: *status,
                    priority: *priority,
                    comment: comment.clone(),
                    team: team.clone(),
                    ..TicketWork::default()
                };
                match self.records.aliases.resolve(ticket).parse() {
                    Ok(id) => desk.work_ticket(&member, &id, work).await.map(drop),
                    Err(_) => Err(DeskError::NotFound("ticket")),
                }
            }
        })
    }
}
