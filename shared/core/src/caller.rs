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
    /// The same person's other accounts, in chats or on the page, which a link has proved theirs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub joined: Vec<UserId>,
}

impl Caller {
    pub fn new(user: UserId) -> Self {
        Self { user, groups: Vec::new(), claims: BTreeMap::new(), joined: Vec::new() }
    }

    pub(crate) fn claim(&self, name: &str) -> Option<&str> {
        let own = (name == "sub").then(|| self.user.as_str());
        self.claims.get(name).map(String::as_str).or(own)
    }

    pub(crate) fn verified_email(&self) -> Option<Email> {
        self.claim("email")?.parse().ok()
    }

    pub(crate) fn accounts(&self) -> impl Iterator<Item = &UserId> {
        std::iter::once(&self.user).chain(&self.joined)
    }

    /// The owners whose records are the caller's: the accounts, and the sender of their authentic mail.
    pub(crate) fn identities(&self) -> Vec<UserId> {
        let sender = self.verified_email().map(|email| UserId::of_sender(&email));
        self.accounts().cloned().chain(sender).collect()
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
