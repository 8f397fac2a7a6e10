//! A conversation: its transcript, its dialog stack, and the life of a turn.

mod dialog;
mod entry;
mod intents;
mod profile;
mod stack;
mod state;
mod turn;

pub(crate) use dialog::Dialog;
pub use entry::{
    Answer, Citation, Entry, Event, Outcome, PendingAction, Receipt, TaskId, Unapproved,
};
pub(crate) use intents::{Errand, Intent, in_brief};
pub use profile::Profile;
pub(crate) use state::{
    Draft, Handover, Head, Inbox, Input, Listing, OpenLoop, Phase, Running, Task, TurnRecord,
};
pub(crate) use turn::Failure;
