//! Frontdesk's engine. It does no I/O and has no clock or randomness of its own: all of that
//! comes through [`ports`], so the Lambdas, the local program and the evals run the same code.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

pub mod config;
pub mod conversation;
pub mod ids;
pub mod language;
pub mod ports;
pub mod records;
pub mod views;
