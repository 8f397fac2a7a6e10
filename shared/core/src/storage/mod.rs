//! How the desk's records are laid out in the store, and read and written through it.

mod approvals;
mod bookings;
pub(crate) mod keys;
mod ledger;
mod outbox;
mod pages;
mod reviews;
mod tickets;

pub(crate) use bookings::Slot;
pub(crate) use ledger::{Ledger, decode};
pub use outbox::deliver;
pub(crate) use pages::Shelf;
pub(crate) use reviews::Reviewed;
