//! Staff decide the outside writes that wait for them. Nothing said in a chat reaches this.

use super::{Desk, checked_comment, require_staff};
use crate::approvals::Approval;
use crate::approvals::ApprovalStatus::{self, *};
use crate::caller::Caller;
use crate::chat_users::{CHAT_EMAIL, ChatUser};
use crate::conversation::{DecidedApproval, Input, OutsideWrite};
use crate::error::{DeskError, Result};
use crate::ids::{ActionId, TurnId};
use crate::step::Step;
use crate::storage::{KeyRange, Page, Paging, Transaction, keys, transact};

impl Desk {
    /// The caller's own, in any status.
    pub async fn approvals(&self, caller: &Caller, paging: Paging) -> Result<Page<Approval>> {
        let lists = Vec::from_iter(caller.accounts().map(keys::approvals_of));
        KeyRange::page_across(&lists, &self.services, &paging).await
    }

    /// All that wait for a decision or have an unknown outcome, for staff.
    pub async fn approval_queue(&self, caller: &Caller, paging: Paging) -> Result<Page<Approval>> {
        require_staff(caller)?;
        keys::approval_queue().page(&self.services, &paging).await
    }

    /// Approves or rejects a waiting write.
    pub async fn decide_approval(
        &self,
        caller: &Caller,
        id: &ActionId,
        approve: bool,
        comment: Option<String>,
    ) -> Result<Approval> {
        let to = if approve { Approved } else { Rejected };
        transact(&self.services, || self.advance(caller, id, (Waiting, to), comment.clone())).await
    }

    /// Records what staff found out about a write whose outcome was unknown. It is apart from a
    /// decision, so that a late or repeated approval cannot pass for "it happened".
    pub async fn record_outcome(
        &self,
        caller: &Caller,
        id: &ActionId,
        happened: bool,
        comment: Option<String>,
    ) -> Result<Approval> {
        let to = if happened { Done } else { Failed };
        transact(&self.services, || self.advance(caller, id, (Unknown, to), comment.clone())).await
    }

    async fn advance(
        &self,
        caller: &Caller,
        id: &ActionId,
        (from, status): (ApprovalStatus, ApprovalStatus),
        comment: Option<String>,
    ) -> Result<Approval> {
        require_staff(caller)?;
        let (comment, mut tx) = (checked_comment(comment)?, Transaction::new(&self.services));
        let before = Approval::load(&mut tx, id).await?.ok_or(DeskError::NotFound("approval"))?;
        let owner = before.requester.user.clone();
        // Staff could otherwise ask in a chat that they have not linked, and approve on the page.
        let has_same_address = before
            .requester
            .claim(CHAT_EMAIL)
            .zip(caller.claim("email"))
            .is_some_and(|(theirs, own)| theirs.eq_ignore_ascii_case(own));
        if caller.owns(&owner) || before.requester.owns(&caller.user) || has_same_address {
            return Err(DeskError::Forbidden("nobody may decide their own request"));
        }
        if before.status != from {
            let found = before.status;
            return Err(DeskError::Conflict(format!("the request is {found:?}, not {from:?}")));
        }
        let turn = TurnId::mint(&*self.services.entropy);
        // The conversation may have expired while the request waited. The user is told all the same.
        let mut step = match Step::open(tx.clone(), &owner, &before.conversation).await? {
            Some(step) => step,
            None => Step::create(tx, &owner, &turn),
        };
        let approval = Approval {
            status,
            comment,
            decided_by: Some(caller.user.clone()),
            conversation: step.conversation.id().clone(),
            updated_at: self.now(),
            ..before
        };
        let trace_id = self.services.new_trace_id();
        step.tx.trace_id.clone_from(&trace_id);
        approval.save(&mut step.tx);
        let subject = format!("{} {id}", approval.tool);
        step.tx.audit(&owner, &caller.user, &format!("set_approval:{status:?}"), &subject);

        let phrases = step.conversation.phrases();
        let news = match status {
            Approved => &phrases.staff_approved,
            Rejected => &phrases.staff_rejected,
            Done => &phrases.staff_found_done,
            _ => &phrases.staff_found_not_done,
        };
        let write = OutsideWrite {
            id: id.clone(),
            tool: approval.tool.clone(),
            arguments: approval.arguments.clone(),
            summary: approval.summary.clone(),
            sent_at: None,
        };
        let news = news.fill(&[
            ("action", &write.title()),
            ("comment", &approval.comment.as_deref().unwrap_or_default()),
        ]);
        let decided = DecidedApproval {
            agent: approval.agent.clone(),
            news: news.trim_end().into(),
            write: (status == Approved).then_some(write),
        };
        let reply_to = ChatUser::load(&mut step.tx, &owner).await?.map(|user| user.home);
        let input = Input {
            decided: Some(decided),
            reply_to,
            ..Input::new(approval.requester.clone(), trace_id)
        };
        let inbox = step.inbox().await?;
        step.enqueue(inbox, &turn, input).await?;
        Ok(approval)
    }
}
