//! Staff look over sorted mail: what was set aside, and the categories that were wrong.

use super::{Desk, require_staff};
use crate::ids::TicketId;
use crate::records::Ticket;
use crate::storage::{Ledger, keys};
use crate::views::{Caller, DeskError, Page, Paging};

impl Desk {
    /// Spam and automatic mail, which is kept out of the queue.
    pub async fn mail_set_aside(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Ticket>, DeskError> {
        require_staff(caller)?;
        keys::set_aside().page(self.store(), &paging).await
    }

    /// The tickets whose category staff have set: labelled examples for the evals.
    pub async fn mail_corrections(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Ticket>, DeskError> {
        require_staff(caller)?;
        keys::corrections().page(self.store(), &paging).await
    }

    /// Sets the category of a ticket that came by mail, which may rescue it or set it aside.
    pub async fn correct_category(
        &self,
        caller: &Caller,
        id: &TicketId,
        category: &str,
    ) -> Result<Ticket, DeskError> {
        require_staff(caller)?;
        let (category, known) =
            (category.trim().to_lowercase(), self.config().triage.category_names());
        if !known.contains(&category.as_str()) {
            return Err(DeskError::Invalid(format!(
                "category must be one of {}",
                known.join(", ")
            )));
        }
        self.transact(|| async {
            let mut ledger = Ledger::new(self);
            ledger.trace_id = self.new_trace_id();
            let before = ledger.ticket(id).await?.ok_or(DeskError::NotFound("ticket"))?;
            let mut ticket = Ticket { updated_at: self.now(), ..before.clone() };
            let Some(origin) = ticket.mail.as_mut().filter(|_| before.status.is_open()) else {
                return Err(DeskError::Conflict(format!(
                    "{id} is closed, or did not come by mail"
                )));
            };
            origin.corrected_to = Some(category.clone());
            ledger.save_ticket(Some(&before), &ticket);
            ledger.audit(
                &ticket.owner,
                &caller.user,
                &format!("set_category:{category}"),
                id.as_str(),
            );
            ledger.commit().await?;
            Ok(ticket)
        })
        .await
    }
}
