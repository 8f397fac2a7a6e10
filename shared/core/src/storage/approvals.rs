//! An approval is its record, a copy for its requester and, while it needs staff, one in their queue.

use super::{Ledger, keys};
use crate::ids::ActionId;
use crate::ports::StoreError;
use crate::records::Approval;

impl Ledger {
    pub(crate) async fn approval(&mut self, id: &ActionId) -> Result<Option<Approval>, StoreError> {
        self.read(&keys::approval(id)).await
    }

    pub(crate) fn save_approval(&mut self, approval: &Approval) {
        let approval = Approval { updated_at: self.desk.now(), ..approval.clone() };
        let sort = keys::by_time(approval.created_at, approval.id.as_str());
        if approval.status.needs_staff() {
            self.overwrite(keys::approval_queue().key(&sort), &approval);
        } else {
            self.delete(keys::approval_queue().key(&sort));
        }
        self.overwrite(keys::approvals_of(&approval.requester.user).key(&sort), &approval);
        self.put(keys::approval(&approval.id), &approval);
    }

    pub(crate) fn erase_approval(&mut self, approval: &Approval) {
        let sort = keys::by_time(approval.created_at, approval.id.as_str());
        self.delete(keys::approval_queue().key(&sort));
        self.delete(keys::approvals_of(&approval.requester.user).key(&sort));
        self.delete(keys::approval(&approval.id));
    }
}
