//! Secrets that the writer names as such: "my password is …", "otp 482913", `DB_PASSWORD=…`.

use std::ops::Range;
use std::sync::LazyLock;

use serde::Deserialize;

use super::shapes::is_varied;
use super::{Word, words};
use crate::contact::Email;
use crate::language::fold;

/// How many words may stand between a name and its secret.
const REACH: usize = 9;
const LONGEST_VALUE: usize = 1_000;

/// Phrases with commas between them.
#[derive(Deserialize)]
#[serde(from = "String")]
struct List(Vec<Vec<String>>);

impl From<String> for List {
    fn from(list: String) -> Self {
        Self(list.split(',').map(|it| it.split_whitespace().map(fold).collect()).collect())
    }
}

impl List {
    /// The length of the longest phrase that these folded words start with.
    fn leading(&self, words: &[String]) -> Option<usize> {
        self.0.iter().filter(|phrase| words.starts_with(phrase)).map(Vec::len).max()
    }

    fn has(&self, word: &str) -> bool {
        self.0.iter().any(|phrase| *phrase == [word])
    }
}

/// `assets/secrets.toml` explains them.
#[derive(Deserialize)]
struct Lists {
    password: List,
    short_password: List,
    code: List,
    any_code: List,
    key: List,
    login: List,
    is: List,
    set: List,
    typed: List,
    of: List,
    whose: List,
    other: List,
    then: List,
    units: List,
    products: List,
    states: List,
}

#[expect(clippy::expect_used, reason = "the file is part of the build, and the tests read it")]
static LISTS: LazyLock<Lists> = LazyLock::new(|| {
    toml::from_str(include_str!("../../assets/secrets.toml")).expect("secrets.toml is valid")
});

#[derive(Clone, Copy, PartialEq)]
enum Name {
    Password,
    ShortPassword,
    Code,
    AnyCode,
    Key,
    Login,
}

/// What ties a word to the name before it.
#[derive(Clone, Copy)]
enum Lead {
    /// "My password is …"
    Stated,
    /// "New password …"
    Next,
    /// "The password fails, I tried …"
    Mentioned,
    None,
}

struct Text<'a> {
    words: Vec<Word<'a>>,
    folded: Vec<String>,
}

pub(super) fn find(text: &str) -> Vec<Range<usize>> {
    let (lists, words) = (&*LISTS, words(text));
    let text_of = |word: &Word<'_>| fold(word.text.trim_end_matches(['!', '=']));
    let read = Text { folded: words.iter().map(text_of).collect(), words };
    let names = [
        (Name::Login, &lists.login),
        (Name::AnyCode, &lists.any_code),
        (Name::Key, &lists.key),
        (Name::Code, &lists.code),
        (Name::ShortPassword, &lists.short_password),
        (Name::Password, &lists.password),
    ];
    let mut found = assignments(text);
    for at in 0..read.words.len() {
        let here = names
            .iter()
            .filter_map(|(name, list)| Some((*name, list.leading(&read.folded[at..])?)));
        if let Some((name, length)) = here.max_by_key(|(_, length)| *length) {
            found
                .extend(read.after(name, at, at + length).into_iter().chain(read.before(name, at)));
        }
    }
    found
}

/// `pwd=…` and `"token":"…"`, where no space parts the name from the value.
fn assignments(text: &str) -> Vec<Range<usize>> {
    let lists = &*LISTS;
    let value_at = |(at, sign): (usize, &str)| {
        let left = text[..at].trim_end_matches(['"', '\'']);
        let name = fold(left.rsplit(|c: char| !c.is_alphanumeric()).next()?);
        let end = text.floor_char_boundary(at + LONGEST_VALUE);
        let rest = &text[at + sign.len()..end];
        let is_quoted = |rest: &str| rest.starts_with(['"', '\'']);
        let rest = if is_quoted(rest.trim_start_matches(' ')) {
            rest.trim_start_matches(' ')
        } else {
            rest
        };
        let (start, mut value) = (end - rest.len() + usize::from(is_quoted(rest)), rest);
        value = match rest.chars().next().filter(|_| is_quoted(rest)) {
            Some(quote) => value[1..].split([quote, '\n']).next()?,
            None => value
                .split(|c: char| c.is_whitespace() || c == ';')
                .next()?
                .trim_end_matches([',', '.', '"', '\'']),
        };
        if let Some((first, _)) = value.split_once('&').filter(|(_, more)| more.contains('=')) {
            value = first;
        }
        let shortest = match () {
            () if lists.password.has(&name) || lists.short_password.has(&name) => 3,
            () if name.ends_with("password") || name == "khau" => 3,
            () if lists.code.has(&name) && value.starts_with(char::is_numeric) => 3,
            () if lists.key.has(&name) && value.contains(char::is_numeric) => 12,
            () => return None,
        };
        let is_secret =
            value.len() >= shortest && !lists.states.has(&fold(value)) && !is_address(value);
        is_secret.then_some(start..start + value.len())
    };
    text.match_indices([':', '=']).filter_map(value_at).collect()
}

fn is_address(word: &str) -> bool {
    word.contains("//")
        || word.starts_with("www.")
        || word.parse::<Email>().is_ok_and(|it| {
            it.domain().rsplit('.').next().is_some_and(|end| end.chars().all(char::is_alphabetic))
        })
}

impl Text<'_> {
    fn word(&self, at: usize) -> &str {
        self.folded.get(at).map_or("", String::as_str)
    }

    fn ends_clause(&self, at: usize) -> bool {
        at + 1 >= self.words.len() || self.words[at].after.contains([',', '.', ';', '?', '\n', ')'])
    }

    /// The secrets that follow a name which stands at `first..end`.
    fn after(&self, name: Name, first: usize, end: usize) -> Vec<Range<usize>> {
        let (lists, mut found) = (&*LISTS, Vec::new());
        let is_ambiguous = matches!(name, Name::AnyCode | Name::ShortPassword);
        if is_ambiguous && first > 0 && lists.other.has(self.word(first - 1)) {
            return found;
        }
        let sets = self.folded[first.saturating_sub(3)..first].iter().any(|it| lists.set.has(it));
        // `free` counts down the words that may be anything, as in "for the payroll system".
        let (mut is_near, mut free) = (true, 0);
        for at in end..self.words.len().min(end + REACH) {
            let (word, last) = (self.word(at), self.word(at - 1));
            let has_colon = self.words[at - 1].after.contains([':', '>'])
                || self.words[at - 1].text.ends_with('=')
                || last.ends_with("'s");
            let is_told = has_colon || (sets && last == "to") || (at > end && lists.is.has(last));
            // "My pass is blue" may be about a badge.
            let is_plain = name == Name::Password
                || has_colon
                || last == "la"
                || first == 0
                || self.ends_clause(first - 1);
            let lead = match () {
                () if is_near && is_told && is_plain => Lead::Stated,
                () if is_near && (is_told || free == 0 && !self.ends_clause(at - 1)) => Lead::Next,
                () if is_told || lists.typed.has(last) => Lead::Mentioned,
                () => Lead::None,
            };
            let secret = self.secret(name, first, lead, at);
            if secret.is_none()
                && name != Name::Login
                && lists.other.leading(&self.folded[at..]).is_some()
            {
                break;
            }
            match () {
                () if secret.is_some() => is_near = false,
                () if lists.of.has(word) => free = 3,
                () if lists.is.has(word) => free = 0,
                () if lists.whose.has(word) => {}
                () if free > 0 => free -= 1,
                () => is_near = false,
            }
            is_near &= !self.ends_clause(at) || self.words[at].after.contains(':');
            found.extend(secret);
        }
        found
    }

    /// The clearer the lead from the name at `first`, the less the word must look like a secret.
    fn secret(&self, name: Name, first: usize, lead: Lead, at: usize) -> Option<Range<usize>> {
        let Word { text, range, .. } = &self.words[at];
        let mixed = |surely| self.is_mixed(at, surely).then(|| range.clone());
        match (name, lead) {
            (Name::Password | Name::ShortPassword, Lead::Stated) => {
                self.phrase(at, first).or_else(|| self.number(at, 4..=20)).or(mixed(true))
            }
            (Name::Password | Name::ShortPassword, Lead::Next) => {
                self.number(at, 6..=20).or(mixed(false))
            }
            (Name::Password | Name::ShortPassword, Lead::Mentioned) => mixed(false),
            (Name::Password | Name::ShortPassword, Lead::None) => None,
            (Name::Code, Lead::Stated | Lead::Next) => self.number(at, 3..=10).or(mixed(false)),
            (Name::Code, Lead::Mentioned) => self.number(at, 4..=8),
            (Name::Code, Lead::None) => self.number(at, 6..=8),
            (Name::AnyCode, _) => self.number(at, 6..=6),
            (Name::Key, _) => mixed(true).filter(|it| it.len() >= 16),
            (Name::Login, _) => {
                let last = self.word(at - 1);
                let is_second =
                    last == "/" || (last == "with" && is_varied(text) && mixed(false).is_some());
                let second =
                    text.rsplit_once(['/', ':']).map(|it| it.1).or(is_second.then_some(text))?;
                let is_secret = second.len() >= 6 && is_mixed(second) && !is_address(text);
                is_secret.then(|| range.end - second.len()..range.end)
            }
        }
    }

    /// "… is my password", "… is your verification code".
    fn before(&self, name: Name, first: usize) -> Option<Range<usize>> {
        let link = (first.saturating_sub(5)..first)
            .rfind(|at| LISTS.is.has(self.word(*at)) || self.word(*at) == "as")?;
        let at = link.checked_sub(1).filter(|at| !(*at..first).any(|it| self.ends_clause(it)))?;
        let is_near = self.folded[link + 1..first].iter().all(|it| LISTS.whose.has(it));
        match name {
            Name::Password | Name::ShortPassword if is_near && self.is_mixed(at, false) => {
                Some(self.words[at].range.clone())
            }
            Name::Code => self.number(at, 6..=8),
            _ => None,
        }
    }

    /// Digits, which may be typed in two groups.
    fn number(&self, at: usize, lengths: std::ops::RangeInclusive<usize>) -> Option<Range<usize>> {
        let is_digits = |at: usize| {
            let word = self.word(at).trim_start_matches("g-").trim_end_matches('#');
            !word.is_empty()
                && word.split('-').all(|it| it.len() >= 3 && it.bytes().all(|c| c.is_ascii_digit()))
        };
        let is_pair = self.word(at).len() <= 4 && !self.ends_clause(at) && is_digits(at + 1);
        let last = at + usize::from(is_pair);
        let digits = self.folded[at..=last].concat().bytes().filter(u8::is_ascii_digit).count();
        let is_amount = !self.ends_clause(last) && LISTS.units.has(self.word(last + 1));
        let is_part = at > 0 && is_digits(at - 1) || !self.ends_clause(last) && is_digits(last + 1);
        (is_digits(at) && lengths.contains(&digits) && !is_amount && !is_part)
            .then(|| self.words[at].range.start..self.words[last].range.end)
    }

    /// Unless it is `surely` a secret, a tag such as LL-0423 is taken for one of those.
    fn is_mixed(&self, at: usize, surely: bool) -> bool {
        let (word, folded) = (self.words[at].text, self.word(at));
        let is_record =
            ["ticket-", "booking-", "0x", "aadsts"].iter().any(|it| folded.starts_with(it));
        let is_tag = word
            .split_once('-')
            .is_some_and(|(first, _)| first.len() <= 6 && !word.contains(char::is_lowercase));
        let is_amount = LISTS
            .units
            .has(folded.trim_start_matches(|c: char| c.is_numeric() || "-.:+".contains(c)));
        word.len() >= if surely { 4 } else { 6 }
            && is_mixed(word)
            && !(is_record || is_amount || is_address(word) || LISTS.products.has(folded))
            && (surely || !is_tag)
    }

    /// What is quoted, or else a last word that says nothing about the state of a password.
    fn phrase(&self, at: usize, name: usize) -> Option<Range<usize>> {
        let is_state = |at: usize| {
            let endings = ["ed", "ing", "able", "ible", "less", "n't"];
            LISTS.states.has(self.word(at))
                || endings.iter().any(|it| self.word(at).ends_with(it))
                || !self.words[at].text.is_ascii()
        };
        let is_quote = |c: char| "\"'`“”‘’".contains(c);
        let near = at..self.words.len().min(at + REACH);
        let last = match self.words[at].before.contains(is_quote) {
            true => near.into_iter().find(|it| self.words[*it].after.contains(is_quote))?,
            false => {
                let is_last =
                    |it: &usize| self.ends_clause(*it) || LISTS.then.has(self.word(it + 1));
                let is_long = self.word(name) == "passphrase";
                near.take(if is_long { REACH } else { 1 }).find(is_last)?
            }
        };
        let (first, word) = (&self.words[at], self.word(at));
        let is_word = word.len() >= 4 && word.chars().all(|c| c.is_alphabetic() || c == '-');
        // An error message is quoted too, but says nothing else.
        let is_secret = (is_word || last > at)
            && !(at..=last).all(|it| {
                is_state(it) || LISTS.whose.has(self.word(it)) || LISTS.password.has(self.word(it))
            });
        is_secret.then(|| first.range.start..self.words[last].range.end)
    }
}

/// Letters, with a digit or a sign that no word has.
fn is_mixed(word: &str) -> bool {
    let inner = word.trim_end_matches('!');
    inner.contains(char::is_alphabetic)
        && inner.contains(|c: char| c.is_numeric() || "!@#$%^&*_+".contains(c))
}
