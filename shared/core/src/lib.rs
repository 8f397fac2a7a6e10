//! Frontdesk's engine. It does no I/O and has no clock or randomness of its own: all of that
//! comes through [`ports`], so the Lambdas, the local program and the evals run the same code.
//!
//! [`Desk`] is what the API calls. [`Engine`] is what a queue message wakes. The modules are in
//! layers, which `docs/architecture.md` lists and `tests/layers.rs` holds them to.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod agents;
mod allowance;
mod answers;
pub mod approvals;
pub mod articles;
pub mod attachment;
pub mod bookings;
mod caller;
mod change;
mod chat_notices;
mod chat_users;
mod citations;
pub mod config;
pub mod contact;
mod conversation;
mod desk;
mod engine;
mod error;
pub mod ids;
pub mod language;
mod newtype;
pub mod notices;
pub mod ports;
mod posts;
pub mod report;
mod request;
mod reviews;
mod secrets;
mod services;
mod staff;
mod step;
mod storage;
mod suggestion;
mod tallies;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod ticketing;
pub mod tickets;
mod tools;
pub mod transcript;
pub mod triage;
mod uploads;

pub use conversation::MAX_MESSAGE_CHARS;
pub use desk::{Desk, views};
pub use engine::{Engine, Routing, StepError};
pub use ports::Abilities;
pub use services::{Classifier, Oblivious, Services};
pub use storage::outbox;
pub use suggestion::Suggestion;
