//! A conversation's transcript and state.

mod entry;
mod profile;

pub use entry::{Citation, Entry, Event, Outcome, PendingAction, Receipt, TaskId, Unapproved};
pub use profile::Profile;
