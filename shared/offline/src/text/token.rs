//! Splits a message into words, numbers and signs, keeping addresses, phone numbers and ids whole.

use std::ops::Range;

use frontdesk_core::contact::Email;
use frontdesk_core::ids::TicketId;
use frontdesk_core::language::fold;
use unicode_normalization::UnicodeNormalization;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Sign,
    Email,
    Phone,
    /// The id of a ticket or a booking, without its prefix.
    Code,
}

#[derive(Debug, Clone)]
pub(crate) struct Token {
    pub kind: Kind,
    /// In lower case, without diacritics or apostrophes.
    pub word: String,
    /// Stands for the diacritics, wherever they sit, since "huỷ" and "hủy" are one word. 0 for none.
    pub marks: u32,
    pub span: Range<usize>,
    /// No space comes before it.
    pub glued: bool,
}

const APOSTROPHES: [char; 2] = ['\'', '’'];

pub(super) fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        if first.is_whitespace() && first != '\n' {
            at += first.len_utf8();
            continue;
        }
        let rest = &text[at..];
        let starts_word = !text[..at].ends_with(char::is_alphanumeric);
        let whole = || {
            let email = email(rest).map(|length| (Kind::Email, length));
            email
                .or_else(|| code(rest, &tokens).map(|length| (Kind::Code, length)))
                .or_else(|| phone(rest).map(|length| (Kind::Phone, length)))
        };
        let (kind, length) =
            starts_word.then(whole).flatten().unwrap_or_else(|| plain(rest, first));
        let typed = &rest[..length];
        let mut word = fold(typed);
        if kind == Kind::Word {
            word.retain(|c| c != '\'');
        }
        let glued = tokens.last().is_some_and(|last| last.span.end == at);
        tokens.push(Token { kind, word, marks: marks(typed), span: at..at + length, glued });
        at += length;
    }
    tokens
}

/// The length of the longest prefix whose characters all pass.
fn run(text: &str, pass: impl Fn(char) -> bool) -> usize {
    text.find(|c| !pass(c)).unwrap_or(text.len())
}

fn plain(text: &str, first: char) -> (Kind, usize) {
    if first.is_ascii_digit() {
        (Kind::Number, run(text, |c| c.is_ascii_digit()))
    } else if first.is_alphabetic() {
        let word = &text[..run(text, |c| c.is_alphabetic() || APOSTROPHES.contains(&c))];
        (Kind::Word, word.trim_end_matches(APOSTROPHES).len())
    } else {
        (Kind::Sign, first.len_utf8())
    }
}

fn marks(word: &str) -> u32 {
    if word.is_ascii() {
        return 0;
    }
    let marks = word.chars().flat_map(char::to_lowercase).nfd();
    let marks = marks.filter(|c| !c.is_ascii() && *c != '’').map(u32::from);
    marks.fold(0, |sum, mark| sum.wrapping_add(mark.wrapping_mul(mark)))
}

/// The first 256 bytes or so, which keeps the search for long tokens linear.
fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(256)]
}

fn email(text: &str) -> Option<usize> {
    let length = run(head(text), |c| c.is_alphanumeric() || "@.-_+'%".contains(c));
    let address = text[..length].trim_end_matches(|c: char| !c.is_alphanumeric());
    let likely = address.starts_with(char::is_alphanumeric) && address.contains('@');
    (likely && address.parse::<Email>().is_ok()).then_some(address.len())
}

fn code(text: &str, before: &[Token]) -> Option<usize> {
    let alphanumeric = |text: &str| run(text, |c| c.is_ascii_alphanumeric());
    let mut length = alphanumeric(text);
    if length == 4 && text[4..].strip_prefix('-').is_some_and(|rest| alphanumeric(rest) == 4) {
        length = 9;
    }
    let code = &text[..length];
    let digits = code.bytes().filter(u8::is_ascii_digit).count();
    let tail = code.trim_start_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
    let is_time = ["am", "pm", "h"].iter().any(|unit| tail.starts_with(unit)) && length < 8
        || length == 9 && ["am", "pm"].iter().any(|unit| tail.ends_with(unit))
        || length == 9 && tail.contains('h') && digits == 6;
    if length < 3 || is_time || text[length..].starts_with(['/', '-', ':']) && digits == length {
        return None;
    }
    let names_record = |token: &Token| matches!(token.word.as_str(), "ticket" | "booking");
    let prefixed =
        matches!(before, [.., name, dash] if names_record(name) && dash.glued && dash.word == "-");
    let mut recent = before.iter().rev().take(3).filter(|token| {
        token.kind != Kind::Sign
            && !matches!(token.word.as_str(), "id" | "number" | "no" | "so" | "ma")
    });
    let named = recent.next().is_some_and(names_record);
    // Minted codes start with a digit and have no I, L or O, unlike "iphone15" and "2persons".
    let well_formed = code.starts_with(|c: char| c.is_ascii_digit())
        && code.parse::<TicketId>().is_ok()
        && (named
            || !tail.contains(['i', 'l', 'o'])
            || tail.contains(|c: char| c.is_ascii_digit()));
    let is_code = well_formed && (named || digits < 8)
        || prefixed && (digits > 0 || length == 8)
        || named
            && (4..=8).contains(&digits)
            && before.last().is_some_and(|last| !matches!(&*last.word, ":" | ","));
    is_code.then_some(length)
}

fn phone(text: &str) -> Option<usize> {
    let international = text.starts_with(['+', '(']);
    if !international && !text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (mut end, mut groups) = (0, Vec::new());
    while groups.len() < 8 {
        let gap = run(head(&text[end..]), |c| " -.()+".contains(c));
        let group = run(&text[end + gap..], |c| c.is_ascii_digit());
        let next = &text[end + gap + group..];
        let is_other = next.starts_with(|c: char| c.is_alphabetic() || c == ':' || c == '/');
        let is_complete = groups.iter().sum::<usize>() >= if international { 11 } else { 10 };
        if group == 0 || gap > 2 || is_other || is_complete && group < 3 {
            break;
        }
        groups.push(group);
        end += gap + group;
    }
    // A date with dots or dashes starts with two digits, or with a year.
    let first = *groups.first()?;
    let shaped = international || first == 3 || first >= 9 || first > 3 && text.starts_with('0');
    (shaped && (9..=15).contains(&groups.iter().sum::<usize>())).then_some(end)
}
