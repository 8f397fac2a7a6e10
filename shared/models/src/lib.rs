//! The model providers behind the engine's ports: Bedrock, OpenAI-compatible endpoints, and the
//! [`Chain`] that retries them and falls back. [`Provider::connect`] puts them together.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod bedrock;
mod chain;
mod openai;
mod provider;
mod reply;

pub use bedrock::{BedrockEmbedder, BedrockGuard};
pub use chain::{Chain, ToolUse};
pub use openai::OpenAiEndpoint;
pub use provider::{Provider, SetupError, UnknownProvider, Wiring};
