//! What code can tell from wording alone, without a model.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use serde::Deserialize;

use super::{Language, fold, tidy, words};

#[derive(Deserialize)]
pub(super) struct Cues {
    pub(super) yes: Vec<String>,
    pub(super) no: Vec<String>,
    pub(super) cancel: Vec<String>,
    pub(super) polite_yes: Vec<String>,
    pub(super) filler: Vec<String>,
    small_talk: Vec<String>,
    asking: Vec<String>,
    follow_up: Vec<String>,
    take_back: Vec<String>,
    english: String,
    vietnamese: String,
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
    let covers = |cue: &String| {
        let length = cue.split(' ').count();
        let same = |(word, token): (&str, &String)| {
            word == token || (!word.is_ascii() && fold(word) == *token)
        };
        (length <= tokens.len() && cue.split(' ').zip(tokens).all(same)).then_some(length)
    };
    cues.iter().filter_map(covers).max().unwrap_or(0)
}

fn mentions(text: &str, cues: &[String]) -> bool {
    let tokens = tokens(text);
    (0..tokens.len()).any(|start| leading(&tokens[start..], cues) > 0)
}

/// Positive for Vietnamese, negative for English.
fn leaning(text: &str) -> i32 {
    let listed =
        |list: &str, word: &str| list.split_ascii_whitespace().any(|listed| listed == word);
    let text = tidy(text);
    let prose = text.split_whitespace().filter(|chunk| !chunk.contains(['@', '/']));
    let votes = prose.flat_map(words).take(200).enumerate().map(|(index, word)| {
        let folded = fold(word);
        // A capitalised word inside a sentence may be a name, and Vietnamese names occur in English.
        let may_be_name =
            index > 0 && word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        let marked = !word.is_ascii() && folded.is_ascii();
        match () {
            () if !marked && listed(&CUES.english, &folded) => -1,
            () if !may_be_name && (marked || listed(&CUES.vietnamese, &folded)) => 1,
            () => 0,
        }
    });
    votes.sum()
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

pub(crate) fn is_small_talk(message: &str) -> bool {
    let tokens = tokens(message);
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let lists = [&CUES.small_talk, &CUES.filler, &CUES.yes, &CUES.polite_yes];
        match lists.map(|list| leading(rest, list)).into_iter().max() {
            Some(length @ 1..) => rest = &rest[length..],
            _ => return false,
        }
    }
    !tokens.is_empty()
}

pub(crate) fn is_follow_up(question: &str) -> bool {
    let tokens = tokens(question);
    tokens.len() <= 9 && leading(&tokens, &CUES.follow_up) > 0
}

pub(crate) fn takes_back(message: &str) -> bool {
    message.len() <= 100 && mentions(message, &CUES.take_back)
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
