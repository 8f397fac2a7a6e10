//! The two languages that the desk speaks, and the clean-up of text as people type it.

mod consent;
mod cues;
mod in_chat;
mod matter;
mod person;
mod phrases;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub use consent::plain_answer;
pub(crate) use consent::{Consent, consent};
pub use cues::detect;
pub(crate) use cues::{
    asks, confirms_help, gist, gives_steps, is_follow_up, is_personal, is_small_talk, likeness,
    switches_language,
};
pub(crate) use in_chat::{Command, answers_notice, command};
pub(crate) use matter::{Matter, Wanted, keywords};
pub(crate) use person::{asks_for_person, takes_back};
pub(crate) use phrases::{Phrase, Phrases};

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub enum Language {
    #[default]
    #[serde(rename = "en")]
    English,
    #[serde(rename = "vi")]
    Vietnamese,
}

/// Composed (NFC) and trimmed, with Unix line ends, plain spaces and no invisible characters.
pub fn tidy(text: &str) -> String {
    let text: String = without_colours(text)
        .replace("\r\n", "\n")
        .chars()
        .filter_map(|c| match c {
            '\n' | '\t' => Some(c),
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
            '\u{a0}' | '\u{202f}' | '\u{3000}' => Some(' '),
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => None,
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => None,
            c if c.is_control() => None,
            c => Some(c),
        })
        .nfc()
        .collect();
    text.trim().to_owned()
}

/// Text that is pasted from a terminal can hold codes such as `ESC[31m`. Only they are removed.
fn without_colours(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |kept, part| {
        let code = part
            .strip_prefix('[')
            .map(|code| code.trim_start_matches(|c| matches!(c, '0'..='9' | ';')));
        kept + code.and_then(|code| code.strip_prefix('m')).unwrap_or(part)
    })
}

/// Lower case and without diacritics, for matching: "Đặt phòng" gives "dat phong".
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.nfkd()
        .filter(|c| !is_combining_mark(*c))
        .flat_map(char::to_lowercase)
        .map(|c| match c {
            'đ' | 'ð' => 'd',
            '’' | '‘' => '\'',
            other => other,
        })
        .collect()
}

/// The runs of letters and digits.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Where a line of a passage may be divided: not within a link or a note, and not before a note.
pub fn spaces_outside_brackets(line: &str) -> impl Iterator<Item = usize> {
    let last_close = line.rfind(']').unwrap_or(0);
    let mut depth = 0_usize;
    line.match_indices([' ', '[', ']']).filter_map(move |(at, mark)| {
        match mark {
            "[" => depth += 1,
            "]" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let is_outside = depth == 0 || at > last_close;
        (mark == " " && is_outside && !line[at..].starts_with(" [†")).then_some(at)
    })
}

/// At most `limit` characters, with an ellipsis where the text was cut.
pub fn clip(text: &str, limit: usize) -> String {
    if text.chars().nth(limit).is_none() {
        return text.to_owned();
    }
    let kept: String = text.chars().take(limit.saturating_sub(1)).collect();
    format!("{}…", kept.trim_end())
}

/// With each run of white space as one space.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::tidy;

    #[test]
    fn drop_a_terminals_colours_and_keep_the_text() {
        assert_eq!(tidy("\u{1b}[1;31merror\u{1b}[0m: 5m [2m] \u{1b}x"), "error: 5m [2m] x");
    }
}
