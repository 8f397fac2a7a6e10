//! Loopback stand-ins for Bedrock, Tavily, OpenAI-compatible and MCP servers, for tests of the real
//! clients. They refuse what the services are documented to refuse, and can be made to fail.
//! No language model is behind them: a test scripts the answers, or the offline model gives them.
//!
//! Each server runs on a thread of its own, so blocking and async tests can both use it, and stops
//! when it is dropped. This crate is internal.

mod bedrock;
mod controls;
mod fault;
mod hold;
mod mcp;
mod openai;
mod reply;
mod request;
mod server;
mod tavily;
mod unscripted;

pub use bedrock::Bedrock;
pub use controls::Controls;
pub use fault::{Fault, Injection};
pub use hold::Hold;
pub use mcp::Mcp;
pub use openai::OpenAi;
pub use reply::Reply;
pub use request::{Operation, Request};
pub use tavily::Tavily;
