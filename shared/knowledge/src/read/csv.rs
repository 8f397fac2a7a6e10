//! Reads a spreadsheet of questions and answers, or failing that, a plain table.

use csv::ReaderBuilder;
use frontdesk_core::language::{fold, words};

use super::table::{Cell, Table};
use super::{Cause, html};
use crate::document::Outline;

/// Column names in English and Vietnamese, folded.
const QUESTION: &[&str] = &["q", "question", "questions", "faq", "cau hoi", "hoi"];
const ANSWER: &[&str] =
    &["a", "answer", "answers", "response", "reply", "cau tra loi", "tra loi", "dap", "giai dap"];
/// Follows the last line. It ends up inside a field only if a quote is never closed.
const END: &str = "\u{1}";

type Row = Vec<String>;

struct Columns {
    question: usize,
    answer: usize,
}

pub(super) fn read(text: &str, outline: &mut Outline) -> Result<(), Cause> {
    let mut rows = rows(text)?;
    // Help centres export their articles with the markup in.
    for cell in rows.iter_mut().flatten().filter(|cell| cell.contains("</") || cell.contains("<br"))
    {
        *cell = html::plain(cell);
    }
    let header = rows.iter().enumerate().find_map(|(n, row)| Some((n, named_columns(row)?)));
    if let Some((n, columns)) = header {
        answers(&rows[n + 1..], &rows[n], &columns, outline);
        return Ok(());
    }
    let width = usual_width(&rows).1;
    let top = rows.iter().position(|row| filled(row) >= width.min(2)).unwrap_or(0);
    let rows = &rows[top..];
    let asks = |row: &Row| row.first().is_some_and(|cell| cell.ends_with('?'));
    if width == 2 && rows.iter().filter(|row| asks(row)).count() * 2 >= rows.len() {
        let header = usize::from(!rows.first().is_some_and(asks));
        answers(&rows[header..], &[], &Columns { question: 0, answer: 1 }, outline);
        return Ok(());
    }
    let mut table = Table::default();
    for (n, row) in rows.iter().enumerate() {
        table.push(row.iter().map(|text| Cell { header: n == 0, ..Cell::plain(text) }));
    }
    table.lines().iter().for_each(|line| outline.row(line));
    Ok(())
}

/// The question heads its answer. Other columns follow under their names.
fn answers(rows: &[Row], header: &[String], columns: &Columns, outline: &mut Outline) {
    for row in rows.iter().filter(|row| named_columns(row).is_none()) {
        let cell = |column: usize| row.get(column).map_or("", String::as_str);
        if cell(columns.answer).is_empty() {
            continue;
        }
        outline.heading(1, cell(columns.question));
        // Cells past the header are the rest of an answer whose commas were not quoted.
        let overflow = row.iter().skip(header.len().max(2)).filter(|cell| !cell.is_empty());
        let answer = overflow.fold(cell(columns.answer).to_owned(), |all, more| all + ", " + more);
        answer.lines().for_each(|line| outline.row(line));
        for (column, (name, value)) in header.iter().zip(row).enumerate() {
            let extra = column != columns.question && column != columns.answer;
            if extra && !name.is_empty() && !value.is_empty() {
                outline.row(&format!("{name}: {value}"));
            }
        }
    }
}

fn named_columns(row: &Row) -> Option<Columns> {
    let find = |names: &[&str]| {
        row.iter().position(|cell| {
            cell.len() < 40
                && names.contains(&words(&fold(cell)).collect::<Vec<_>>().join(" ").as_str())
        })
    };
    Some(Columns { question: find(QUESTION)?, answer: find(ANSWER)? })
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
        (rows.iter().take(20).any(|row| named_columns(row).is_some()), count, width)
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
    let rows = records.map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect());
    rows.filter(|row| filled(row) > 0).collect()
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

fn filled(row: &Row) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}
