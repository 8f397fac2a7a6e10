//! Reads the details of a request out of a message: times, people, rooms, contacts and subjects.

mod choice;
mod clock;
mod contact;
mod date;
mod length;
mod party;
mod slot;
mod subject;
#[cfg(test)]
mod tests;
mod when;
mod zone;

use std::ops::Range;

pub(crate) use choice::{answer, position};
pub(crate) use contact::Contact;
pub(crate) use slot::{Missing, Slot};
pub(crate) use subject::{sentence_case, title};
pub(crate) use when::{Bare, When};

use crate::text::{Cue, Kind, Text};

/// A message that is being read. Each reader takes its tokens, so that the "4" of "4 people" is
/// not also a time, and what no reader took is the subject.
pub(crate) struct Reader<'a> {
    pub text: &'a Text,
    taken: Vec<bool>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a Text) -> Self {
        Self { text, taken: vec![false; text.len()] }
    }

    pub(crate) fn take(&mut self, tokens: Range<usize>) {
        self.taken.iter_mut().take(tokens.end).skip(tokens.start).for_each(|taken| *taken = true);
    }

    pub(crate) fn is_free(&self, i: usize) -> bool {
        self.taken.get(i) == Some(&false)
    }
}

/// The value of a token of digits.
fn digits(text: &Text, i: usize) -> Option<i32> {
    (text.is(i, Kind::Number) && text.word(i).len() <= 4).then(|| text.word(i).parse().ok())?
}

/// A number in digits or in words, and where it ends.
fn number(text: &Text, i: usize) -> Option<(i32, usize)> {
    let spelled = || text.at(i, Cue::Number).map(|hit| (hit.value.into(), hit.end));
    digits(text, i).map(|value| (value, i + 1)).or_else(spelled)
}

/// The digits after one of `signs`, when no space comes on either side of it.
fn joined(text: &Text, i: usize, signs: &[&str]) -> Option<i32> {
    let tight = signs.contains(&text.word(i)) && text.is_glued(i) && text.is_glued(i + 1);
    digits(text, i + 1).filter(|_| tight)
}
