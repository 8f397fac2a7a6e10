//! The wiring that the Lambda functions share. Each binary picks the parts that it uses, and the
//! linker drops the rest.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod agent;
mod api;
mod channels;
mod environment;
mod function;
mod secret;
mod triage;
mod web;

pub use agent::Agent;
pub use api::Api;
pub use channels::Chats;
pub use function::Function;
pub use lambda_runtime::Error;
