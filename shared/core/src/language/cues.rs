//! What code can tell from wording alone, without a model.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use serde::Deserialize;

use super::consent::WORDS;
use super::{Language, fold, tidy, words};

#[derive(Deserialize)]
pub(super) struct Cues {
    pub(super) filler: Vec<String>,
    small_talk: Vec<String>,
    asking: Vec<String>,
    follow_up: Vec<String>,
    personal: Vec<String>,
    courtesy: Vec<String>,
    helped: Vec<String>,
    but: Vec<String>,
    pub(super) new_request: Vec<String>,
    pub(super) persists: Vec<String>,
    pub(super) link: Vec<String>,
    pub(super) unlink: Vec<String>,
    pub(super) new_chat: Vec<String>,
    pub(super) around_command: Vec<String>,
    pub(super) plain: String,
    pub(super) english: String,
    vietnamese: String,
    pub(super) person: PersonCues,
}

#[derive(Deserialize)]
pub(super) struct PersonCues {
    pub(super) human: Vec<String>,
    pub(super) anyone: Vec<String>,
    pub(super) talk: Vec<String>,
    pub(super) want: Vec<String>,
    pub(super) leads: Vec<String>,
    pub(super) links: Vec<String>,
    pub(super) then: Vec<String>,
    pub(super) joins: Vec<String>,
    pub(super) me: Vec<String>,
    pub(super) polite: Vec<String>,
    pub(super) not: Vec<String>,
    pub(super) other: Vec<String>,
    pub(super) assistant: Vec<String>,
    pub(super) returning: Vec<String>,
}

#[expect(clippy::expect_used, reason = "the file is part of the build, and the tests read it")]
pub(super) static CUES: LazyLock<Cues> = LazyLock::new(|| {
    toml::from_str(include_str!("../../assets/cues.toml")).expect("cues.toml is valid")
});

pub(super) fn tokens(text: &str) -> Vec<String> {
    words(&tidy(text).to_lowercase()).map(str::to_owned).collect()
}

/// How many of the first tokens the longest matching cue covers. A token typed with diacritics
/// must match to the letter, since "đúng" is yes and "đừng" is no.
pub(super) fn leading(tokens: &[String], cues: &[String]) -> usize {
    longest(cues, |cue| covered(cue.split(' '), tokens.iter()))
}

/// The same for the last tokens.
pub(super) fn trailing(tokens: &[String], cues: &[String]) -> usize {
    longest(cues, |cue| covered(cue.rsplit(' '), tokens.iter().rev()))
}

fn longest(cues: &[String], covers: impl Fn(&String) -> Option<usize>) -> usize {
    cues.iter().filter_map(covers).max().unwrap_or(0)
}

fn covered<'a>(
    mut words: impl Iterator<Item = &'a str>,
    mut tokens: impl Iterator<Item = &'a String>,
) -> Option<usize> {
    words.try_fold(0, |length, word| {
        let token = tokens.next()?;
        let may_be_bare = !word.is_ascii() && word.chars().count() == token.len();
        (word == token || (may_be_bare && fold(word) == *token)).then_some(length + 1)
    })
}

fn mentions(text: &str, cues: &[String]) -> bool {
    mentions_any(&tokens(text), cues)
}

pub(super) fn mentions_any(tokens: &[String], cues: &[String]) -> bool {
    (0..tokens.len()).any(|start| leading(&tokens[start..], cues) > 0)
}

/// Whether a word in lower case is spelt like a Vietnamese syllable, with or without its diacritics.
fn is_syllable(word: &str) -> bool {
    let is_vowel = |c: char| "aeiouy".contains(c);
    let bare = fold(word);
    let (first, rest) = bare.split_at(bare.find(is_vowel).unwrap_or(bare.len()));
    let last = rest.trim_start_matches(is_vowel);
    let among = |list: &str, part: &str| list.split(' ').any(|it| it == part);
    !word.contains(['ä', 'ë', 'ï', 'ö', 'ü', 'å', 'ç', 'ñ', 'î', 'û'])
        && among(" b c ch d g gh h k kh l m n ng ngh nh p ph q r s t th tr v x", first)
        && (1..=3).contains(&(rest.len() - last.len()))
        && among(" c ch m n ng nh p t", last)
}

/// Positive for Vietnamese, negative for English, and 0 for a third language.
fn leaning(text: &str) -> i32 {
    let listed =
        |list: &str, word: &str| list.split_ascii_whitespace().any(|listed| listed == word);
    let text = tidy(text);
    let prose = text.split_whitespace().filter(|chunk| !chunk.contains(['@', '/']));
    let (mut english, mut vietnamese, mut foreign, mut is_sure) = (0, 0, 0, false);
    for (index, word) in prose.flat_map(words).take(200).enumerate() {
        let (lower, folded) = (word.to_lowercase(), fold(word));
        // A capitalised word inside a sentence may be a name, and Vietnamese names occur in English.
        let may_be_name =
            index > 0 && word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        let marked = !word.is_ascii() && folded.is_ascii();
        if !marked && listed(&CUES.english, &folded) {
            english += 1;
        } else if may_be_name || word.contains(|c: char| c.is_ascii_digit()) {
        } else if is_syllable(&lower) || lower == "đc" {
            vietnamese += i32::from(marked || listed(&CUES.vietnamese, &folded));
            is_sure |= lower.contains(|c| matches!(c, 'đ' | 'ă' | 'ơ' | 'ư' | 'ạ'..='ỹ'));
        } else if folded.len() > 2 {
            foreign += if marked { 2 } else { 1 };
        }
    }
    // French has "là" and "moi" too, among words that Vietnamese cannot spell.
    (if is_sure || foreign <= vietnamese { vietnamese } else { 0 }) - english
}

fn language_of(text: &str, margin: i32) -> Option<Language> {
    let leaning = leaning(text);
    (leaning.abs() >= margin).then_some(if leaning > 0 {
        Language::Vietnamese
    } else {
        Language::English
    })
}

/// The language of a text, unless it gives no hint. Vietnamese may lack its diacritics.
pub fn detect(text: &str) -> Option<Language> {
    language_of(text, 1)
}

/// As [`detect`], but a "yes" or a name is not enough to change a conversation's language.
pub(crate) fn switches_language(text: &str) -> Option<Language> {
    language_of(text, 2)
}

/// Whether a reply waits for the user's answer. Quoted passages and links do not count.
pub(crate) fn asks(reply: &str) -> bool {
    reply.lines().filter(|line| !line.trim_start().starts_with('>')).any(|line| {
        let is_question = |chunk: &str| {
            chunk.contains(['?', '？']) && (!chunk.contains("://") || chunk.ends_with('?'))
        };
        line.split_whitespace().any(is_question) || mentions(line, &CUES.asking)
    })
}

/// Whether a reply lists steps. One that `opens` a task may also give them in prose.
pub(crate) fn gives_steps(reply: &str, opens: bool) -> bool {
    let is_item = |line: &str| {
        let rest = line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
        ["- ", "* ", ". ", ") "].iter().any(|mark| rest.starts_with(mark))
    };
    let statements = reply.split_inclusive(['.', '!', '?']).filter(|it| !it.ends_with('?'));
    reply.lines().any(is_item) || (opens && statements.flat_map(str::chars).count() >= 50)
}

pub(crate) fn is_small_talk(message: &str) -> bool {
    let tokens = tokens(message);
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let lists = [&CUES.small_talk, &CUES.filler, &WORDS.yes, &WORDS.polite_yes];
        match lists.map(|list| leading(rest, list)).into_iter().max() {
            Some(length @ 1..) => rest = &rest[length..],
            _ => return false,
        }
    }
    !tokens.is_empty()
}

/// Whether a message that follows an answer says that it helped.
pub(crate) fn confirms_help(message: &str) -> bool {
    mentions(message, &CUES.helped) && !mentions(message, &CUES.but) && !message.contains('?')
}

pub(crate) fn is_follow_up(question: &str) -> bool {
    let tokens = tokens(question);
    tokens.len() <= 9 && leading(&tokens, &CUES.follow_up) > 0
}

/// Whether the writer tells of themselves, or gives an address.
pub(crate) fn is_personal(message: &str) -> bool {
    message.contains('@') || mentions(message, &CUES.personal)
}

/// A question's words, without the greetings and courtesies around them.
pub(crate) fn gist(question: &str) -> String {
    let tokens = tokens(question);
    let mut rest = &tokens[..];
    while let length @ 1.. = leading(rest, &CUES.courtesy) {
        rest = &rest[length..];
    }
    while let length @ 1.. = trailing(rest, &CUES.courtesy) {
        rest = &rest[..rest.len() - length];
    }
    rest.join(" ")
}

/// The share of words that two texts have in common, from 0 to 1.
pub(crate) fn likeness(a: &str, b: &str) -> f64 {
    let [a, b] = [a, b].map(|text| words(&fold(text)).map(str::to_owned).collect::<BTreeSet<_>>());
    a.intersection(&b).count() as f64 / a.union(&b).count().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tell_the_language() {
        for text in
            ["Tôi muốn đặt phòng", "dat phong hop 3h chieu mai", "xin chao", "ĐẶT PHÒNG HỌP"]
        {
            assert_eq!(detect(text), Some(Language::Vietnamese), "{text}");
        }
        for text in ["Book a room for Nguyễn Văn Hùng", "my laptop is broken", "hello"] {
            assert_eq!(detect(text), Some(Language::English), "{text}");
        }
        for text in ["4", "ok", "an@example.com", "TICKET-7K2M9QX4"] {
            assert_eq!(detect(text), None, "{text}");
        }
        assert_eq!(switches_language("yes"), None);
        for text in [
            "Mein Drucker stört, können Sie bitte helfen? Grüße",
            "Mon écran ne marche plus, la réunion est à midi",
            "Não consigo acessar a rede, você pode ajudar?",
            "La impresora no funciona, ¿qué hago?",
        ] {
            assert_ne!(detect(text), Some(Language::Vietnamese), "{text}");
        }
    }

    #[test]
    fn tell_a_question_from_a_quoted_one() {
        assert!(asks("For how many people?"));
        assert!(asks("Please tell me the time."));
        assert!(!asks("> Can I carry days over? Yes.\n\nSee https://example.com/a?b=1."));
    }

    #[test]
    fn tell_small_talk_from_a_request() {
        assert!(is_small_talk("Hi there, thanks!") && is_small_talk("chao ban"));
        assert!(!is_small_talk("hi, the thing again"));
    }
}
