//! What an answer to a confirmation means. Code reads it only if it knows every word of the yes or
//! the no, so an unknown word never approves anything.

use std::sync::LazyLock;

use serde::Deserialize;

use super::cues::{CUES, leading, mentions_any, trailing};
use super::{tidy, words};

const CLAUSE_ENDS: [char; 6] = ['.', ',', ';', '!', '?', '\n'];
const LONGEST: usize = 400;
/// A longer message with no word of agreement is about something else.
const LONGEST_IDIOM: usize = 12;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Consent {
    Yes,
    /// And this question.
    YesAnd(String),
    No,
    /// A change, a condition, a question or another subject.
    Other,
    /// Only a language model could tell.
    Doubtful,
}

#[derive(Deserialize)]
pub(super) struct Words {
    pub(super) yes: Vec<String>,
    pub(super) polite_yes: Vec<String>,
    no: Vec<String>,
    cancel: Vec<String>,
    beside: Vec<String>,
    mended: Vec<String>,
    doubt: Vec<String>,
    change: Vec<String>,
    question: QuestionWords,
}

#[derive(Deserialize)]
struct QuestionWords {
    lead: Vec<String>,
    opening: Vec<String>,
    anywhere: Vec<String>,
    closing: Vec<String>,
    verbs: Vec<String>,
    suggests: Vec<String>,
}

#[expect(clippy::expect_used, reason = "the file is part of the build, and the tests read it")]
pub(super) static WORDS: LazyLock<Words> = LazyLock::new(|| {
    toml::from_str(include_str!("../../assets/consent.toml")).expect("consent.toml is valid")
});

/// What the words so far have said.
#[derive(Default, Clone, Copy)]
struct Heard {
    yes: bool,
    polite_yes: bool,
    no: bool,
    cancel: bool,
    /// Something that is no part of a refusal.
    more: bool,
}

impl Heard {
    fn agrees(self, cancelling: bool) -> bool {
        (self.yes || self.polite_yes) && !self.no && (cancelling || !self.cancel)
    }

    /// Takes in the words that it knows, up to a question. Gives back the rest.
    fn read<'a>(&mut self, mut rest: &'a [String]) -> &'a [String] {
        loop {
            let Words { yes, polite_yes, no, cancel, beside, question, doubt, .. } = &*WORDS;
            let lengths = [yes, polite_yes, no, cancel, &CUES.filler, beside];
            let lengths = lengths.map(|list| leading(rest, list));
            let longest = lengths.into_iter().max().unwrap_or(0);
            let is_doubtful = !self.yes && leading(rest, doubt) >= longest;
            if is_doubtful || leading(rest, &question.opening) >= longest {
                return rest;
            }
            let [yes, polite_yes, no, cancel, filler, beside] = lengths.map(|it| it == longest);
            self.yes |= yes;
            self.polite_yes |= polite_yes;
            self.no |= no;
            self.cancel |= cancel;
            self.more |= beside && !(filler || no);
            rest = &rest[longest..];
        }
    }
}

/// `cancelling` says that the action in question cancels something, so "cancel" is not a no.
pub(crate) fn consent(message: &str, cancelling: bool) -> Consent {
    if message.len() > LONGEST {
        return Consent::Other;
    }
    let message = tidy(message)
        .replace(['👍', '👌', '✅', '✔', '🆗'], " yes ")
        .replace(['👎', '❌', '✖', '🚫'], " no ")
        .replace(['🤔', '🙄', '😕', '🤨', '😒', '🤷'], " hmm ")
        .replace('？', "?");
    let clauses: Vec<&str> = message.split_inclusive(CLAUSE_ENDS).collect();
    let mut heard = Heard::default();
    for (at, clause) in clauses.iter().enumerate() {
        let (tokens, before) = (mended(clause), heard);
        let rest = heard.read(&tokens);
        let asks = clause.ends_with('?') || (before.agrees(cancelling) && is_question(&tokens));
        if rest.is_empty() && !asks {
            continue;
        }
        // "Có" and "được" also start a Vietnamese question, so its yes must stand apart.
        let is_apart = leading(rest, &WORDS.question.opening) > 0
            || tokens.first().is_some_and(|it| ["ok", "oke", "ừ", "vâng"].contains(&&**it));
        let yes_ends = match before.agrees(cancelling) {
            true => Some(0).filter(|_| !heard.no || asks),
            false => {
                Some(tokens.len() - rest.len()).filter(|_| is_apart && heard.agrees(cancelling))
            }
        };
        let question = yes_ends
            .and_then(|end| words(clause).nth(end))
            .map(|first| &message[first.as_ptr().addr() - message.as_ptr().addr()..]);
        return match question {
            Some(question) if only_asks(question) => Consent::YesAnd(question.trim().into()),
            _ => unread(&message, heard, clauses[at..].iter().any(|it| it.ends_with('?'))),
        };
    }
    let refuses = heard.no || (heard.cancel && !cancelling);
    match () {
        () if heard.agrees(cancelling) => Consent::Yes,
        () if refuses && !heard.yes && !heard.more => Consent::No,
        () => unread(&message, heard, false),
    }
}

/// Whether the message is a yes, or a no, and nothing more.
pub fn plain_answer(message: &str) -> Option<bool> {
    match consent(message, false) {
        Consent::Yes => Some(true),
        Consent::No => Some(false),
        _ => None,
    }
}

/// Whether a message that code cannot read is worth a model's look.
fn unread(message: &str, heard: Heard, asks: bool) -> Consent {
    let (tokens, agrees) = (mended(message), heard.yes || heard.polite_yes);
    let is_other = match asks {
        true => !agrees,
        false => mentions_any(&tokens, &WORDS.change) || (!agrees && tokens.len() > LONGEST_IDIOM),
    };
    if is_other || tokens.is_empty() || (heard.no && !heard.yes) {
        Consent::Other
    } else {
        Consent::Doubtful
    }
}

/// Whether each clause asks for information or is a courtesy, and one does ask.
fn only_asks(text: &str) -> bool {
    let QuestionWords { lead, suggests, verbs, opening, .. } = &WORDS.question;
    let mut asks = false;
    for clause in text.split_inclusive(CLAUSE_ENDS) {
        let tokens = mended(clause);
        let has_verb =
            |rest: &[String]| clause.ends_with('?') && rest.len() >= 3 && leading(rest, verbs) > 0;
        let mut rest = &tokens[..];
        while let Some(length @ 1..) = [lead, &CUES.filler]
            .map(|list| leading(rest, list))
            .into_iter()
            .max()
            .filter(|_| leading(rest, opening) == 0 && !has_verb(rest))
        {
            rest = &rest[length..];
        }
        let has_number = rest.iter().any(|it| it.contains(|c: char| c.is_numeric()));
        let asked = &rest[leading(rest, opening)..];
        let suggests = mentions_any(rest, suggests) || mentions_any(asked, &WORDS.change);
        if !rest.is_empty() && (has_number || suggests || !(has_verb(rest) || is_question(rest))) {
            return false;
        }
        asks |= !rest.is_empty();
    }
    asks
}

fn is_question(mut tokens: &[String]) -> bool {
    let QuestionWords { opening, anywhere, closing, .. } = &WORDS.question;
    let opens = leading(tokens, opening) > leading(tokens, &WORDS.yes);
    if tokens.len() >= 2 && mentions_any(tokens, anywhere) || tokens.len() >= 3 && opens {
        return true;
    }
    while let length @ 1.. = trailing(tokens, &CUES.filler) {
        tokens = &tokens[..tokens.len() - length];
    }
    tokens.len() >= 3 && trailing(tokens, closing) > 0 && mentions_any(tokens, &["có".into()])
}

/// In lower case, without stretched letters ("yesss") and slips ("confrim").
fn mended(text: &str) -> Vec<String> {
    let unstretched = |word: &str| {
        let mut letters: Vec<char> = word.chars().collect();
        letters.dedup();
        letters
    };
    let mend = |typed: String| {
        let Words { yes, no, beside, change, mended, question, .. } = &*WORDS;
        let known = [yes, no, beside, change, &CUES.filler, &question.suggests, &question.opening];
        let known = known.into_iter().flatten().flat_map(|phrase| phrase.split(' '));
        if known.clone().any(|word| word == typed) {
            return typed;
        }
        let plain = unstretched(&typed);
        let is_stretched = |word: &&str| word.len() < typed.len() && unstretched(word) == plain;
        // In a short word, any slip but a swap is too often another word.
        let is_slip = |word: &&str| {
            let is_swap = || strsim::hamming(word, &typed) == Ok(2);
            word.get(..1) == typed.get(..1)
                && strsim::osa_distance(word, &typed) == 1
                && (word.len() > 4 || is_swap())
        };
        let stretched = known.clone().find(is_stretched);
        let meant = stretched.or_else(|| mended.iter().map(String::as_str).find(is_slip));
        meant.map_or(typed.clone(), str::to_owned)
    };
    words(text).map(str::to_lowercase).map(mend).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(cancelling: bool, expected: &Consent, messages: &str) {
        for message in messages.split('|').map(str::trim) {
            assert_eq!(consent(message, cancelling), *expected, "{message}");
        }
    }

    #[test]
    fn hear_yes() {
        let messages = "yes | Yes, please! | OK 👍 | Yes, that works for me | yesss | confrim pls |
            looks good to me, go ahead | sure, no problem | That is exactly what I wanted. |
            đồng ý | dong y nhe | Dạ | dung roi | co\u{301} | được, cảm ơn bạn nhiều";
        check(false, &Consent::Yes, messages);
        check(true, &Consent::Yes, "yes, cancel it | ừ hủy đi");
    }

    #[test]
    fn hear_no() {
        let messages = "no | No thanks. | don’t do it | cancel | nooo | không | dạ không ạ | đừng";
        check(false, &Consent::No, messages);
        check(true, &Consent::No, "no, don't cancel");
    }

    #[test]
    fn part_a_yes_from_its_question() {
        for (message, question) in [
            ("Yes. How long will that take?", "How long will that take?"),
            ("ok who will look at it", "who will look at it"),
            ("vâng, phòng đó có máy chiếu không ạ", "phòng đó có máy chiếu không ạ"),
        ] {
            assert_eq!(consent(message, false), Consent::YesAnd(question.into()));
        }
    }

    #[test]
    fn a_change_or_a_condition_is_for_the_agent() {
        let messages =
            "no, make it 4pm | yes but Orchid | yes and also make it 90 minutes | ok 🤔 |
            sure, if it is free | how long will that take? | ừ nhưng đổi sang 4h | not right |";
        check(false, &Consent::Other, messages);
    }

    #[test]
    fn the_rest_is_doubtful() {
        let messages = "ok? | yes, what about 4pm? | yes Orchid | fire away | thanks | I'll do it |
            it works now | im good | được không | có phòng to hơn không | dung";
        check(false, &Consent::Doubtful, messages);
        check(true, &Consent::Doubtful, "cancel");
    }
}
