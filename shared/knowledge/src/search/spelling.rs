//! Puts the diacritics back on a Vietnamese question, since an embedding model makes nothing of
//! it without them. The passages that match its keywords show how its words are spelled.

use std::collections::HashMap;

use frontdesk_core::language::{fold, words};

use super::lexicon::{LEXICON, vietnamese_phrases};

/// A listed phrase outvotes this many uses in the passages, less one.
const LISTED_VOTES: usize = 3;

/// Each word takes the spelling seen most beside the same neighbour, or else a stop word's, or
/// else its commonest.
pub(super) fn restore<'a>(question: &str, passages: impl Iterator<Item = &'a str>) -> String {
    let typed: Vec<&str> = words(question).collect();
    let mut poll = Poll::new(&typed);
    // English has "the" and "do" too.
    let is_vietnamese = |text: &&str| text.chars().filter(|c| ('Ạ'..='ỹ').contains(c)).count() > 2;
    passages.filter(is_vietnamese).for_each(|text| poll.read(text, 1));
    vietnamese_phrases().for_each(|phrase| poll.read(phrase, LISTED_VOTES));

    let (mut restored, mut rest) = (String::new(), question);
    for (n, word) in typed.iter().enumerate() {
        let (before, after) = rest.split_once(word).unwrap_or_default();
        restored.push_str(before);
        match poll.winner(n).filter(|spelling| word.is_ascii() && !spelling.is_ascii()) {
            Some(spelling) if word.starts_with(char::is_uppercase) => {
                let mut letters = spelling.chars();
                restored
                    .extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
            }
            Some(spelling) => restored.push_str(&spelling),
            None => restored.push_str(word),
        }
        rest = after;
    }
    restored + rest
}

struct Poll<'a> {
    /// The question's words, folded.
    bare: Vec<String>,
    /// For each of them, the votes for each spelling.
    votes: Vec<HashMap<&'a str, Votes>>,
    /// For each word read so far, which of the question's words it could be.
    places: HashMap<&'a str, Vec<usize>>,
}

#[derive(Default, Clone, Copy)]
struct Votes {
    with_neighbour: usize,
    anywhere: usize,
}

impl<'a> Poll<'a> {
    fn new(typed: &[&str]) -> Self {
        let bare = typed.iter().map(|word| fold(word)).collect();
        Self { bare, votes: vec![HashMap::new(); typed.len()], places: HashMap::new() }
    }

    fn read(&mut self, text: &'a str, weight: usize) {
        let mut previous = ("", Vec::new());
        for word in words(text) {
            let places = self.places.entry(word).or_insert_with(|| {
                let folded = fold(word);
                (0..self.bare.len()).filter(|n| self.bare[*n] == folded).collect()
            });
            for &n in places.iter() {
                self.votes[n].entry(word).or_default().anywhere += 1;
                if n > 0 && previous.1.contains(&(n - 1)) {
                    self.votes[n].entry(word).or_default().with_neighbour += weight;
                    self.votes[n - 1].entry(previous.0).or_default().with_neighbour += weight;
                }
            }
            previous = (word, places.clone());
        }
    }

    fn winner(&self, n: usize) -> Option<String> {
        let candidates =
            self.votes[n].iter().map(|(word, v)| (v.with_neighbour, v.anywhere, *word));
        let (with_neighbour, _, word) = candidates.max()?;
        let stop_word = LEXICON.bare_stop_words.get(&self.bare[n]).filter(|_| with_neighbour == 0);
        Some(stop_word.map_or(word, |word| word).to_lowercase())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_decide_between_spellings() {
        let passages = ["Phòng y tế phát thuốc ho. Thuốc này thuộc về kho, thuộc tầng một."];
        assert_eq!(
            restore("Toi xin thuoc ho o dau, VPN?", passages.into_iter()),
            "Tôi xin thuốc ho ở đâu, VPN?"
        );
    }
}
