//! A document as passages that follow its headings.

use std::rc::Rc;

use frontdesk_core::language::{clip, one_line, spaces_outside_brackets, tidy};
use serde::{Deserialize, Serialize};

use crate::markup;

/// Short enough to quote as an answer, and long enough to hold a rule with its conditions.
const PASSAGE_CHARS: usize = 900;
/// A table row stays whole up to this length, with its header. Past it, the table is only a
/// page's layout.
const ROW_CHARS: usize = 3000;
const HEADING_CHARS: usize = 300;
pub(crate) const HEADING_SEPARATOR: &str = " > ";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Document {
    pub(crate) source: String,
    pub(crate) excerpts: Vec<Excerpt>,
}

impl Document {
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Plain text under one heading, with a paragraph on each line.
    pub fn from_text(source: impl Into<String>, heading: &str, text: &str) -> Self {
        let mut outline = Outline::default();
        outline.heading(1, heading);
        text.lines().for_each(|line| outline.paragraph(line));
        Self { source: source.into(), excerpts: outline.finish() }
    }
}

/// A passage before it is ranked.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Excerpt {
    pub heading: String,
    pub page: Option<u32>,
    /// A paragraph, list item or table row on each line, in [`markup`].
    pub text: String,
}

impl Excerpt {
    /// Where a reader finds the passage in its file.
    pub(crate) fn place(&self) -> String {
        match self.page {
            None => self.heading.clone(),
            Some(page) if self.heading.is_empty() => format!("page {page}"),
            Some(page) => format!("{}, page {page}", self.heading),
        }
    }
}

/// Takes a document's blocks in reading order, whatever its format, and cuts them into passages.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    headings: Vec<(u8, String)>,
    /// The last heading has nothing under it yet.
    bare: bool,
    page: Option<u32>,
    pieces: Vec<Piece>,
    excerpts: Vec<Excerpt>,
}

/// Text that is never divided between passages.
#[derive(Debug)]
struct Piece {
    text: String,
    place: Place,
}

#[derive(Debug)]
enum Place {
    NewLine,
    SameLine,
    /// Under this header, which each passage repeats.
    Row(Rc<str>),
}

impl Piece {
    /// With what sets it off from the piece before it in a passage.
    fn after(&self, previous: Option<&Place>) -> String {
        let text = &self.text;
        match (previous, &self.place) {
            (Some(Place::Row(above)), Place::Row(header)) if Rc::ptr_eq(above, header) => {
                format!("\n{text}")
            }
            (Some(_), Place::Row(header)) => format!("\n\n{header}\n{text}"),
            (None, Place::Row(header)) => format!("{header}\n{text}"),
            (None, _) => text.clone(),
            (Some(Place::Row(_)), _) => format!("\n\n{text}"),
            (Some(_), Place::NewLine) => format!("\n{text}"),
            (Some(_), Place::SameLine) => format!(" {text}"),
        }
    }
}

impl Outline {
    pub(crate) fn heading(&mut self, level: u8, text: &str) {
        let text = one_line(&tidy(text));
        if text.chars().count() > HEADING_CHARS {
            self.heading(level, &clip(&text, HEADING_CHARS));
            self.paragraph(&text);
        } else if !text.is_empty() {
            self.close_headings(level);
            self.headings.push((level, text));
            self.bare = true;
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Excerpt> {
        self.close_headings(0);
        self.excerpts
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        let text = one_line(&tidy(text));
        if !text.chars().any(char::is_alphanumeric) {
            return;
        }
        self.bare = false;
        if text.chars().count() <= PASSAGE_CHARS {
            self.pieces.push(Piece { text, place: Place::NewLine });
            return;
        }
        let parts = sentences(&text).flat_map(wrap).enumerate();
        self.pieces.extend(parts.map(|(n, part)| Piece {
            text: part.into(),
            place: if n == 0 { Place::NewLine } else { Place::SameLine },
        }));
    }

    pub(crate) fn close_headings(&mut self, level: u8) {
        // People write a notice as a heading with nothing under it, and it must still be found.
        if self.bare
            && let Some((_, notice)) = self.headings.pop_if(|(open, _)| *open >= level)
        {
            self.paragraph(&notice);
        }
        self.cut();
        self.headings.retain(|(open, _)| *open < level);
    }

    /// Divides the open section into passages of about equal length, so that none is a scrap.
    fn cut(&mut self) {
        let names: Vec<&str> = self.headings.iter().map(|(_, name)| name.as_str()).collect();
        let heading = names.join(HEADING_SEPARATOR);
        let total: usize = self.pieces.iter().map(|piece| piece.text.chars().count() + 1).sum();
        let share = total / total.div_ceil(PASSAGE_CHARS).max(1);
        let (mut length, mut previous) = (0, None);
        for piece in self.pieces.drain(..) {
            let added = piece.text.chars().count() + 1;
            match self.excerpts.last_mut() {
                Some(open) if (1..share).contains(&length) && length + added <= PASSAGE_CHARS => {
                    open.text.push_str(&piece.after(previous.as_ref()));
                    length += added;
                }
                _ => {
                    let (heading, text) = (heading.clone(), piece.after(None));
                    self.excerpts.push(Excerpt { heading, page: self.page, text });
                    length = added;
                }
            }
            previous = Some(piece.place);
        }
    }
}

#[cfg_attr(not(feature = "readers"), expect(dead_code, reason = "only files have these"))]
impl Outline {
    /// The cells are tidy already, and each row has as many as there are labels.
    pub(crate) fn table(&mut self, labels: &[String], rows: &[Vec<String>]) {
        let line = |cells: &[String]| {
            let cells: Vec<String> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
            format!("| {} |", cells.join(" | "))
        };
        let header: Rc<str> = format!("{}\n|{}", line(labels), "---|".repeat(labels.len())).into();
        let room = ROW_CHARS.saturating_sub(header.chars().count() + 1);
        for cells in rows {
            let text = line(cells);
            if text.chars().count() <= room {
                self.bare = false;
                self.pieces.push(Piece { text, place: Place::Row(Rc::clone(&header)) });
            } else {
                self.paragraph(&markup::labelled(labels, cells));
            }
        }
    }

    pub(crate) fn page(&mut self, number: u32) {
        self.cut();
        self.page = Some(number);
    }

    /// Where the next block will stand, for a warning.
    pub(crate) fn place(&self) -> String {
        match (self.page, self.headings.last()) {
            (Some(page), _) => format!("page {page}: "),
            (None, Some((_, heading))) => format!("under \"{heading}\": "),
            (None, None) => String::new(),
        }
    }
}

/// Each line's sentences. A stop ends one only before a capital, and not after a list's number,
/// an initial or a title such as "Dr.". A link or a note is neither divided nor cut off.
pub(crate) fn sentences(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| {
        let mut start = 0;
        let ends = spaces_outside_brackets(line).filter(|&at| {
            let word = line[..at].rsplit(' ').next().unwrap_or_default();
            let stem = word.trim_end_matches(['"', '”', ')', ']']).strip_suffix(['.', '?', '!']);
            stem.is_some_and(|stem| {
                let short = stem.len() <= 2 && !stem.starts_with(char::is_lowercase);
                !short && !stem.contains('.')
            }) && !line[at + 1..].starts_with(char::is_lowercase)
        });
        ends.chain([line.len()])
            .map(move |end| line[std::mem::replace(&mut start, end)..end].trim())
    })
}

/// Breaks a sentence that is longer than a passage, at spaces where it has any.
fn wrap(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = match rest.char_indices().nth(PASSAGE_CHARS) {
            Some((limit, _)) => rest[..limit].rfind(' ').unwrap_or(limit),
            None => rest.len(),
        };
        let (part, after) = rest.split_at(end);
        rest = after.trim_start();
        (!part.is_empty()).then_some(part)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn sentences_survive_numbers_and_titles() {
        let found: Vec<_> = sentences("1. Ask Dr. Lan, e.g. by mail. She replies.\nDone").collect();
        assert_eq!(found, ["1. Ask Dr. Lan, e.g. by mail.", "She replies.", "Done"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(32))]

        #[test]
        fn cutting_loses_nothing(text in "([a-zA-Zếđ]{1,12}(\\. | | | |\n)){1,400}x{0,2000}") {
            let excerpts = Document::from_text("a.txt", "", &text).excerpts;
            prop_assert!(excerpts.iter().all(|e| e.text.chars().count() <= PASSAGE_CHARS));
            let kept: String = excerpts.iter().flat_map(|e| e.text.split_whitespace()).collect();
            prop_assert_eq!(kept, text.split_whitespace().collect::<String>());
        }
    }
}
