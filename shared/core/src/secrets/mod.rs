//! Takes passwords, codes, keys and card numbers out of a text before it is stored.
//!
//! Providers' keys and tokens are known by `leakguard`'s rules. Others are found by their `shapes`,
//! or because the writer has `announced` them.

mod announced;
mod shapes;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::LazyLock;

use leakguard::{Kind, Redactor};

const MASK: &str = "[secret]";
/// How many secrets are also looked for where they stand again, unannounced.
const REPEATED: usize = 20;

static KNOWN_FORMATS: LazyLock<Redactor> = LazyLock::new(|| {
    // The desk needs addresses, and its card rule takes a phone's IMEI for a card.
    let no_secrets = [
        Kind::Email,
        Kind::IpV4,
        Kind::IpV6,
        Kind::MacAddress,
        Kind::UsSsn,
        Kind::Iban,
        Kind::CreditCard,
    ];
    no_secrets.iter().fold(Redactor::new(), Redactor::without)
});

pub(crate) fn masked(text: &str) -> String {
    mask(text).unwrap_or_else(|| text.to_owned())
}

/// `None` if the text holds no secret.
pub(crate) fn mask(text: &str) -> Option<String> {
    let known = KNOWN_FORMATS.find(text).into_iter().map(|found| found.start..found.end);
    let mut found: Vec<Range<usize>> =
        known.chain(shapes::find(text)).chain(announced::find(text)).collect();
    // Mail can quote what was masked before.
    found.retain(|range| !text[range.start..].trim_start_matches('[').starts_with(&MASK[1..]));
    for range in found.clone().into_iter().filter(|range| range.len() >= 6).take(REPEATED) {
        let secret = &text[range];
        let stands_alone = |range: &Range<usize>| {
            let is_word = |c: char| c.is_alphanumeric() || "-[".contains(c);
            !text[..range.start].ends_with(is_word) && !text[range.end..].starts_with(is_word)
        };
        // A weak password may be an ordinary word of the message too.
        if !secret.chars().all(char::is_alphabetic) {
            found.extend(
                text.match_indices(secret)
                    .map(|(at, _)| at..at + secret.len())
                    .filter(stands_alone),
            );
        }
    }
    found.sort_by_key(|range| range.start);
    let (mut masked, mut done) = (String::new(), 0);
    for range in &found {
        if range.start >= done {
            masked = masked + &text[done..range.start] + MASK;
        }
        done = done.max(range.end);
    }
    Some(masked + &text[done..]).filter(|masked| masked != text)
}

/// A run of text between spaces, without the quotes and punctuation around it.
struct Word<'a> {
    range: Range<usize>,
    text: &'a str,
    /// What stands between the space before it and itself, and between itself and the next word.
    before: &'a str,
    after: &'a str,
}

fn words(text: &str) -> Vec<Word<'_>> {
    let (mut all, mut at) = (Vec::new(), 0);
    for chunk in text.split_inclusive(char::is_whitespace) {
        let opened = chunk.trim_start_matches(|c| "\"'`“‘([{<*".contains(c));
        let bare =
            opened.trim_end_matches(|c: char| c.is_whitespace() || "\"'`”’)]}>*.,;:?…".contains(c));
        let start = at + chunk.len() - opened.len();
        let end = start + bare.len();
        match all.last_mut() {
            Some(Word { range, after, .. }) if bare.is_empty() => {
                *after = &text[range.end..at + chunk.len()]
            }
            _ if bare.is_empty() => {}
            _ => all.push(Word {
                range: start..end,
                text: bare,
                before: &text[at..start],
                after: &opened[bare.len()..],
            }),
        }
        at += chunk.len();
    }
    all
}
