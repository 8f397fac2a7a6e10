//! The phrases of `assets/words`, indexed by their first word.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use serde::Deserialize;

use super::token::{Token, tokenize};
use super::{Cue, Hit};

const FILES: [&str; 5] = [
    include_str!("../../assets/words/conduct.toml"),
    include_str!("../../assets/words/conversation.toml"),
    include_str!("../../assets/words/records.toml"),
    include_str!("../../assets/words/time.toml"),
    include_str!("../../assets/words/topics.toml"),
];
const SPELLINGS: &str = include_str!("../../assets/words/spellings.toml");

pub(super) static LEXICON: LazyLock<Lexicon> = LazyLock::new(Lexicon::load);

/// Phrases with commas between them: one list, or a list for each value.
#[derive(Deserialize)]
#[serde(untagged)]
enum Listed {
    Plain(String),
    Valued(BTreeMap<String, String>),
}

#[derive(Deserialize)]
struct Spellings {
    mended: Vec<String>,
    variants: BTreeMap<String, String>,
}

struct Phrase {
    cue: Cue,
    value: i16,
    words: Vec<Token>,
}

pub(super) struct Lexicon {
    phrases: HashMap<String, Vec<Phrase>>,
    variants: HashMap<String, Token>,
    mended: Vec<String>,
}

impl Lexicon {
    #[expect(clippy::expect_used, reason = "the files are part of the build, and tests read them")]
    fn load() -> Self {
        let mut phrases: HashMap<String, Vec<Phrase>> = HashMap::new();
        for file in FILES {
            let cues: BTreeMap<Cue, Listed> = toml::from_str(file).expect("a valid word list");
            for (cue, listed) in cues {
                let lists = match listed {
                    Listed::Plain(list) => BTreeMap::from([(String::new(), list)]),
                    Listed::Valued(lists) => lists,
                };
                for ((key, list), ordinal) in lists.iter().zip(0..) {
                    let value = key.parse().unwrap_or(ordinal);
                    for words in list.split(',').map(|phrase| tokenize(phrase.trim())) {
                        let Some(first) = words.first().map(|t| t.word.clone()) else { continue };
                        phrases.entry(first).or_default().push(Phrase { cue, value, words });
                    }
                }
            }
        }
        let spellings: Spellings = toml::from_str(SPELLINGS).expect("a valid list of spellings");
        let variants = spellings.variants.iter().flat_map(|(word, variants)| {
            variants.split(',').filter_map(|v| Some((v.trim().to_owned(), tokenize(word).pop()?)))
        });
        Self { phrases, variants: variants.collect(), mended: spellings.mended }
    }

    /// Replaces shorthand, and mends a slip in one of the words that matter most.
    pub(super) fn respell(&self, token: &mut Token) {
        if let Some(proper) = self
            .variants
            .get(&token.word)
            .filter(|_| token.marks == 0 && (!token.glued || token.word.len() > 1))
        {
            token.word.clone_from(&proper.word);
            token.marks = proper.marks;
        } else if token.word.len() >= 5
            && !self.phrases.contains_key(&token.word)
            && let Some(proper) = self.mended.iter().find(|word| is_slip(&token.word, word))
        {
            token.word.clone_from(proper);
        }
    }

    /// The phrases that start at `start`, longest first. With `bare`, a lone word without
    /// diacritics may stand for one that has them; within a longer phrase it always may.
    pub(super) fn hits(&self, tokens: &[Token], start: usize, bare: bool) -> Vec<Hit> {
        let rest = &tokens[start..];
        let keys = [Some(rest[0].word.as_str()), singular(&rest[0].word)];
        let listed = keys.into_iter().flatten().filter_map(|key| self.phrases.get(key)).flatten();
        let mut hits: Vec<Hit> = listed
            .filter(|Phrase { words, cue, .. }| {
                // "No" is not "nổ", and "so" is not "sợ".
                let bare = (bare && *cue != Cue::Conduct) || words.len() > 1;
                words.len() <= rest.len()
                    && words.iter().zip(rest).all(|(listed, typed)| {
                        (typed.word == listed.word || singular(&typed.word) == Some(&listed.word))
                            && (typed.marks == listed.marks || bare && typed.marks == 0)
                    })
            })
            .map(|Phrase { cue, value, words }| Hit {
                cue: *cue,
                value: *value,
                start,
                end: start + words.len(),
            })
            .collect();
        hits.sort_by_key(|hit| std::cmp::Reverse(hit.end));
        hits
    }
}

fn singular(word: &str) -> Option<&str> {
    word.strip_suffix('s').filter(|stem| stem.len() >= 4)
}

/// One letter dropped, added or swapped inside the word. A changed letter is too often another word.
fn is_slip(typed: &str, word: &str) -> bool {
    let (typed, word) = (typed.as_bytes(), word.as_bytes());
    let same = typed.iter().zip(word).take_while(|(a, b)| a == b).count();
    match (&typed[same..], &word[same..]) {
        _ if same == 0 => false,
        ([a, b, rest @ ..], [c, d, others @ ..]) if (a, b, rest) == (d, c, others) => true,
        (typed @ [_, rest @ ..], word @ [_, others @ ..]) => rest == word || typed == others,
        _ => false,
    }
}
