//! Secrets that need no announcing: card numbers, private and recovery keys, random tokens, and
//! words that only a password rule would make anyone type.

use std::ops::Range;

use super::words;
use crate::contact::Email;

pub(super) fn find(text: &str) -> Vec<Range<usize>> {
    let looks_secret =
        |word: &str| is_random(word) || is_strong_password(word) || is_recovery_key(word);
    let words = words(text).into_iter().filter(|word| looks_secret(word.text));
    words.map(|word| word.range).chain(cards(text)).chain(private_keys(text)).collect()
}

/// Its kind of character changes far more often than in any name, path or hash.
fn is_random(word: &str) -> bool {
    let kind = |c: &u8| (c.is_ascii_uppercase(), c.is_ascii_lowercase(), c.is_ascii_digit());
    let changes =
        word.as_bytes().windows(2).filter(|pair| kind(&pair[0]) != kind(&pair[1])).count();
    word.len() >= 24
        && word
            .trim_end_matches('=')
            .bytes()
            .all(|c| c.is_ascii_alphanumeric() || b"_-+/".contains(&c))
        && is_varied(word)
        && changes * 2 >= word.len()
}

pub(super) fn is_varied(word: &str) -> bool {
    [char::is_uppercase, char::is_lowercase, char::is_numeric].iter().all(|is| word.contains(is))
}

fn is_strong_password(word: &str) -> bool {
    (8..=40).contains(&word.len())
        && word.bytes().all(|c| c.is_ascii_alphanumeric() || b"!@#$%^&*_-+.".contains(&c))
        && word.trim_end_matches('!').trim_start_matches(['@', '$']).contains(['!', '@', '$', '^', '*', '#'])
        // "Order#12345" is a reference.
        && word.split_once('#').is_none_or(|(_, it)| it.contains(char::is_lowercase))
        && is_varied(word)
        && word.trim_end_matches('!').parse::<Email>().is_err()
}

/// BitLocker's.
fn is_recovery_key(word: &str) -> bool {
    let is_group = |group: &str| group.len() == 6 && group.bytes().all(|c| c.is_ascii_digit());
    word.split('-').count() == 8 && word.split('-').all(is_group)
}

/// Also one whose last line was not pasted.
fn private_keys(text: &str) -> Option<Range<usize>> {
    const TITLE: &str = "PRIVATE KEY";
    let title = text.find(TITLE)?;
    let start = text[..title].rfind("BEGIN").filter(|start| title - start < 20)?;
    let body = title + text[title..].find('-')?;
    let is_encoded = |word: &&str| {
        let word = word.trim();
        let is_base64 = word.chars().all(|c| c.is_ascii_alphanumeric() || "+/=".contains(c));
        word.is_empty()
            || word.contains("---")
            || (is_base64 && (word.len() >= 16 || word.ends_with('=')))
    };
    let lines = text[body..].split_inclusive(char::is_whitespace).take_while(is_encoded);
    let end = text[..body + lines.map(str::len).sum::<usize>()].trim_end().len();
    Some(text[..start].trim_end_matches('-').len()..end)
}

/// Groups of digits that make an issuer's number, even with the expiry date right behind them.
fn cards(text: &str) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    for (at, _) in text.match_indices(|c: char| c.is_ascii_digit()) {
        match groups.last_mut().filter(|group| group.end == at) {
            Some(group) => group.end += 1,
            None => groups.push(at..at + 1),
        }
    }
    let card_from = |first: usize| {
        let (start, mut digits) = (groups[first].start, String::new());
        let mut end = start;
        for group in groups[first..].iter().take(5).take_while(|group| group.len() >= 3) {
            if !["", " ", "-", ".", "  ", " - ", "\n"].contains(&&text[end..group.start]) {
                return None;
            }
            (digits, end) = (digits + &text[group.clone()], group.end);
            let is_apart = !text[..start]
                .ends_with(|c: char| c.is_alphanumeric() || "-/".contains(c))
                && !text[end..].starts_with(char::is_alphabetic);
            if is_apart && is_card(&digits) {
                return Some(start..end);
            }
        }
        None
    };
    (0..groups.len()).filter_map(card_from).collect()
}

fn is_card(digits: &str) -> bool {
    let issuers: &[&str] = match digits.len() {
        14 => &["30", "36", "38"],
        15 => &["34", "37"],
        16 => &["2", "35", "4", "5", "6", "9704"],
        19 => &["4", "62", "9704"],
        _ => &[],
    };
    let doubled = |(place, digit): (usize, u8)| {
        let value = u32::from(digit - b'0') << (place % 2);
        value / 10 + value % 10
    };
    let luhn: u32 = digits.bytes().rev().enumerate().map(doubled).sum();
    issuers.iter().any(|prefix| digits.starts_with(prefix)) && luhn.is_multiple_of(10)
}
