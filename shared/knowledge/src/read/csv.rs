//! Splits a CSV file into a sheet, whatever its delimiter.

use csv::ReaderBuilder;

use super::model::{Block, Cell, Text};
use super::{Cause, html, sheet};

/// Follows the last line. It ends up inside a field only if a quote is never closed.
const END: &str = "\u{1}";

type Row = Vec<String>;

pub(super) fn read(text: &str) -> Result<Vec<Block>, Cause> {
    let cells = |row: &Row| row.iter().map(|text| cell(text)).collect();
    Ok(sheet::read(rows(text)?.iter().map(cells).collect::<Result<_, _>>()?))
}

/// Help centres export their articles with the markup in.
fn cell(text: &str) -> Result<Cell, Cause> {
    if !text.contains("</") && !text.contains("<br") {
        return Ok(Text::from(text).into());
    }
    let mut lines = Text::default();
    for block in html::read(text, None)? {
        lines.join("\n", Block::flatten(vec![block], &mut Vec::new()));
    }
    Ok(lines.into())
}

/// Splits by the delimiter that shows a known header, or else gives the most regular table.
fn rows(text: &str) -> Result<Vec<Row>, Cause> {
    let (delimiters, text): (&[u8], _) = match text.split_once('\n') {
        Some((hint, rest)) if hint.len() == 5 && hint.starts_with("sep=") => {
            (&hint.as_bytes()[4..], rest)
        }
        _ => (b",|;\t", text),
    };
    let text = format!("{text}\n{END}");
    let readings = delimiters.iter().map(|delimiter| split(&text, *delimiter));
    let best = readings.max_by_key(|rows| {
        let (count, width) = usual_width(rows);
        (rows.iter().take(20).any(|row| sheet::names_questions(row)), count, width)
    });
    let mut rows = best.unwrap_or_default();
    if rows.pop().is_some_and(|last| last != [END]) {
        let row = rows.len() + 1;
        return Err(Cause::Corrupt(format!("a quote in row {row} is never closed")));
    }
    Ok(rows)
}

fn split(text: &str, delimiter: u8) -> Vec<Row> {
    let text = unpad_quotes(text, char::from(delimiter));
    let mut reader = ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true);
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    records.map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect()).collect()
}

/// People type a space after the delimiter, which would hide a field's opening quote.
fn unpad_quotes(text: &str, delimiter: char) -> String {
    let mut kept = String::with_capacity(text.len());
    let (mut quoted, mut at_start) = (false, true);
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            ' ' if at_start => continue,
            '"' if quoted && chars.next_if_eq(&'"').is_some() => kept.push('"'),
            '"' => quoted = at_start,
            _ => {}
        }
        at_start = !quoted && (c == delimiter || c == '\n');
        kept.push(c);
    }
    kept
}

/// How many rows have the commonest width of two or more, and that width.
fn usual_width(rows: &[Row]) -> (usize, usize) {
    let mut widths: Vec<usize> = rows.iter().map(Vec::len).filter(|width| *width > 1).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max().unwrap_or((0, 1))
}
