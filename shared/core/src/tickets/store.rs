//! A ticket is three items, written together: the record, and a copy each for its owner's list and
//! for the staff queue of its status. Mail that staff have sorted anew has a fourth.

use super::Ticket;
use crate::error::DeskError;
use crate::ids::{TicketId, UserId};
use crate::ports::Key;
use crate::services::Services;
use crate::storage::{PersonalData, Result, Transaction, keys, transact};

impl Ticket {
    pub(crate) async fn load(tx: &mut Transaction, id: &TicketId) -> Result<Option<Self>> {
        tx.read(&keys::ticket(id)).await
    }

    /// It must be new, or have been loaded by `tx`.
    pub(crate) fn save(&self, tx: &mut Transaction) -> Result<()> {
        let before = tx.known(&keys::ticket(&self.id))?;
        before.iter().flat_map(copies).for_each(|key| tx.delete(key));
        for key in copies(self) {
            tx.overwrite(key, self);
        }
        tx.put(keys::ticket(&self.id), self);
        Ok(())
    }
}

impl PersonalData for Ticket {
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>> {
        keys::tickets_of(user).all(services).await
    }

    async fn erase(services: &Services, user: &UserId) -> Result<(), DeskError> {
        for listed in Self::export(services, user).await? {
            transact(services, || async {
                let mut tx = Transaction::new(services);
                let ticket = Self::load(&mut tx, &listed.id).await?;
                let copies = copies(ticket.as_ref().unwrap_or(&listed));
                copies.into_iter().for_each(|key| tx.delete(key));
                listed.conversation.iter().for_each(|id| tx.delete(keys::handover(id)));
                tx.delete(keys::ticket(&listed.id));
                Ok(tx.commit().await?)
            })
            .await?;
        }
        Ok(())
    }
}

fn copies(ticket: &Ticket) -> Vec<Key> {
    let sort = keys::by_time(ticket.created_at, ticket.id.as_str());
    let queue =
        if ticket.is_set_aside() { keys::set_aside() } else { keys::ticket_queue(ticket.status) };
    let corrected = ticket.mail.as_ref().is_some_and(|mail| mail.corrected_to.is_some());
    let ranges = [keys::tickets_of(&ticket.owner), queue]
        .into_iter()
        .chain(corrected.then(keys::corrections));
    ranges.map(|range| range.key(&sort)).collect()
}
