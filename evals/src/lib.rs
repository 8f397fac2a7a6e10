//! The evaluation harness: dialogs, routing and retrieval figures, and a fault simulation, all on
//! the real engine.
//!
//! This crate is internal. Its interface is the `evals` command, described in `docs/evals.md`.

mod cli;
mod compare;
mod dialog;
mod files;
mod import;
mod recording;
mod report;
mod retrieval;
mod routing;
mod simulation;
mod snapshots;
mod stage;
mod statistics;
mod subject;
mod suite;

pub use cli::Cli;
