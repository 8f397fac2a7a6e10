//! A question as the things that it asks about.

use frontdesk_core::language::{clip, fold, tidy, words};

use super::lexicon::{LEXICON, Phrase};
use crate::terms::Term;

/// Bounds the work of one search, and is within what every embedding model accepts.
const QUESTION_CHARS: usize = 2000;
/// The glossary's longest phrase.
const PHRASE_WORDS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Writing {
    English,
    Vietnamese,
    /// Vietnamese without diacritics.
    Bare,
}

pub(super) struct Question {
    pub text: String,
    pub writing: Writing,
    /// The term of every word, in order.
    pub terms: Vec<Term>,
    pub subjects: Vec<Subject>,
    /// The stop words, which only break ties.
    pub filler: Vec<Term>,
}

/// A word of the question, or a phrase that the glossary knows.
#[derive(PartialEq)]
pub(super) struct Subject {
    pub terms: Vec<Term>,
    /// Any of these in a passage means the same. The subject's own wording is among them.
    pub equivalents: Vec<Term>,
    /// Such as "policy", which does not say which.
    pub vague: bool,
}

impl Question {
    pub(super) fn new(text: &str) -> Self {
        let text = clip(&tidy(text), QUESTION_CHARS);
        let lower = text.to_lowercase();
        let words: Vec<&str> = words(&lower).collect();
        let terms: Vec<Term> = words.iter().map(|word| Term::of(word)).collect();
        let writing = Writing::of(&words, &terms);
        let (mut subjects, mut filler) = (Vec::new(), Vec::new());
        let mut at = 0;
        while at < words.len() {
            let longest = PHRASE_WORDS.min(words.len() - at);
            let known = (1..=longest)
                .rev()
                .find_map(|length| writing.look_up(&words[at..][..length], &terms[at..][..length]));
            let subject = known.unwrap_or_else(|| Subject {
                terms: vec![terms[at]],
                equivalents: vec![terms[at]],
                vague: false,
            });
            let length = subject.terms.len();
            if length == 1 && writing.is_stop_word(words[at]) {
                filler.push(terms[at]);
            } else if !subjects.contains(&subject) {
                subjects.push(subject);
            }
            at += length;
        }
        Self { text, writing, terms, subjects, filler }
    }

    /// The term of a heading that names just what is asked about.
    pub(super) fn as_title(&self) -> Term {
        let definite = self.subjects.iter().filter(|subject| !subject.vague);
        Term::title(&definite.flat_map(|subject| subject.terms.clone()).collect::<Vec<_>>())
    }
}

impl Writing {
    /// The stop words depend on it: "the" and "can" are also "thẻ" (card) and "cần" typed bare.
    fn of(words: &[&str], terms: &[Term]) -> Self {
        let count = |writing: Self| words.iter().filter(|word| writing.is_stop_word(word)).count();
        let english = count(Self::English);
        let accented = words.iter().filter(|word| fold(word) != **word).count();
        // One accent in a long question is a name, or a slip of the keyboard.
        if accented * 4 >= words.len() && accented + count(Self::Vietnamese) > english {
            return Self::Vietnamese;
        }
        let phrases = terms.windows(2).filter_map(|pair| LEXICON.glossary.get(pair));
        let vietnamese = phrases.filter(|all| all.iter().any(|p| !p.text.is_ascii())).count();
        if count(Self::Bare) + 2 * vietnamese > english.max(1) { Self::Bare } else { Self::English }
    }

    fn is_stop_word(self, word: &str) -> bool {
        match self {
            Self::English => LEXICON.english_stop_words.contains(word),
            Self::Vietnamese => LEXICON.vietnamese_stop_words.contains(word),
            Self::Bare => {
                LEXICON.bare_stop_words.contains_key(word) || Self::Vietnamese.is_stop_word(word)
            }
        }
    }

    fn look_up(self, words: &[&str], terms: &[Term]) -> Option<Subject> {
        // Most lone syllables are several different words, which only diacritics tell apart.
        let fits = |phrase: &&Phrase| match words {
            [word] if phrase.text.is_ascii() => word.is_ascii() || self == Self::English,
            [word] => *word == phrase.text || (self == Self::Bare && word.is_ascii()),
            _ => true,
        };
        let phrases = LEXICON.glossary.get(terms)?.iter().filter(fits);
        let vague = phrases.clone().next()?.vague;
        let mut equivalents: Vec<Term> = phrases.flat_map(|p| p.equivalents.clone()).collect();
        equivalents.sort_unstable();
        equivalents.dedup();
        Some(Subject { terms: terms.to_vec(), equivalents, vague })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_how_a_question_is_written() {
        for (text, writing) in [
            ("Can I do the training in May?", Writing::English),
            ("smoking ban", Writing::English),
            ("Is the café open during Tết?", Writing::English),
            ("Tôi làm mất thẻ", Writing::Vietnamese),
            ("toi can lam lai the gui xe", Writing::Bare),
            ("quen mat khau", Writing::Bare),
        ] {
            assert_eq!(Question::new(text).writing, writing, "{text}");
        }
    }
}
