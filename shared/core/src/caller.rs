//! Who is asking, as verified outside the engine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::contact::Email;
use crate::ids::UserId;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caller {
    pub user: UserId,
    pub groups: Vec<String>,
    /// The token's other claims. `email` is present only if the issuer has verified it.
    pub claims: BTreeMap<String, String>,
}

impl Caller {
    pub fn new(user: UserId) -> Self {
        Self { user, groups: Vec::new(), claims: BTreeMap::new() }
    }

    pub(crate) fn claim(&self, name: &str) -> Option<&str> {
        match name {
            "sub" => Some(self.user.as_str()),
            _ => self.claims.get(name).map(String::as_str),
        }
    }

    pub(crate) fn verified_email(&self) -> Option<Email> {
        self.claim("email")?.parse().ok()
    }

    /// The owners whose records are the caller's: the account, and the sender of its authentic mail.
    pub(crate) fn identities(&self) -> Vec<UserId> {
        let sender = self.verified_email().map(|email| UserId::of_sender(&email));
        std::iter::once(self.user.clone()).chain(sender).collect()
    }

    pub fn is_staff(&self) -> bool {
        self.groups.iter().any(|group| group == "staff")
    }
}
