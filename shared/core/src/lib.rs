//! Frontdesk's engine. It does no I/O and has no clock or randomness of its own: all of that
//! comes through [`ports`], so the Lambdas, the local program and the evals run the same code.
//!
//! [`Desk`] is what the API calls. [`Engine`] is what a queue message wakes.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod agents;
mod citations;
pub mod config;
pub mod conversation;
mod desk;
mod engine;
pub mod ids;
pub mod language;
mod newtype;
pub mod ports;
pub mod records;
mod request;
mod storage;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod tools;
pub mod triage;
pub mod views;

pub use desk::{Desk, Infrastructure, MAX_MESSAGE_CHARS};
pub use engine::{Abilities, Engine, Routing, StepError};
pub use storage::deliver;
