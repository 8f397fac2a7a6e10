//! A paragraph or a cell, as runs of words, links and the marks of notes.

use std::cell::OnceCell;
use std::rc::Rc;

use frontdesk_core::language::one_line;

use super::SymbolFont;

/// A longer address would not fit in a passage.
const ADDRESS_CHARS: usize = 700;
const RAISED_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::read) struct Style {
    /// A rule that no longer holds, which is left out.
    pub struck: bool,
    pub raised: bool,
    pub bold: bool,
    pub link: Option<Rc<str>>,
    pub font: Option<SymbolFont>,
}

#[derive(Debug, Clone)]
pub(super) enum Run {
    Words(String),
    Link(String, Rc<str>),
    Raised(String),
    Mark(Mark),
}

#[derive(Debug, Clone)]
pub(super) struct Mark {
    pub key: String,
    /// What stands in the text if no note is found.
    pub shown: String,
    pub note: Rc<OnceCell<String>>,
}

#[derive(Debug, Clone, Default)]
pub(in crate::read) struct Text {
    pub(super) runs: Vec<Run>,
    /// Some of it is not bold.
    is_light: bool,
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        let mut text = Self::default();
        text.push(words, &Style::default());
        text
    }
}

impl Text {
    pub(in crate::read) fn push(&mut self, words: &str, style: &Style) {
        if style.struck {
            // The words on each side stay apart if they were.
            if words.starts_with(char::is_whitespace) || words.ends_with(char::is_whitespace) {
                self.add(Run::Words(" ".into()));
            }
            return;
        }
        self.is_light |= !style.bold && words.contains(char::is_alphanumeric);
        let words = words.chars().map(|c| SymbolFont::read(style.font, c)).collect();
        self.add(match style.link.clone().filter(|address| is_public(address)) {
            _ if style.raised => Run::Raised(words),
            Some(address) => Run::Link(words, address),
            None => Run::Words(words),
        });
    }

    /// Refers to a later [`Block::Note`](super::Block::Note) with this key.
    pub(in crate::read) fn refer(&mut self, key: &str, mark: &str) {
        self.runs.push(Run::mark(key, format!(" [†{mark}]")));
    }

    /// Adds `more`, after the separator if both hold something.
    pub(in crate::read) fn join(&mut self, separator: &str, more: Self) {
        if !self.is_blank() && !more.is_blank() {
            self.add(match (self.runs.last(), more.runs.first()) {
                // One link, over the end of a line.
                (Some(Run::Link(_, address)), Some(Run::Link(_, same))) if address == same => {
                    Run::Link(separator.into(), Rc::clone(same))
                }
                _ => Run::Words(separator.into()),
            });
        }
        self.is_light |= more.is_light;
        more.runs.into_iter().for_each(|run| self.add(run));
    }

    /// An item that is struck out loses its number too.
    pub(in crate::read) fn labelled(mut self, label: &str) -> Self {
        if !self.is_blank() && !label.is_empty() {
            self.runs.insert(0, Run::Words(format!("{label} ")));
        }
        self
    }

    pub(in crate::read) fn raised(self) -> Self {
        Self { runs: vec![Run::Raised(self.plain())], ..self }
    }

    pub(in crate::read) fn emboldened(self) -> Self {
        Self { is_light: false, ..self }
    }

    /// Adds the next line of a paragraph or a cell, and mends a word that was hyphenated.
    pub(in crate::read) fn continue_with(&mut self, line: Self) {
        if let Some(Run::Words(words)) = self.runs.last_mut()
            && words.strip_suffix('-').is_some_and(|stem| stem.ends_with(char::is_lowercase))
            && line.plain().starts_with(char::is_lowercase)
        {
            words.pop();
            return self.join("", line);
        }
        self.join(" ", line);
    }

    pub(in crate::read) fn is_blank(&self) -> bool {
        self.runs.iter().all(|run| run.words().is_some_and(|words| words.trim().is_empty()))
    }

    pub(in crate::read) fn is_bold(&self) -> bool {
        !self.is_light && !self.is_blank()
    }

    pub(in crate::read) fn starts_raised(&self) -> bool {
        matches!(self.runs.first(), Some(Run::Raised(_)))
    }

    pub(super) fn is_garbled(&self) -> bool {
        self.runs.iter().filter_map(Run::words).any(|words| words.contains('\u{fffd}'))
    }

    /// The words alone.
    pub(in crate::read) fn plain(&self) -> String {
        self.runs.iter().filter_map(Run::words).collect()
    }

    /// As a passage holds it.
    pub(super) fn markup(&self) -> String {
        let written = self.runs.iter().map(|run| match run {
            Run::Link(words, address) if !words.trim().is_empty() => {
                let name = one_line(&words.replace('[', "(").replace(']', ")"));
                let space = |is_there| if is_there { " " } else { "" };
                let before = space(words.starts_with(char::is_whitespace));
                let after = space(words.ends_with(char::is_whitespace));
                let address = address.trim().chars().map(|c| match c {
                    ' ' | '(' | ')' | '|' | '[' | ']' | '<' | '>' => format!("%{:02X}", c as u8),
                    _ => c.into(),
                });
                format!("{before}[{name}]({}){after}", address.collect::<String>())
            }
            Run::Words(words) | Run::Link(words, _) | Run::Raised(words) => words.clone(),
            Run::Mark(Mark { shown, note, .. }) => {
                note.get().map_or_else(|| shown.clone(), |note| format!(" [† {note}]"))
            }
        });
        written.collect()
    }

    /// Tells the marks of notes from other raised text, and finds those that were typed.
    pub(super) fn find_marks(&mut self) {
        pattern!(TYPED = r"[⁰¹²³⁴⁵⁶⁷⁸⁹]+|\[([0-9]{1,3})\]");
        // Dots that lead the eye across a price list, and would read as a decimal point.
        pattern!(LEADER = r" ?(?:\. ?){5,}");
        for run in std::mem::take(&mut self.runs) {
            match run {
                Run::Raised(raised) => self.lower(&raised),
                Run::Words(words) => {
                    let words = LEADER.replace_all(&words, " … ");
                    let mut rest = 0;
                    for typed in TYPED.captures_iter(&words) {
                        let whole = typed.get_match();
                        self.add(Run::Words(words[rest..whole.start()].into()));
                        rest = whole.end();
                        match typed.get(1) {
                            Some(key) => self.add(Run::mark(key.as_str(), whole.as_str().into())),
                            None => self.lower(whole.as_str()),
                        }
                    }
                    self.add(Run::Words(words[rest..].into()));
                }
                other => self.add(other),
            }
        }
    }

    /// Raised digits never join the number before them.
    fn lower(&mut self, raised: &str) {
        let digit =
            |c| RAISED_DIGITS.iter().position(|it| *it == c).map(|n| (b'0' + n as u8).into());
        let typed: String = raised.trim().chars().map(|c| digit(c).unwrap_or(c)).collect();
        let mark = typed.trim_matches(['[', ']', '(', ')']);
        let before = self.runs.last().and_then(Run::words).unwrap_or_default();
        let stem = before.trim_end_matches(char::is_alphabetic);
        let is_area = matches!(mark, "2" | "3")
            && ["m", "cm", "mm", "km", "ft"].contains(&&before[stem.len()..]);
        let is_power = ["×10", "× 10", "x10", "x 10"].iter().any(|end| before.ends_with(end));
        if is_area || is_power {
            let raise = |c: char| c.to_digit(10).map_or('⁻', |n| RAISED_DIGITS[n as usize]);
            self.add(Run::Words(mark.chars().map(raise).collect()));
        } else if mark.contains(|c: char| c.is_ascii_digit())
            || (mark.len() == 1 && mark.contains(char::is_alphabetic))
            || (!mark.is_empty() && mark.chars().all(|c| "ivx".contains(c)))
        {
            let numbers: Vec<&str> = mark.split(',').map(str::trim).collect();
            let are_several = numbers.iter().all(|it| it.len() <= 2 && it.parse::<u8>().is_ok());
            for mark in if are_several { numbers } else { vec![mark] } {
                self.refer(mark, mark);
            }
            self.add(Run::Words(raised[raised.trim_end().len()..].into()));
        } else {
            // The ending of "1st", or a sign such as ® or *.
            self.add(Run::Words(raised.into()));
        }
    }

    fn add(&mut self, run: Run) {
        match (self.runs.last_mut(), run) {
            (_, run) if run.words() == Some("") => {}
            (Some(Run::Words(open)), Run::Words(more))
            | (Some(Run::Raised(open)), Run::Raised(more)) => open.push_str(&more),
            (Some(Run::Link(open, address)), Run::Link(more, same)) if *address == same => {
                open.push_str(&more);
            }
            (_, run) => self.runs.push(run),
        }
    }
}

impl Run {
    fn mark(key: &str, shown: String) -> Self {
        Self::Mark(Mark { key: key.into(), shown, note: Rc::default() })
    }

    pub(super) fn words(&self) -> Option<&str> {
        match self {
            Self::Words(words) | Self::Link(words, _) | Self::Raised(words) => Some(words),
            Self::Mark(_) => None,
        }
    }
}

/// An address that means something outside its file, and that is safe to follow.
fn is_public(address: &str) -> bool {
    let scheme = address.trim().split_once(':').unwrap_or_default().0.to_ascii_lowercase();
    matches!(&*scheme, "http" | "https" | "mailto")
        && address.len() <= ADDRESS_CHARS
        && !address.trim().contains(char::is_control)
}
