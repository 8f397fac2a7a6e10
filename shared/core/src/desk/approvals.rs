//! Staff decide the outside writes that wait for them. Nothing said in a chat reaches this.

use super::{Desk, checked_comment, require_staff};
use crate::conversation::{Dialog, Errand, Inbox, Input, Intent};
use crate::ids::{ActionId, TurnId};
use crate::records::{Approval, ApprovalStatus};
use crate::storage::{Ledger, keys};
use crate::views::{Caller, DeskError, Page, Paging};

impl Desk {
    /// The caller's own, in any status.
    pub async fn approvals(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Approval>, DeskError> {
        keys::approvals_of(&caller.user).page(self.store(), &paging).await
    }

    /// All that wait for a decision or have an unknown outcome, for staff.
    pub async fn approval_queue(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Approval>, DeskError> {
        require_staff(caller)?;
        keys::approval_queue().page(self.store(), &paging).await
    }

    /// Approves or rejects a waiting write.
    pub async fn decide_approval(
        &self,
        caller: &Caller,
        id: &ActionId,
        approve: bool,
        comment: Option<String>,
    ) -> Result<Approval, DeskError> {
        require_staff(caller)?;
        let to = if approve { ApprovalStatus::Approved } else { ApprovalStatus::Rejected };
        let comment = checked_comment(comment)?;
        self.transact(|| self.advance(caller, id, ApprovalStatus::Waiting, to, comment.clone()))
            .await
    }

    /// Records what staff found out about a write whose outcome was unknown. It is apart from a
    /// decision, so that a late or repeated approval cannot pass for "it happened".
    pub async fn record_outcome(
        &self,
        caller: &Caller,
        id: &ActionId,
        happened: bool,
        comment: Option<String>,
    ) -> Result<Approval, DeskError> {
        require_staff(caller)?;
        let to = if happened { ApprovalStatus::Done } else { ApprovalStatus::Failed };
        let comment = checked_comment(comment)?;
        self.transact(|| self.advance(caller, id, ApprovalStatus::Unknown, to, comment.clone()))
            .await
    }

    async fn advance(
        &self,
        caller: &Caller,
        id: &ActionId,
        from: ApprovalStatus,
        status: ApprovalStatus,
        comment: Option<String>,
    ) -> Result<Approval, DeskError> {
        let mut ledger = Ledger::new(self);
        let before = ledger.approval(id).await?.ok_or(DeskError::NotFound("approval"))?;
        let owner = before.requester.user.clone();
        if owner == caller.user {
            return Err(DeskError::Forbidden("nobody may decide their own request"));
        }
        if before.status != from {
            return Err(DeskError::Conflict(format!(
                "the request is {:?}, not {from:?}",
                before.status
            )));
        }
        let turn = TurnId::mint(self.entropy());
        // The conversation may have expired while the request waited. The user is told all the same.
        let mut dialog = match Dialog::open(ledger.clone(), &owner, &before.conversation).await? {
            Some(dialog) => dialog,
            None => Dialog::create(ledger, &owner, &turn),
        };
        let approval = Approval {
            status,
            comment,
            decided_by: Some(caller.user.clone()),
            conversation: dialog.head.id.clone(),
            updated_at: self.now(),
            ..before
        };
        let trace_id = self.new_trace_id();
        dialog.ledger.trace_id.clone_from(&trace_id);
        dialog.ledger.save_approval(&approval);
        dialog.ledger.audit(
            &owner,
            &caller.user,
            &format!("set_approval:{status:?}"),
            &format!("{} {id}", approval.tool),
        );

        let phrases = dialog.phrases();
        let news = match status {
            ApprovalStatus::Approved => &phrases.staff_approved,
            ApprovalStatus::Rejected => &phrases.staff_rejected,
            ApprovalStatus::Done => &phrases.staff_found_done,
            _ => &phrases.staff_found_not_done,
        };
        let intent = Intent {
            id: id.clone(),
            tool: approval.tool.clone(),
            arguments: approval.arguments.clone(),
            summary: approval.summary.clone(),
            sent_at: None,
        };
        let news = news.fill(&[
            ("action", &intent.title()),
            ("comment", &approval.comment.as_deref().unwrap_or_default()),
        ]);
        let errand = Errand {
            agent: approval.agent.clone(),
            news: news.trim_end().into(),
            intent: (status == ApprovalStatus::Approved).then_some(intent),
        };
        let input =
            Input { errand: Some(errand), ..Input::new(approval.requester.clone(), trace_id) };
        let inbox: Inbox = dialog.ledger.read(&dialog.keys.inbox()).await?.unwrap_or_default();
        dialog.enqueue(inbox, &turn, input).await?;
        Ok(approval)
    }
}
