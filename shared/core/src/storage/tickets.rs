//! A ticket is three items, written together: the record, and a copy each for its owner's list and
//! for the staff queue of its status. Mail that staff have sorted anew has a fourth.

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

fn copies(ticket: &Ticket) -> Vec<Key> {
    let sort = keys::by_time(ticket.created_at, ticket.id.as_str());
    let queue =
        if ticket.is_set_aside() { keys::set_aside() } else { keys::ticket_queue(ticket.status) };
    let corrected = ticket.mail.as_ref().is_some_and(|mail| mail.corrected_to.is_some());
    let shelves = [keys::tickets_of(&ticket.owner), queue]
        .into_iter()
        .chain(corrected.then(keys::corrections));
    shelves.map(|shelf| shelf.key(&sort)).collect()
}
