//! The names of things: users, agents, conversations and records.

use sha2::{Digest, Sha256};

use crate::contact::Email;
use crate::newtype::newtype;

/// Crockford's base 32, which has no letters that sound or look like digits.
const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const CODE_LENGTH: usize = 8;
const TOKEN_LENGTH: usize = 20;

/// The source of ids and jitter.
pub trait Entropy: Send + Sync {
    /// 64 uniformly distributed bits.
    fn next_u64(&self) -> u64;
}

/// Text that is not an id of the expected kind.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct BadId(&'static str);

newtype!(
    /// A verified user: the token's `sub`.
    UserId,
    BadId("a user id of 1 to 255 bytes without control characters"),
    |text| {
        let fits = (1..=255).contains(&text.len()) && !text.chars().any(char::is_control);
        fits.then(|| text.to_owned())
    }
);
newtype!(
    /// A built-in or configured agent.
    AgentName,
    BadId("an agent name of 1 to 32 lower-case letters, digits and underscores"),
    parse_name
);
newtype!(
    TeamName,
    BadId("a team name of 1 to 32 lower-case letters, digits and underscores"),
    parse_name
);
newtype!(ConversationId, BadId("a conversation id"), parse_token);
newtype!(AttachmentId, BadId("an attachment id"), parse_token);
newtype!(ArticleId, BadId("an article id"), parse_token);
newtype!(TurnId, BadId("a turn id"), parse_token);
newtype!(
    /// A write that waits for approval.
    ActionId,
    BadId("an action id"),
    parse_token
);
newtype!(
    /// Parses in any letter case, with or without the prefix.
    TicketId,
    BadId("a ticket id such as TICKET-7K2M9QX4"),
    |text| parse_code("TICKET", text)
);
newtype!(
    /// Parses in any letter case, with or without the prefix.
    BookingId,
    BadId("a booking id such as BOOKING-7K2M9QX4"),
    |text| parse_code("BOOKING", text)
);

impl AgentName {
    pub(crate) fn primary() -> Self {
        Self("primary".into())
    }

    pub fn faq() -> Self {
        Self("faq".into())
    }

    pub fn ticket() -> Self {
        Self("ticket".into())
    }

    pub fn it() -> Self {
        Self("it".into())
    }

    pub fn booking() -> Self {
        Self("booking".into())
    }

    /// No agent of the chat: the name under which mail is weighed.
    pub fn triage() -> Self {
        Self("triage".into())
    }
}

/// All staff: the team of a desk that configures none.
impl Default for TeamName {
    fn default() -> Self {
        Self("staff".into())
    }
}

impl UserId {
    /// The owner of the tickets that an address opens by mail. Nobody signs in under it.
    pub(crate) fn of_sender(from: &Email) -> Self {
        Self(format!("mail:{}", digest(from.as_str().to_lowercase().as_bytes())))
    }

    /// A person in a company's chat, by a name that the chat has vouched for.
    pub(crate) fn of_chat(name: &str) -> Self {
        Self(format!("chat:{}", digest(name.as_bytes())))
    }

    pub(crate) fn is_of_chat(&self) -> bool {
        self.0.starts_with("chat:")
    }

    /// For mail that only claims to be from someone. It is never the id of a real address.
    pub(crate) fn of_unverified(claim: &str) -> Self {
        Self(format!("mail:{}", digest(format!("unverified {}", claim.to_lowercase()).as_bytes())))
    }
}

impl PartialEq<str> for AgentName {
    fn eq(&self, name: &str) -> bool {
        self.0 == name
    }
}

macro_rules! minted_as_tokens {
    ($($name:ident),*) => {$(
        impl $name {
            pub(crate) fn mint(entropy: &dyn Entropy) -> Self {
                Self(token(entropy))
            }
        }
    )*};
}

minted_as_tokens!(ConversationId, TurnId, ActionId, AttachmentId);

impl AttachmentId {
    /// The same at each delivery of a mail, so that a retry leaves no bytes behind.
    pub(crate) fn in_mail(mail: &str, number: usize) -> Self {
        Self(digest(format!("{mail} {number}").as_bytes()))
    }
}

impl ArticleId {
    /// They sort by age, and serve as cursors.
    pub(crate) fn mint(entropy: &dyn Entropy, now: jiff::Timestamp) -> Self {
        Self(format!("{:013}-{}", now.as_millisecond(), base32(entropy.next_u64(), CODE_LENGTH)))
    }
}

impl TicketId {
    pub(crate) fn mint(entropy: &dyn Entropy) -> Self {
        Self(format!("TICKET-{}", code(entropy)))
    }
}

impl BookingId {
    pub(crate) fn mint(entropy: &dyn Entropy) -> Self {
        Self(format!("BOOKING-{}", code(entropy)))
    }
}

pub(crate) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

/// 100 random bits.
pub(crate) fn token(entropy: &dyn Entropy) -> String {
    let half = TOKEN_LENGTH / 2;
    (base32(entropy.next_u64(), half) + &base32(entropy.next_u64(), half)).to_ascii_lowercase()
}

/// Seven random characters around a leading digit, so that a bare code is never an ordinary word.
fn code(entropy: &dyn Entropy) -> String {
    let bits = entropy.next_u64();
    format!("{}{}", 2 + (bits >> 61), base32(bits, CODE_LENGTH - 1))
}

fn base32(bits: u64, length: usize) -> String {
    (0..length).map(|i| char::from(ALPHABET[(bits >> (5 * i)) as usize % 32])).collect()
}

fn parse_name(text: &str) -> Option<String> {
    let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    ((1..=32).contains(&text.len()) && text.chars().all(allowed)).then(|| text.to_owned())
}

fn parse_token(text: &str) -> Option<String> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    ((1..=64).contains(&text.len()) && text.chars().all(allowed)).then(|| text.to_owned())
}

fn parse_code(prefix: &str, text: &str) -> Option<String> {
    let compact: String = text
        .chars()
        .filter(|c| !c.is_whitespace() && !"-_#:.‐‑–—".contains(*c))
        .collect::<String>()
        .to_ascii_uppercase();
    let code: String = compact
        .strip_prefix(prefix)
        .unwrap_or(&compact)
        .chars()
        .map(|c| match c {
            'O' => '0',
            'I' | 'L' => '1',
            other => other,
        })
        .collect();
    (code.len() == CODE_LENGTH && code.bytes().all(|b| ALPHABET.contains(&b)))
        .then(|| format!("{prefix}-{code}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn accept_ids_as_people_type_them() {
        for typed in ["TICKET-7K2M9QX0", "ticket 7k2m9qx0", "#7k2m-9qxo", " 7K2M9QX0. "] {
            assert_eq!(typed.parse::<TicketId>().unwrap().as_str(), "TICKET-7K2M9QX0");
        }
    }

    #[test]
    fn reject_an_id_of_another_kind_or_length() {
        for typed in ["BOOKING-7K2M9QX4", "TICKET-7K2M", "", "TICKET-7K2M9QX4Z"] {
            assert!(typed.parse::<TicketId>().is_err(), "{typed}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn parsing_is_total_and_stable(text in "(ticket-)?[0-9a-zA-Z]{8}|\\PC{0,20}") {
            if let Ok(id) = text.parse::<TicketId>() {
                prop_assert_eq!(id.as_str().parse(), Ok(id));
            }
        }
    }
}
