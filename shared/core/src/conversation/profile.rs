//! What the user has said about themselves, kept for the conversation.

use serde::{Deserialize, Serialize};

use crate::records::{Email, Name, Phone, Zone};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub email: Option<Email>,
    pub name: Option<Name>,
    pub phone: Option<Phone>,
    pub timezone: Option<Zone>,
}

impl Profile {
    /// Takes each detail that `newer` has.
    pub(crate) fn merge(&mut self, newer: Self) {
        self.email = newer.email.or(self.email.take());
        self.name = newer.name.or(self.name.take());
        self.phone = newer.phone.or(self.phone.take());
        self.timezone = newer.timezone.or(self.timezone.take());
    }
}
