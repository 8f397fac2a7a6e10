//! Contact details and time zones, accepted as people type them and checked once.

mod in_text;

use jiff::tz::TimeZone;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use in_text::{anonymize, emails_in, names_in, without_person};

use crate::language::{Language, one_line, tidy};
use crate::newtype::newtype;

/// Says what a detail should look like, without repeating it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct BadContact(&'static str);

newtype!(
    /// A place in a company's chat, as `CHAT:PLACE`. Only that chat's adapter knows what the place means.
    ReplyAddress,
    BadContact("a chat's name and a place in it, with a colon between"),
    |text| {
        let (chat, place) = text.trim().split_once(':')?;
        let is_name = !chat.is_empty() && chat.chars().all(|c| c.is_ascii_alphabetic());
        let (chat, place) = (chat.to_lowercase(), place.trim());
        (is_name && (1..=1_000).contains(&place.len())).then(|| format!("{chat}:{place}"))
    }
);

impl ReplyAddress {
    pub fn chat(&self) -> &str {
        self.0.split_once(':').unwrap_or_default().0
    }

    pub fn place(&self) -> &str {
        self.0.split_once(':').unwrap_or_default().1
    }
}

macro_rules! detail {
    ($(#[$doc:meta])* $name:ident, $expected:literal, $parse:ident) => {
        newtype!(
            $(#[$doc])*
            #[derive(JsonSchema)]
            #[schemars(inline, description = "")]
            $name,
            BadContact($expected),
            |text| $parse(&tidy(text))
        );
    };
}

detail!(
    /// Its local part is ASCII, as SES demands. Its domain is in lower case, and may be Unicode.
    Email,
    "an email address such as an@example.com",
    parse_email
);
detail!(
    /// Kept as it was typed.
    Phone,
    "a phone number of 3 to 20 digits, such as +84 90 000 0000",
    parse_phone
);
detail!(
    /// A person's name, on one line.
    Name,
    "a name of 1 to 200 characters",
    parse_name
);
detail!(
    /// An IANA time zone name.
    Zone,
    "an IANA time zone such as Asia/Ho_Chi_Minh",
    parse_zone
);

impl Email {
    /// Whatever its case.
    pub fn is(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }

    pub fn domain(&self) -> &str {
        self.0.rsplit('@').next().unwrap_or_default()
    }
}

impl Zone {
    pub fn time_zone(&self) -> TimeZone {
        // The name was looked up when it was parsed.
        TimeZone::get(&self.0).unwrap_or(TimeZone::UTC)
    }
}

impl Default for Zone {
    fn default() -> Self {
        Self("UTC".into())
    }
}

/// How to reach and address the person that a record is for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub name: Option<Name>,
    pub phone: Option<Phone>,
    pub email: Option<Email>,
    pub language: Language,
    pub timezone: Zone,
}

/// What the user has said about themselves, kept for the conversation.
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

fn parse_email(text: &str) -> Option<String> {
    let text = match text.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')) {
        Some((_display_name, address)) => address,
        None => text,
    };
    let text = text.strip_prefix("mailto:").unwrap_or(text).trim_end_matches('.');
    let (local, domain) = text.split_once('@')?;
    let atom = |part: &str| {
        let allowed = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-/=?^_`{|}~".contains(c);
        !part.is_empty() && part.chars().all(allowed)
    };
    let label = |part: &str| {
        (1..=63).contains(&part.len())
            && part.chars().all(|c| c.is_alphanumeric() || c == '-')
            && part.trim_matches('-') == part
    };
    let valid = text.len() <= 254
        && local.len() <= 64
        && local.split('.').all(atom)
        && domain.contains('.')
        && domain.split('.').all(label);
    valid.then(|| format!("{local}@{}", domain.to_lowercase()))
}

fn parse_phone(text: &str) -> Option<String> {
    let text = one_line(text);
    let words_allowed = text.to_lowercase().split(|c: char| !c.is_alphabetic()).all(|word| {
        matches!(word, "" | "x" | "ext" | "extension" | "tel" | "máy" | "may" | "lẻ" | "le")
    });
    let signs_allowed = text.chars().all(|c| c.is_alphanumeric() || " +-‐‑–().,/#:".contains(c));
    let digits = text.chars().filter(char::is_ascii_digit).count();
    (words_allowed && signs_allowed && (3..=20).contains(&digits) && text.len() <= 64)
        .then_some(text)
}

fn parse_name(text: &str) -> Option<String> {
    let text = one_line(text);
    (1..=200).contains(&text.chars().count()).then_some(text)
}

fn parse_zone(text: &str) -> Option<String> {
    Some(TimeZone::get(&text.replace(' ', "_")).ok()?.iana_name()?.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_addresses_as_people_paste_them() {
        for typed in [" an@Example.COM ", "An Le <an@example.com>", "mailto:an@example.com."] {
            assert_eq!(typed.parse::<Email>().unwrap().as_str(), "an@example.com");
        }
    }

    #[test]
    fn reject_addresses_that_could_reach_someone_else() {
        for typed in ["an", "an@x", "a@x.com, b@x.com", "a@x.com\r\nBcc: b@x.com", "ân@x.com"] {
            assert!(typed.parse::<Email>().is_err(), "{typed}");
        }
    }

    #[test]
    fn accept_phone_numbers_as_typed() {
        for typed in ["+84 90 000 0000", "(028) 3822-1234 ext. 12", "090.000.0000", "x4521"] {
            assert_eq!(typed.parse::<Phone>().unwrap().as_str(), typed);
        }
        assert!("call me at 5551234".parse::<Phone>().is_err());
    }

    #[test]
    fn spell_a_zone_the_standard_way() {
        assert_eq!("asia/ho chi minh".parse::<Zone>().unwrap().as_str(), "Asia/Ho_Chi_Minh");
        assert!("Mars/Olympus".parse::<Zone>().is_err());
    }
}
