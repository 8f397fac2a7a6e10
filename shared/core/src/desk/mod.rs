//! What callers can ask of the desk. Nothing here needs a model, and each method checks who asks.

mod accept;
mod approvals;
mod audit;
mod bookings;
mod conversations;
mod feedback;
mod handover;
mod idempotency;
mod mail;
mod privacy;
mod recovery;
#[cfg(test)]
mod tests;
mod tickets;
mod turns;
pub mod views;

use jiff::Timestamp;

use crate::caller::Caller;
use crate::config::Config;
use crate::error::{DeskError, Result};
use crate::language::tidy;
use crate::secrets;
use crate::services::Services;

#[derive(Clone)]
pub struct Desk {
    services: Services,
}

impl Desk {
    pub fn new(services: Services) -> Self {
        Self { services }
    }

    pub fn services(&self) -> &Services {
        &self.services
    }

    pub fn config(&self) -> &Config {
        &self.services.config
    }

    pub fn now(&self) -> Timestamp {
        self.services.now()
    }

    /// For the routes that a team's members share with staff. Each ticket is then checked by itself.
    fn require_team(&self, caller: &Caller) -> Result<()> {
        if self.config().works_on_tickets(caller) { Ok(()) } else { require_staff(caller) }
    }
}

fn require_staff(caller: &Caller) -> Result<()> {
    if caller.is_staff() { Ok(()) } else { Err(DeskError::Forbidden("only staff may do this")) }
}

/// A caller's text, tidied and without its secrets, unless it is blank or too long.
fn checked_text(field: &str, text: &str, limit: usize) -> Result<String> {
    let text = tidy(text);
    match text.chars().count() {
        0 => Err(DeskError::Invalid(format!("{field} is empty"))),
        length if length > limit => Err(DeskError::Invalid(format!(
            "{field} has {length} characters, and the limit is {limit}"
        ))),
        _ => Ok(secrets::masked(&text)),
    }
}

/// A remark on a rating or a decision. A blank one is none.
fn checked_comment(comment: Option<String>) -> Result<Option<String>> {
    const MAX_CHARS: usize = 2_000;
    let comment = comment.filter(|text| !text.trim().is_empty());
    comment.map(|text| checked_text("comment", &text, MAX_CHARS)).transpose()
}
