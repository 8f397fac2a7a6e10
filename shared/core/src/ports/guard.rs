//! The guardrail, which checks text on its way to and from a model.

use async_trait::async_trait;

use super::Unavailable;

/// Where a text that a guardrail checks comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    User,
    Model,
    Web,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    Allowed,
    /// Allowed in this form, with sensitive parts masked.
    Masked(String),
    Blocked,
}

#[async_trait]
pub trait Guard: Send + Sync {
    async fn check(&self, text: &str, origin: Origin) -> Result<Verdict, Unavailable>;
}
