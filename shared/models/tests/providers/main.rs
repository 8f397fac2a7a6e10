//! The real clients against loopback servers, and the chain in virtual time.
#![expect(clippy::unwrap_used, reason = "a fixture that cannot be built should fail its test")]

mod chain;
mod converse;
mod embeddings;
mod engine;
mod failures;
mod fixture;
mod guard;
mod logs;
mod openai;
mod quirks;
mod streaming;
