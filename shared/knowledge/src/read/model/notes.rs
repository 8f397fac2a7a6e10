//! Moves each footnote or endnote to the sentence that refers to it, since they are quoted together.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use frontdesk_core::language::one_line;

use super::text::{Run, Text};
use super::{Block, Cell};

/// A longer note follows as a paragraph, as does one whose copies would exceed `COPIED_CHARS`.
const NOTE_CHARS: usize = 600;
const COPIED_CHARS: usize = 20_000;

/// Marks that wait for their note.
struct Waiting {
    note: Rc<OnceCell<String>>,
    shown: String,
    /// The block that holds the first of them, and how many headings stand before it.
    block: usize,
    section: usize,
}

pub(super) fn attach(blocks: Vec<Block>) -> impl Iterator<Item = Block> {
    let mut waiting: HashMap<String, Waiting> = HashMap::new();
    let (mut kept, mut section): (Vec<Vec<Block>>, _) = (Vec::new(), 0);
    let mut blocks = blocks.into_iter().flat_map(with_note_rows_apart).peekable();
    while let Some(mut block) = blocks.next() {
        section += usize::from(matches!(block, Block::Heading(..)));
        let is_at_foot = match blocks.peek() {
            Some(Block::Paragraph(next)) => as_note(next).is_some(),
            Some(Block::Break | Block::Page(_)) | None => true,
            Some(_) => false,
        };
        let note = match &block {
            Block::Note(key, text) => Some((key.clone(), without_mark(text))),
            // "1 January is a holiday." under another heading is no note.
            Block::Paragraph(text) => as_note(text).filter(|(key, _)| {
                let is_near = waiting.get(key).is_some_and(|marks| marks.section == section);
                opening_mark(text).is_some() || is_near || is_at_foot
            }),
            _ => None,
        };
        if let Some((marks, text)) =
            note.and_then(|(key, text)| Some((waiting.remove(&key)?, text)))
        {
            let written = one_line(&text.markup());
            let length = written.chars().count();
            if text.is_garbled()
                || length > NOTE_CHARS
                || length * Rc::strong_count(&marks.note) > COPIED_CHARS
            {
                kept[marks.block].push(Block::Item(marks.shown, text));
            } else if length > 0 {
                marks.note.get_or_init(|| written);
            }
            continue;
        }
        for run in block.texts().into_iter().flat_map(|text| &mut text.runs) {
            if let Run::Mark(mark) = run {
                let (shown, block) = (mark.shown.clone(), kept.len());
                let new = Waiting { note: Rc::default(), shown, block, section };
                mark.note = Rc::clone(&waiting.entry(mark.key.clone()).or_insert(new).note);
            }
        }
        kept.push(vec![block]);
    }
    kept.into_iter().flatten()
}

/// A table's notes are often typed in rows of their own.
fn with_note_rows_apart(block: Block) -> Vec<Block> {
    let Block::Table(mut table) = block else { return vec![block] };
    let is_note = |row: &mut Vec<Cell>| {
        let mut filled = row.iter().map(|cell| &cell.text).filter(|text| !text.is_blank());
        filled.next().is_some_and(|text| opening_mark(text).is_some()) && filled.next().is_none()
    };
    let notes: Vec<Cell> = table.rows.extract_if(.., is_note).flatten().collect();
    let notes = notes.into_iter().filter(|cell| !cell.text.is_blank());
    std::iter::once(Block::Table(table)).chain(notes.map(|it| Block::Paragraph(it.text))).collect()
}

/// The mark and text of a paragraph that is written like a note: "¹Keep it." or "1 Keep it."
fn as_note(text: &Text) -> Option<(String, Text)> {
    if let Some((_, key)) = opening_mark(text) {
        return Some((key.to_owned(), without_mark(text)));
    }
    pattern!(TYPED = r"(?s)^\s*([0-9]{1,2})(\s+\p{Lu}.*|\p{Lu}\p{Ll}.*)");
    let (_, [key, rest]) = TYPED.captures(text.runs.first()?.words()?)?.extract();
    let mut note = text.clone();
    note.runs[0] = Run::Words(rest.to_owned());
    Some((key.to_owned(), note))
}

fn opening_mark(text: &Text) -> Option<(usize, &str)> {
    let is_space = |run: &Run| run.words().is_some_and(|words| words.trim().is_empty());
    match text.runs.iter().enumerate().find(|(_, run)| !is_space(run))? {
        (at, Run::Mark(mark)) => Some((at, &mark.key)),
        _ => None,
    }
}

fn without_mark(text: &Text) -> Text {
    let mut note = text.clone();
    note.runs.drain(..opening_mark(text).map_or(0, |(at, _)| at + 1));
    note
}
