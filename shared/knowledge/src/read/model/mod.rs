//! The document that every reader produces. A reader says what a file shows. What becomes of struck
//! text, notes, symbols, links and tables is decided here, once for all formats.

mod header;
mod notes;
mod numbering;
mod symbols;
mod table;
mod text;

pub(super) use self::header::is_value;
pub(super) use self::numbering::{Numerals, is_list_label};
pub(super) use self::symbols::SymbolFont;
pub(super) use self::table::{Cell, Table};
pub(super) use self::text::{Style, Text};
use crate::document::{Excerpt, Outline};

/// A file with a fault on every page does not fill the screen.
const WARNINGS: usize = 20;

#[derive(Debug)]
pub(super) enum Block {
    Heading(u8, Text),
    /// Closes all headings, as a new sheet or slide does.
    Break,
    Paragraph(Text),
    /// With its bullet or number as the document shows it: `-`, `7.1`, `(a)`.
    Item(String, Text),
    /// The text of the marks before it that have this key.
    Note(String, Text),
    Table(Table),
    Page(u32),
    /// Something here that the reader knows it could not read.
    Warning(String),
}

impl Block {
    /// All of the blocks on one line, as in a cell or a note. Notes and warnings move to `aside`.
    pub(super) fn flatten(blocks: Vec<Self>, aside: &mut Vec<Self>) -> Text {
        let mut all = Text::default();
        for block in blocks {
            match block {
                Self::Heading(_, text) | Self::Paragraph(text) => all.join(" ", text),
                Self::Item(label, text) => all.join(" ", text.labelled(&label)),
                Self::Table(table) => all.join(" ", table.into_line()),
                other => aside.push(other),
            }
        }
        all
    }

    fn texts(&mut self) -> Vec<&mut Text> {
        match self {
            Self::Heading(_, text) | Self::Paragraph(text) => vec![text],
            Self::Item(_, text) | Self::Note(_, text) => vec![text],
            Self::Table(table) => {
                table.rows.iter_mut().flatten().map(|cell| &mut cell.text).collect()
            }
            Self::Break | Self::Page(_) | Self::Warning(_) => Vec::new(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Content {
    pub excerpts: Vec<Excerpt>,
    /// What the file's owner should know although it was read.
    pub warnings: Vec<String>,
}

pub(super) fn write(mut blocks: Vec<Block>) -> Content {
    blocks.iter_mut().flat_map(Block::texts).for_each(Text::find_marks);
    let mut outline = Outline::default();
    let mut warnings = Vec::new();
    // The columns of a table that may go on after a page break.
    let (mut labels, mut at_page_top) = (Vec::new(), false);
    for mut block in notes::attach(blocks).fold(Vec::new(), with_whole_sentences) {
        let is_garbled = block.texts().iter().any(|text| text.is_garbled());
        let mut warning = is_garbled.then(|| "some characters cannot be read".to_owned());
        let above = std::mem::take(&mut labels);
        let was_at_top = std::mem::take(&mut at_page_top);
        match block {
            Block::Heading(level, text) => {
                outline.heading(level, &text.plain());
                // A heading is only a name, so its link or note is kept under it.
                if text.markup() != text.plain() {
                    outline.paragraph(&text.markup());
                }
            }
            Block::Paragraph(text) | Block::Note(_, text) => {
                text.markup().lines().for_each(|line| outline.paragraph(line));
            }
            Block::Item(label, text) => outline.paragraph(&text.labelled(&label).markup()),
            Block::Table(table) => {
                labels = table.write(if was_at_top { &above } else { &[] }, &mut outline);
            }
            Block::Break => outline.close_headings(0),
            Block::Page(number) => {
                outline.page(number);
                (labels, at_page_top) = (above, true);
            }
            Block::Warning(text) => {
                (warning, labels, at_page_top) = (Some(text), above, was_at_top)
            }
        }
        warnings.extend(warning.map(|warning| outline.place() + &warning));
        warnings.truncate(WARNINGS + 1);
        warnings.dedup();
    }
    if let Some(last) = warnings.get_mut(WARNINGS) {
        last.push_str(", and there may be more");
    }
    Content { excerpts: outline.finish(), warnings }
}

/// A sentence that a page break divides stays on the page where it starts.
fn with_whole_sentences(mut blocks: Vec<Block>, next: Block) -> Vec<Block> {
    match (&mut blocks[..], next) {
        ([.., Block::Paragraph(open), Block::Page(_)], Block::Paragraph(more))
            if is_unfinished(&open.plain(), &more.plain()) =>
        {
            open.continue_with(more);
        }
        (_, next) => blocks.push(next),
    }
    blocks
}

/// Whether a line breaks off, and the next takes its sentence up.
pub(super) fn is_unfinished(line: &str, next: &str) -> bool {
    line.split(' ').count() > 3
        && !line.ends_with(['.', '?', '!', ':'])
        && !line.contains('|')
        && !next.starts_with(char::is_uppercase)
        && !next.split(' ').next().is_some_and(is_list_label)
}
