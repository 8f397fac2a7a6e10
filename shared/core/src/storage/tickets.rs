//! A ticket is three items, written together: the record, and a copy each for its owner's list and
//! for the staff queue of its status.

use super::{Ledger, keys};
use crate::ids::TicketId;
use crate::ports::{Key, StoreError};
use crate::records::Ticket;

impl Ledger {
    pub(crate) async fn ticket(&mut self, id: &TicketId) -> Result<Option<Ticket>, StoreError> {
        self.read(&keys::ticket(id)).await
    }

    /// `before` is the ticket as it was read, unless it is new.
    pub(crate) fn save_ticket(&mut self, before: Option<&Ticket>, ticket: &Ticket) {
        for key in before.into_iter().flat_map(copies) {
            self.delete(key);
        }
        for key in copies(ticket) {
            self.overwrite(key, ticket);
        }
        self.put(keys::ticket(&ticket.id), ticket);
    }

    pub(crate) fn erase_ticket(&mut self, ticket: &Ticket) {
        for key in copies(ticket) {
            self.delete(key);
        }
        self.delete(keys::ticket(&ticket.id));
    }
}

fn copies(ticket: &Ticket) -> [Key; 2] {
    let sort = keys::by_time(ticket.created_at, ticket.id.as_str());
    [keys::tickets_of(&ticket.owner).key(&sort), keys::ticket_queue(ticket.status).key(&sort)]
}
