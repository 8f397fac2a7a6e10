//! The offline model as its users meet it: through the real engine.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod desk;
mod dialogs;
mod mail;
mod router;
mod takeover;
