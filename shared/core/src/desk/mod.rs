//! What callers can ask of the desk. Nothing here needs a model, and each method checks who asks.

mod accept;
mod approvals;
mod articles;
mod attachments;
mod audit;
mod bookings;
mod chats;
mod conversations;
mod feedback;
mod handover;
mod idempotency;
mod joined;
mod links;
mod mail;
mod privacy;
mod queue;
mod recovery;
#[cfg(test)]
mod tests;
mod tickets;
mod turns;
pub mod views;
mod work;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use jiff::{SignedDuration, Timestamp};

use crate::caller::Caller;
use crate::config::Config;
use crate::error::{DeskError, Result};
use crate::ids::AttachmentId;
use crate::language::tidy;
use crate::secrets;
use crate::services::Services;
use crate::storage::outbox::Outbox;
use crate::uploads::Expiry;

/// After this no more is begun. API Gateway gives up after 30 seconds.
const TIME_FOR_ONE_REQUEST: SignedDuration = SignedDuration::from_secs(20);

#[derive(Clone)]
pub struct Desk {
    services: Services,
    /// No ticket is left in the queues of an earlier format.
    lists_are_ready: Arc<AtomicBool>,
}

impl Desk {
    pub fn new(services: Services) -> Self {
        Self { services, lists_are_ready: Arc::default() }
    }

    /// With the handlers of the effects that stay within the desk. The caller adds the ways out.
    pub fn outbox(&self) -> Outbox {
        let desk = Arc::new(self.clone());
        Outbox::new(self.services.store.clone())
            .with::<Expiry>(desk.clone())
            .with::<joined::Forward>(desk)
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

/// The same, but with files it may be blank.
fn checked_post(field: &str, text: &str, limit: usize, files: &[AttachmentId]) -> Result<String> {
    if files.is_empty() || !tidy(text).is_empty() {
        checked_text(field, text, limit)
    } else {
        Ok(String::new())
    }
}

/// A remark on a rating or a decision. A blank one is none.
fn checked_comment(comment: Option<String>) -> Result<Option<String>> {
    const MAX_CHARS: usize = 2_000;
    let comment = comment.filter(|text| !text.trim().is_empty());
    comment.map(|text| checked_text("comment", &text, MAX_CHARS)).transpose()
}
