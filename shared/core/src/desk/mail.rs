//! Staff look over sorted mail: what was set aside, and the categories that were wrong.

use super::Desk;
use crate::caller::Caller;
use crate::error::{DeskError, Result};
use crate::ids::TicketId;
use crate::storage::{Page, Paging, keys, transact};
use crate::ticketing;
use crate::tickets::WholeTicket;

impl Desk {
    /// Spam and automatic mail, which is kept out of the queue.
    pub async fn mail_set_aside(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<WholeTicket>> {
        self.work_list(caller, keys::set_aside(), paging).await
    }

    /// The tickets whose category staff have set: labelled examples for the evals.
    pub async fn mail_corrections(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<WholeTicket>> {
        self.work_list(caller, keys::corrections(), paging).await
    }

    /// Sets the category of a ticket that came by mail, which may rescue it or set it aside.
    pub async fn correct_category(
        &self,
        caller: &Caller,
        id: &TicketId,
        category: &str,
    ) -> Result<WholeTicket> {
        self.require_team(caller)?;
        let (category, known) =
            (category.trim().to_lowercase(), self.config().triage.category_names());
        if !known.contains(&category.as_str()) {
            let known = known.join(", ");
            return Err(DeskError::Invalid(format!("category must be one of {known}")));
        }
        transact(&self.services, || async {
            let (mut tx, mut ticket) = self.take_up(caller, id).await?;
            ticket.recategorize(&category, self.now())?;
            ticketing::save(&mut tx, &mut ticket).await?;
            tx.audit(&ticket.owner, &caller.user, &format!("set_category:{category}"), id.as_str());
            Ok(tx.commit().await?)
        })
        .await?;
        self.ticket(caller, id).await
    }
}
