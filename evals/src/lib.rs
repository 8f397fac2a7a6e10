//! The evaluation harness: dialogs, routing, triage and retrieval figures, and a fault simulation, all on
//! the real engine.
//!
//! This crate is internal. Its interface is the `evals` command, described in `docs/evals.md`.

mod classification;
mod cli;
mod compare;
mod dialog;
mod files;
mod import;
mod options;
mod recording;
mod report;
mod retrieval;
mod run;
mod simulation;
mod snapshots;
mod statistics;
mod subject;

pub use cli::Cli;
