//! Tickets that are joined to one and answered with it. Twenty are more than one commit can write, so
//! the commit that answers the first owes an effect for each of the others.

use async_trait::async_trait;
use futures_util::future::join_all;
use serde::{Deserialize, Serialize};

use super::Desk;
use super::work::carry_out;
use crate::caller::Caller;
use crate::error::{DeskError, Result};
use crate::ids::{TicketId, UserId};
use crate::staff::Person;
use crate::storage::outbox::{DeliveryError, Effect, Handler};
use crate::storage::{Transaction, transact};
use crate::tickets::{Access, Party, Row, Ticket, TicketStatus, TicketWork};

/// Each takes one of a commit's writes.
const MAX_JOINED: usize = 50;
const AT_ONCE: usize = 10;

/// The lead's answer, for one joined ticket.
#[derive(Serialize, Deserialize)]
pub(super) struct Forward {
    owner: UserId,
    ticket: TicketId,
    lead: TicketId,
    /// The lead's version after the answer.
    version: u64,
    by: Person,
    comment: Option<String>,
    status: Option<TicketStatus>,
    waiting_for: Option<Party>,
}

impl Effect for Forward {
    const KIND: &'static str = "forward";

    fn key(&self) -> (&UserId, String, u64) {
        (&self.owner, format!("{}-{}", self.ticket, self.lead), self.version)
    }
}

impl Desk {
    /// The ticket that this one would be joined to: `to`, or the one that that is joined to.
    pub(super) async fn lead_for(
        &self,
        caller: &Caller,
        ticket: &Ticket,
        to: Option<&TicketId>,
    ) -> Result<Option<TicketId>> {
        let Some(to) = to else { return Ok(None) };
        let mut open = self.open_rows(caller).await?;
        open.retain(|row| !row.is_discreet());
        let find = |id: &TicketId| open.iter().find(|row| row.id == *id);
        let joined_to =
            |id: &TicketId| open.iter().filter(|row| row.joined_to() == Some(id)).count();
        let refuse = |cause: String| Err(DeskError::Conflict(cause));
        match find(to).map(|row| row.joined_to().and_then(find).unwrap_or(row)) {
            _ if ticket.is_discreet() => {
                refuse(format!("{} is confidential, and cannot be joined", ticket.id))
            }
            None => refuse(
                "joined_to must be an open ticket that you work on, and not a confidential one"
                    .into(),
            ),
            Some(lead) if lead.id == ticket.id || joined_to(&ticket.id) > 0 => refuse(format!(
                "{} cannot be joined to itself, or while others are joined to it",
                ticket.id
            )),
            Some(lead) if joined_to(&lead.id) >= MAX_JOINED => {
                refuse(format!("{} already has {MAX_JOINED} tickets joined to it", lead.id))
            }
            Some(lead) => Ok(Some(lead.id.clone())),
        }
    }

    pub(super) async fn forwards(
        &self,
        caller: &Caller,
        lead: &Ticket,
        work: &TicketWork,
    ) -> Result<Vec<Forward>> {
        let mut rows = Row::open(&self.services).await?;
        rows.retain(|row| row.joined_to() == Some(&lead.id) && !row.is_discreet());
        if !rows.is_empty() && lead.is_discreet() {
            return Err(DeskError::Conflict(
                "a confidential ticket's answer goes to no other".into(),
            ));
        }
        let forward = |row: Row| Forward {
            owner: row.owner,
            ticket: row.id,
            lead: lead.id.clone(),
            version: lead.version,
            by: Person::of(caller),
            comment: work.comment.clone(),
            status: (work.finish || work.status.is_some()).then_some(lead.status),
            waiting_for: work.waiting_for,
        };
        Ok(rows
            .into_iter()
            .filter(|row| row.access(caller, self.config()) == Access::Team)
            .map(forward)
            .collect())
    }

    /// So that staff see it done. What fails here is left to the outbox.
    pub(super) async fn forward_now(&self, forwards: &[Forward]) {
        for some in forwards.chunks(AT_ONCE) {
            for error in join_all(some.iter().map(|it| self.handle(it)))
                .await
                .into_iter()
                .filter_map(Result::err)
            {
                tracing::warn!(%error, "a joined ticket is not answered yet");
            }
        }
    }
}

#[async_trait]
impl Handler<Forward> for Desk {
    async fn handle(&self, forward: &Forward) -> Result<(), DeliveryError> {
        let attempt = || async {
            let mut tx = Transaction::traced(&self.services);
            if !tx.settle(forward).await? {
                return Ok(());
            }
            let ticket = Ticket::load(&mut tx, &forward.ticket).await?;
            if let Some(mut ticket) = ticket.filter(|it| it.joined_to() == Some(&forward.lead)) {
                let work = TicketWork {
                    finish: forward.status == Some(TicketStatus::Finished),
                    status: forward.status.filter(|status| ticket.status.may_become(*status)),
                    comment: forward.comment.clone(),
                    waiting_for: forward.waiting_for,
                    ..TicketWork::default()
                };
                let mut changed = tx.clone();
                match carry_out(&mut changed, &mut ticket, &forward.by, &work, Vec::new(), false)
                    .await
                {
                    Ok(()) => tx = changed,
                    // It has been closed meanwhile, or already stands so.
                    Err(DeskError::Conflict(_)) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(tx.commit().await?)
        };
        Ok(transact(&self.services, attempt).await?)
    }
}
