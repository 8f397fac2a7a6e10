//! The data folder and the desk that runs on it.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

mod folder;
mod running;
mod store;
