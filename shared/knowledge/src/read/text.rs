//! Reads plain text: finds its headings, and joins lines that were wrapped.

use super::model::{Block, Cell, Table, Text, is_list_label};

const HEADING_CHARS: usize = 70;
const COLUMNS: usize = 50;

pub(super) fn read(text: &str) -> Vec<Block> {
    let mut read = Vec::new();
    // A tab at the start of a row is an empty cell.
    let lines: Vec<&str> =
        text.lines().map(|line| line.trim_end().trim_start_matches(' ')).collect();
    let blocks: Vec<&[&str]> = lines.split(|l| l.is_empty()).filter(|b| !b.is_empty()).collect();
    for (n, block) in blocks.iter().enumerate() {
        let body = match *block {
            [name, rule, body @ ..] if is_rule(rule) && cells(name).len() < 2 => {
                read.push(Block::Heading(
                    if rule.starts_with('=') { 1 } else { 2 },
                    (*name).into(),
                ));
                body
            }
            [name, body @ ..] if name.starts_with("# ") || name.starts_with("##") => {
                let level = name.bytes().take(6).take_while(|b| *b == b'#').count();
                read.push(Block::Heading(level as u8, name.trim_start_matches('#').into()));
                body
            }
            [name] if n + 1 < blocks.len() && is_heading(name) => {
                read.push(Block::Heading(if n == 0 { 1 } else { 2 }, (*name).into()));
                &[]
            }
            [name, body @ ..]
                if !body.is_empty()
                    && is_heading(name)
                    && *name == name.to_uppercase()
                    && cells(name).len() < 2 =>
            {
                read.push(Block::Heading(2, (*name).into()));
                body
            }
            body => body,
        };
        let in_table = |line: &str| cells(line).len() > 1 || is_rule(line);
        for part in
            body.chunk_by(|line, next| in_table(line) && in_table(next) || runs_on(line, next))
        {
            read.push(match part {
                [first, _, ..] if in_table(first) => Block::Table(table(part)),
                _ => Block::Paragraph(part.join(" ").as_str().into()),
            });
        }
    }
    read
}

/// The cells of a line, each with the column of text at which it starts.
fn cells(line: &str) -> Vec<(usize, &str)> {
    pattern!(SPACED = r"\S+(?: {1,2}\S+)*");
    let first = line.split_whitespace().next().unwrap_or_default();
    if line.contains('|') {
        let inner =
            line.strip_prefix('|').map_or(line, |rest| rest.strip_suffix('|').unwrap_or(rest));
        inner.split('|').enumerate().collect()
    } else if is_list_label(first) || !line.trim_start().contains('\t') && !line.contains("   ") {
        Vec::new()
    } else if line.contains('\t') {
        line.split('\t').enumerate().collect()
    } else {
        let (mut bytes, mut chars) = (0, 0);
        let found = SPACED.find_iter(line).map(|cell| {
            chars +=
                line[std::mem::replace(&mut bytes, cell.start())..cell.start()].chars().count();
            (chars, cell.as_str())
        });
        found.collect()
    }
}

fn table(lines: &[&str]) -> Table {
    let is_ruled = lines.get(1).is_some_and(|line| is_rule(line));
    let rows: Vec<_> = lines.iter().filter(|it| !is_rule(it)).map(|line| cells(line)).collect();
    let widest = rows.iter().rev().max_by_key(|row| row.len()).cloned().unwrap_or_default();
    let placed = rows.iter().enumerate().map(|(n, row)| {
        let mut cells: Vec<Cell> = Vec::new();
        for (start, text) in row {
            // Where spaces lay the table out, a short row's cells go by their place.
            let columns = if row.len() < widest.len() { widest.len().min(COLUMNS) } else { 0 };
            let column = (0..columns).min_by_key(|it| widest[*it].0.abs_diff(*start)).unwrap_or(0);
            cells.resize(cells.len().max(column), Text::default().into());
            cells.push(Cell { header: n == 0 && is_ruled, ..Text::from(*text).into() });
        }
        cells
    });
    Table { rows: placed.collect(), is_sheet: false }
}

fn is_rule(line: &str) -> bool {
    line.matches(['=', '-']).count() >= 3 && line.chars().all(|c| "=-+|: ".contains(c))
}

fn is_heading(line: &str) -> bool {
    line.chars().count() <= HEADING_CHARS
        && line.starts_with(|c: char| c.is_alphanumeric() && !c.is_lowercase())
        && line.chars().any(char::is_alphabetic)
        && !line.ends_with(['.', ',', ';', ':', '!'])
}

/// Whether `next` continues the paragraph of `line`, and is not a list item, a row or a note.
pub(super) fn runs_on(line: &str, next: &str) -> bool {
    pattern!(NOTE = r"^(?:\[[0-9]+\]|[¹²³⁴⁵⁶⁷⁸⁹]|[0-9]{1,2} ?\p{Lu}\p{Ll})");
    let tabular = |line: &str| line.trim().contains(['\t', '|']) || line.contains("   ");
    let (first, rest) = next.trim_start().split_once(' ').unwrap_or((next, ""));
    // "…at the rate of" may wrap to "1.5 times the wage".
    let is_amount = first.ends_with(char::is_numeric) && !rest.starts_with(char::is_uppercase);
    let item = is_list_label(first) && !is_amount || next.starts_with(['-', '*', '•']);
    let wrapped = line.chars().count() >= 55 || next.trim_start().starts_with(char::is_lowercase);
    let note = line.ends_with('.') && NOTE.is_match(next);
    wrapped && !item && !note && !tabular(line) && !tabular(next)
}
