//! Who is asking, as verified outside the engine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::contact::Email;
use crate::ids::UserId;
use crate::language::{clip, one_line, tidy};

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

    pub(crate) fn owns(&self, owner: &UserId) -> bool {
        self.identities().contains(owner)
    }

    /// As colleagues know them.
    pub(crate) fn name(&self) -> String {
        let parts =
            Vec::from_iter(["given_name", "family_name"].iter().filter_map(|it| self.claim(it)));
        let parts = parts.join(" ");
        let names = [self.claim("name"), Some(&parts), self.claim("email"), self.claim("sub")];
        let name =
            names.into_iter().flatten().map(|it| one_line(&tidy(it))).find(|it| !it.is_empty());
        clip(&name.unwrap_or_default(), 100)
    }

    pub fn is_staff(&self) -> bool {
        self.groups.iter().any(|group| group == "staff")
    }
}
