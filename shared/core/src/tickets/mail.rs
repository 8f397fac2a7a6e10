//! What is known about a ticket that came by mail.

use serde::{Deserialize, Serialize};

use crate::config::Priority;
use crate::contact::Email;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MailOrigin {
    /// As the header gives it. Only if `authentic` is it also the ticket's address.
    pub from: Option<Email>,
    pub authentic: bool,
    pub attachments: Vec<String>,
    /// As it was decided on arrival.
    pub triage: Triage,
    /// The category that staff chose.
    pub corrected_to: Option<String>,
}

impl MailOrigin {
    pub fn category(&self) -> &str {
        self.corrected_to.as_ref().unwrap_or(&self.triage.category)
    }

    pub fn needs_human(&self) -> bool {
        self.triage.needs_human && self.corrected_to.is_none()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Triage {
    pub category: String,
    /// From 0 to 1.
    pub confidence: f64,
    pub reason: String,
    pub priority: Priority,
    pub summary: String,
    pub actions: Vec<String>,
    /// Two categories tied, or none was likely enough.
    pub needs_human: bool,
    /// The one that the model chose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub team: Option<String>,
    /// The model took it for a report of misconduct.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sensitive: bool,
}
