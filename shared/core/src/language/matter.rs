//! What a text is about, by its words: to find it again, and to tell that two are on one matter.

use std::collections::BTreeSet;

use super::cues::CUES;
use super::{fold, words};

/// Of a text's subjects, this share must be in another for it to be there.
const SHARED: f64 = 0.6;
/// "Dropping" and "drops" agree this far.
const STEM_CHARS: usize = 4;

/// The distinct words, folded and in order, that fit in `bytes`. "Wi-Fi" also gives "wifi".
pub(crate) fn keywords(text: &str, bytes: usize) -> String {
    let (folded, mut seen, mut kept) = (fold(text), BTreeSet::new(), String::new());
    for chunk in folded.split_whitespace() {
        let joined = chunk.contains('-').then(|| words(chunk).collect::<String>());
        for word in words(chunk).map(str::to_owned).chain(joined) {
            if kept.len() + word.len() < bytes && !word.is_empty() && seen.insert(word.clone()) {
                kept.extend([" ", &word]);
            }
        }
    }
    kept
}

/// A search as typed. Each of its words must begin a word of the text.
pub(crate) struct Wanted(Vec<(String, Vec<String>)>);

impl Wanted {
    pub(crate) fn new(typed: &str) -> Self {
        let forms = |chunk: &str| {
            let parts = Vec::from_iter(words(chunk).map(|word| format!(" {word}")));
            (format!(" {}", words(chunk).collect::<String>()), parts)
        };
        Self(fold(typed).split_whitespace().map(forms).filter(|it| !it.1.is_empty()).collect())
    }

    /// In any of these results of [`keywords`].
    pub(crate) fn is_in(&self, lists: &[&str]) -> bool {
        let has = |start: &String| lists.iter().any(|list| list.contains(start));
        !self.0.is_empty()
            && self.0.iter().all(|(joined, parts)| has(joined) || parts.iter().all(has))
    }
}

/// The words that say what a text is about.
pub(crate) struct Matter(BTreeSet<String>);

impl Matter {
    pub(crate) fn of(text: &str) -> Self {
        let folded = fold(text).replace('-', "");
        let is_plain = |word: &str| {
            CUES.english
                .split_whitespace()
                .chain(CUES.plain.split_whitespace())
                .any(|it| it == word)
        };
        let stem = |word: &str| match word.contains(|c: char| c.is_ascii_digit()) {
            true => word.to_owned(),
            false => word.trim_end_matches('s').chars().take(STEM_CHARS).collect(),
        };
        Self(
            words(&folded)
                .filter(|word| !is_plain(word))
                .map(stem)
                .filter(|it| !it.is_empty())
                .collect(),
        )
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.is_in(other) || other.is_in(self)
    }

    pub(crate) fn is_in(&self, other: &Self) -> bool {
        let shared = self.0.intersection(&other.0).count();
        shared > 0 && shared as f64 >= SHARED * self.0.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_words_as_they_are_typed() {
        let text = keywords("Máy in tầng 3 không vào Wi-Fi (asset LL-0423, webcam)", 100);
        for (typed, found) in [
            ("may in", true),
            ("TẦNG 3", true),
            ("wifi", true),
            ("ll0423", true),
            ("web-cam,", true),
            ("kho", true),
            ("cam", false),
            ("may in tang 4", false),
            ("???", false),
        ] {
            assert_eq!(Wanted::new(typed).is_in(&[&text]), found, "{typed}");
        }
    }

    #[test]
    fn tell_one_matter_from_another() {
        for (a, b, same) in [
            ("My Wi-Fi keeps dropping", "wifi drops again in the office", true),
            ("Máy in tầng 3 bị kẹt giấy", "may in lai ket giay roi", true),
            ("My laptop is broken", "My chair is broken", false),
            ("Laptop screen is cracked", "Laptop battery dies fast", false),
            ("Máy tính bị chậm", "Máy lạnh bị hỏng", false),
            ("It is not working", "Not working", false),
        ] {
            assert_eq!(Matter::of(a).is_like(&Matter::of(b)), same, "{a}");
        }
    }
}
