//! Reads a PDF page by page. Headings are told by their size, and paragraphs by their spacing.

mod lines;
mod load;

use std::collections::{BTreeMap, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};

use pdf_extract::{Document, ObjectId, output_doc_page};

use self::lines::{Line, Lines};
use super::{Cause, text};
use crate::document::Outline;

/// A scan often has a page number or a scanner's name stamped on it as text.
const STAMP_LETTERS: usize = 25;

/// Returns a warning if some pages are left out.
pub(super) fn read(bytes: &[u8], outline: &mut Outline) -> Result<Option<String>, Cause> {
    let document = load::load(bytes)?;
    let mut pages = BTreeMap::new();
    let mut lost = Vec::new();
    for (number, id) in document.get_pages() {
        match page(&document, number, id) {
            Ok(lines) => drop(pages.insert(number, lines)),
            Err(Cause::Empty) => {}
            Err(cause) => lost.push((number, cause)),
        }
    }
    if pages.is_empty() {
        return Err(lost.into_iter().next().map_or(Cause::Empty, |(_, cause)| cause));
    }
    let body = body_size(pages.values().flatten());
    drop_running_lines(&mut pages, body);
    for (number, lines) in &pages {
        outline.page(*number);
        write(lines, body, outline);
    }
    let numbers: Vec<String> = lost.iter().map(|(number, _)| number.to_string()).collect();
    Ok(lost.first().map(|(_, cause)| format!("left out page {} ({cause})", numbers.join(", "))))
}

fn page(document: &Document, number: u32, id: ObjectId) -> Result<Vec<Line>, Cause> {
    let damaged = || Cause::corrupt("a page is damaged, or uses a font that cannot be read");
    let drawing = load::survey(document, id).ok_or_else(damaged)?;
    let mut output = Lines::default();
    // The extractor panics on whatever it does not expect, and the other pages may be sound.
    let outcome = catch_unwind(AssertUnwindSafe(|| output_doc_page(document, &mut output, number)));
    outcome.ok().and_then(Result::ok).ok_or_else(damaged)?;
    let lines = output.finish();
    let letters = lines.iter().flat_map(|line| line.text.chars()).filter(|c| c.is_alphabetic());
    match letters.count() {
        ..STAMP_LETTERS if drawing.has_images => Err(Cause::Scanned),
        0 if drawing.has_text && lines.is_empty() => Err(damaged()),
        0 => Err(Cause::Empty),
        _ => Ok(lines),
    }
}

/// Headers, footers and page numbers: what stands apart at the head or foot of most pages, and is
/// the same on each but for its digits.
fn drop_running_lines(pages: &mut BTreeMap<u32, Vec<Line>>, body: u8) {
    let shape = |line: &Line| line.text.replace(|c: char| c.is_ascii_digit(), "");
    let margins = |lines: &[Line]| -> Vec<(f64, String)> {
        let mut sorted: Vec<&Line> = lines.iter().collect();
        sorted.sort_by(|a, b| a.y.total_cmp(&b.y));
        let ends =
            [sorted.first_chunk().map(|[a, b]| (a, b)), sorted.last_chunk().map(|[b, a]| (a, b))];
        (ends.into_iter().flatten())
            .filter(|(end, next)| {
                end.size <= body && (end.y - next.y).abs() > f64::from(body) * 2.5
            })
            .map(|(end, _)| (end.y, shape(end)))
            .collect()
    };
    let mut seen: HashMap<String, usize> = HashMap::new();
    for (_, shape) in pages.values().flat_map(|lines| margins(lines)) {
        *seen.entry(shape).or_default() += 1;
    }
    let most = (pages.len() * 2 / 3).max(3);
    for lines in pages.values_mut() {
        for (y, _) in margins(lines).into_iter().filter(|(_, shape)| seen[shape] >= most) {
            lines.retain(|line| line.y != y);
        }
    }
}

/// The size that most of the text is set in.
fn body_size<'a>(lines: impl Iterator<Item = &'a Line>) -> u8 {
    let mut amounts = BTreeMap::new();
    lines.for_each(|line| *amounts.entry(line.size).or_insert(0) += line.text.len());
    amounts.into_iter().max_by_key(|(_, amount)| *amount).map_or(0, |(size, _)| size)
}

fn write(lines: &[Line], body: u8, outline: &mut Outline) {
    let is_large = |line: &Line| f64::from(line.size) > f64::from(body) * 1.12;
    let belongs = |line: &Line, next: &Line| {
        let close = (0.0..f64::from(line.size) * 1.7).contains(&(line.y - next.y));
        if is_large(line) || is_large(next) {
            close && line.size == next.size
        } else {
            close && text::runs_on(&line.text, &next.text)
        }
    };
    for block in lines.chunk_by(belongs) {
        let text = block.iter().fold(String::new(), join);
        // Dots that lead the eye across a price list or a table of contents.
        let text = text.replace(" . . .", "").replace("....", "");
        match block {
            [line] if line.text.contains(lines::CELL_GAP) => outline.row(&text),
            [line] | [line, _] if is_large(line) => outline.heading(u8::MAX - line.size, &text),
            _ => outline.paragraph(&text),
        }
    }
}

/// Joins a word that was hyphenated at the line's end.
fn join(text: String, next: &Line) -> String {
    match text.strip_suffix('-').filter(|stem| stem.ends_with(char::is_lowercase)) {
        Some(stem) if next.text.starts_with(char::is_lowercase) => format!("{stem}{}", next.text),
        _ => format!("{text} {}", next.text),
    }
}
