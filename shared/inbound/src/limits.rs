//! What is too much to read, and the other reasons for which a mail is left to a person.

use regex::bytes::Regex;

/// The most that SES accepts.
pub const MAX_BYTES: usize = 40 << 20;
/// More than a mail of the largest size has in base 64. Each line can cost the parser a header or
/// a part, so this is what bounds its memory.
const MAX_LINES: usize = 700_000;
/// This bounds how deep the parser can nest, and with that the stack that freeing its tree takes.
const MAX_PARTS: usize = 500;
pub(crate) const MAX_FORWARDS: usize = 10;
/// Of quotes or HTML elements within each other.
pub(crate) const MAX_NESTING: usize = 512;
/// Of a mail's text, which is stored with its ticket.
pub(crate) const MAX_TEXT_BYTES: usize = 1_000_000;
const MAX_HEAD_BYTES: usize = 256 << 10;

/// Each text completes "the mail could not be read".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error("it is empty")]
    Empty,
    #[error("it has no mail headers; save it in .eml form")]
    NotMail,
    #[error("it is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than {MAX_LINES} lines")]
    TooManyLines,
    #[error("it has more than {MAX_PARTS} parts")]
    TooManyParts,
    #[error("it holds forwarded messages more than {MAX_FORWARDS} deep")]
    TooDeep,
    #[error("its quotes or its HTML are nested more than {MAX_NESTING} deep")]
    TooNested,
    #[error("its text is longer than {} MB, and only the start is kept", MAX_TEXT_BYTES / 1_000_000)]
    TooLong,
    #[error("its MIME structure is broken")]
    Malformed,
    #[error("it is encrypted, or wrapped in an S/MIME signature")]
    Sealed,
}

/// The start of a mail, in which its headers are looked for.
pub(crate) fn head(raw: &[u8]) -> &[u8] {
    &raw[..raw.len().min(MAX_HEAD_BYTES)]
}

/// Comes before parsing, which has no limits of its own.
pub(crate) fn check(raw: &[u8]) -> Result<(), Unreadable> {
    pattern!(PART: Regex = r"(?i-u)content-type\s*:");
    if raw.iter().filter(|byte| **byte == b'\n').count() > MAX_LINES {
        Err(Unreadable::TooManyLines)
    } else if PART.find_iter(raw).nth(MAX_PARTS).is_some() {
        Err(Unreadable::TooManyParts)
    } else {
        Ok(())
    }
}
