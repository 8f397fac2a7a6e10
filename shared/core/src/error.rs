//! Why a request was not carried out.

use std::time::Duration;

use crate::ports::StoreError;

pub(crate) type Result<T, E = DeskError> = std::result::Result<T, E>;

/// Each text is fit to show to the caller.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum DeskError {
    /// The input breaks a rule or a limit.
    #[error("{0}")]
    Invalid(String),
    /// It does not exist, or it is someone else's.
    #[error("no such {0}")]
    NotFound(&'static str),
    #[error("{0}")]
    Forbidden(&'static str),
    /// The record's state does not allow it.
    #[error("{0}")]
    Conflict(String),
    /// The record is no longer as the caller last saw it.
    #[error("{0}")]
    Stale(String),
    #[error("{reason}")]
    TooMany { reason: String, retry_after: Duration },
    /// The time for one request is up. The same request goes on from there.
    #[error("{0}")]
    Unfinished(&'static str),
    #[error(transparent)]
    Store(#[from] StoreError),
}
