//! Addresses in the ASCII form that SES and calendars need.

use std::fmt;

use frontdesk_core::contact::Email;
use frontdesk_core::outbox::DeliveryError;

pub(crate) struct Address {
    local: String,
    /// In Punycode.
    pub domain: String,
}

impl Address {
    /// `role` names the address in an error, which must not quote it.
    pub(crate) fn new(email: &Email, role: &str) -> Result<Self, DeliveryError> {
        let domain = idna::domain_to_ascii_strict(email.domain()).map_err(|_| {
            DeliveryError::Rejected(format!("the {role}'s domain is not a valid name"))
        })?;
        let local = email.as_str().split('@').next().unwrap_or_default().to_owned();
        Ok(Self { local, domain })
    }

    /// A `?` or `%` is an ordinary character in an address, but not in a URI.
    pub(crate) fn mailto(&self) -> String {
        let escape = |c: char| match c {
            c if c.is_ascii_alphanumeric() || "-._~!$'*+".contains(c) => c.to_string(),
            c => format!("%{:02X}", u32::from(c)),
        };
        format!("mailto:{}@{}", self.local.chars().map(escape).collect::<String>(), self.domain)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.local, self.domain)
    }
}
