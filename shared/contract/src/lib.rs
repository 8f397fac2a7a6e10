//! What every adapter of the store port must do, written once: [`check_store`] runs the cases on
//! any store, and [`fixture`] holds data as format version 1 stored it.
//!
//! This crate is internal, and serves only tests.
#![expect(clippy::unwrap_used, reason = "a case fails by panicking")]

mod cases;
pub mod fixture;
mod lessons;
mod outside;
mod trial;

use jiff::Timestamp;

pub use cases::{Outcome, check_store};
pub use lessons::Lessons;

/// 4 January 2100. All that is stored is dated from here, so that no real store lets it expire.
const FAR_FUTURE: Timestamp = Timestamp::constant(4_102_711_200, 0);
