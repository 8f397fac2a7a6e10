//! Staff look over sorted mail: what was set aside, and the categories that were wrong.

use super::{Desk, require_staff};
use crate::caller::Caller;
use crate::error::{DeskError, Result};
use crate::ids::TicketId;
use crate::storage::{Page, Paging, Transaction, keys, transact};
use crate::tickets::Ticket;

impl Desk {
    /// Spam and automatic mail, which is kept out of the queue.
    pub async fn mail_set_aside(&self, caller: &Caller, paging: Paging) -> Result<Page<Ticket>> {
        require_staff(caller)?;
        keys::set_aside().page(&self.services, &paging).await
    }

    /// The tickets whose category staff have set: labelled examples for the evals.
    pub async fn mail_corrections(&self, caller: &Caller, paging: Paging) -> Result<Page<Ticket>> {
        require_staff(caller)?;
        keys::corrections().page(&self.services, &paging).await
    }

    /// Sets the category of a ticket that came by mail, which may rescue it or set it aside.
    pub async fn correct_category(
        &self,
        caller: &Caller,
        id: &TicketId,
        category: &str,
    ) -> Result<Ticket> {
        require_staff(caller)?;
        let (category, known) =
            (category.trim().to_lowercase(), self.config().triage.category_names());
        if !known.contains(&category.as_str()) {
            let known = known.join(", ");
            return Err(DeskError::Invalid(format!("category must be one of {known}")));
        }
        transact(&self.services, || async {
            let mut tx = Transaction::traced(&self.services);
            let mut ticket =
                Ticket::load(&mut tx, id).await?.ok_or(DeskError::NotFound("ticket"))?;
            ticket.recategorize(&category, self.now())?;
            ticket.save(&mut tx)?;
            tx.audit(&ticket.owner, &caller.user, &format!("set_category:{category}"), id.as_str());
            tx.commit().await?;
            Ok(ticket)
        })
        .await
    }
}
