//! A small shop behind MCP, which shows what a server owes the desk: it keeps each customer to
//! their own records, holds its own business rules, and acts once for an idempotency key.
//!
//! This crate is an example, with no stable API.

mod records;
mod server;
mod shop;
mod tools;

pub use server::{serve, serve_stdio};
pub use shop::Shop;
pub use tools::tools;
