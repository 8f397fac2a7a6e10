//! What search knows about words without reading the documents: stop words and a glossary.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use frontdesk_core::language::{fold, words};

use crate::terms::{Term, Vocabulary};

const ENGLISH_STOP_WORDS: &str = include_str!("../../assets/stop-words.en.txt");
const VIETNAMESE_STOP_WORDS: &str = include_str!("../../assets/stop-words.vi.txt");
const GLOSSARY: &str = include_str!("../../assets/glossary.txt");

pub(super) static LEXICON: LazyLock<Lexicon> = LazyLock::new(Lexicon::load);

pub(super) struct Lexicon {
    pub english_stop_words: HashSet<&'static str>,
    pub vietnamese_stop_words: HashSet<&'static str>,
    /// The Vietnamese stop words, by their spelling without diacritics.
    pub bare_stop_words: HashMap<String, &'static str>,
    /// By the phrase's terms, which Vietnamese phrases that differ only in diacritics share.
    pub glossary: HashMap<Vec<Term>, Vec<Phrase>>,
}

pub(super) struct Phrase {
    pub text: &'static str,
    /// A term to look up for each phrase of the same meaning.
    pub equivalents: Vec<Term>,
    pub vague: bool,
}

impl Lexicon {
    fn load() -> Self {
        let mut vocabulary = Vocabulary::default();
        let mut glossary: HashMap<_, Vec<Phrase>> = HashMap::new();
        for line in lines(GLOSSARY) {
            let (line, vague) = line.strip_prefix("~ ").map_or((line, false), |rest| (rest, true));
            let group: Vec<_> =
                line.split(", ").map(|text| (text, vocabulary.terms(text))).collect();
            let equivalents: Vec<Term> = group.iter().filter_map(|(_, terms)| key(terms)).collect();
            for (text, terms) in group {
                let phrase = Phrase { text, equivalents: equivalents.clone(), vague };
                glossary.entry(terms).or_default().push(phrase);
            }
        }
        let vietnamese: Vec<&str> = lines(VIETNAMESE_STOP_WORDS).flat_map(words).collect();
        Self {
            english_stop_words: lines(ENGLISH_STOP_WORDS).flat_map(words).collect(),
            bare_stop_words: vietnamese.iter().rev().map(|word| (fold(word), *word)).collect(),
            vietnamese_stop_words: vietnamese.into_iter().collect(),
            glossary,
        }
    }
}

/// Every Vietnamese phrase in the lists, as a guide to spelling.
pub(super) fn vietnamese_phrases() -> impl Iterator<Item = &'static str> {
    let phrases = lines(GLOSSARY).chain(lines(VIETNAMESE_STOP_WORDS)).flat_map(|l| l.split(", "));
    phrases.filter(|phrase| !phrase.is_ascii())
}

/// The index holds words and pairs, so a longer phrase goes by its last pair.
fn key(terms: &[Term]) -> Option<Term> {
    match terms {
        [.., first, second] => Some(first.then(*second)),
        _ => terms.first().copied(),
    }
}

fn lines(list: &'static str) -> impl Iterator<Item = &'static str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}
