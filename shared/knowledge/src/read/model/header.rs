//! Finds the rows that name a table's columns. A wrong name misleads more than none, so a row that
//! is not marked as a header needs evidence.

use frontdesk_core::language::{clip, fold};

use super::table::{REPEATED_CHARS, Row, SPAN_LIMIT};
use crate::document::Outline;

const HEADER_ROWS: usize = 3;
/// How many rows show what a column holds.
const SAMPLE_ROWS: usize = 20;

/// Whether the first row is one of those that an export puts above its header: `Author,Lan`.
pub(super) fn is_preamble(rows: &[Row]) -> bool {
    let rows = &rows[..rows.len().min(SAMPLE_ROWS)];
    let Some(wider) = rows.iter().position(|row| row.filled().count() > 2) else { return false };
    let (header, below) = (&rows[wider], &rows[wider + 1..]);
    // A single row of names above the header may be its upper row.
    (wider > 1 || wider == 1 && !rows[0].has_names(below))
        && rows[..wider]
            .iter()
            .any(|row| row.filled().any(is_value) || row.cells.len() < header.cells.len())
        && header.has_names(below)
        && header.heads_values(below)
}

/// How many of the first rows name the columns of the rest.
pub(super) fn header_rows(rows: &[Row], may_start: bool, is_sheet: bool, expected: bool) -> usize {
    let rows = &rows[..rows.len().min(SAMPLE_ROWS)];
    // Further down, a marked row may be a total, or only the name of a row without values.
    let starts_anew = |row: &Row| row.filled().count() > 1 && row.has_names(&[]);
    let is_marked = |row: &&Row| row.is_marked && !row.is_banner && (may_start || starts_anew(row));
    let marked = rows.iter().take_while(is_marked).count();
    let length = 1 + rows[1..].iter().take_while(|row| !row.is_after_gap).count();
    // A blank row may also stand between a header and its rows.
    let rows = if length > 1 || !expected { &rows[..length] } else { rows };
    let [first, below @ ..] = rows else { return 0 };
    if below.is_empty() || marked >= rows.len() {
        return usize::from(marked > 1);
    }
    // Two columns may as well be names and their values, and read well enough unlabelled.
    let is_wide = is_sheet || first.cells.len() > 2;
    let is_header = first.is_bold && !below.iter().all(|row| row.is_bold) && first.has_names(below)
        || is_wide && first.has_names(below) && (expected || first.heads_values(below));
    let mut count = if marked == 0 { usize::from(may_start && is_header) } else { marked };
    // A group's name is merged over several columns, or was before the file was saved as text.
    // A row of units has nothing in its first cell.
    while (1..HEADER_ROWS).contains(&count)
        && let [.., upper] = &rows[..count]
        && let [lower, below @ ..] = &rows[count..]
        && !below.is_empty()
        && (lower.divides(upper) || lower.cells[0].is_empty())
        && lower.has_names(below)
        && (lower.heads_values(below) || lower.is_bold)
    {
        count += 1;
    }
    count
}

pub(super) fn column_names(header: &[Row], outline: &mut Outline) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for row in header.iter().rev() {
        let mut groups = row.cells.clone();
        let named: Vec<&String> = labels.iter().filter(|label| !label.is_empty()).collect();
        let are_distinct =
            named.iter().take(SPAN_LIMIT).enumerate().all(|(n, it)| !named[..n].contains(it));
        let has_gaps = labels.len() > groups.len()
            || groups.iter().skip_while(|name| name.is_empty()).any(String::is_empty);
        if has_gaps && !labels.is_empty() {
            // How far each group reached is not known, so it is only guessed where it is needed.
            groups.resize(groups.len().max(labels.len()), String::new());
            if are_distinct && named.len() == labels.len() {
                outline.paragraph(&row.filled().collect::<Vec<_>>().join(", "));
                continue;
            }
            for column in 1..labels.len() {
                if groups[column].is_empty() && !labels[column - 1].is_empty() {
                    groups[column] = groups[column - 1].clone();
                }
            }
        }
        labels.resize(labels.len().max(groups.len()), String::new());
        for (label, group) in labels.iter_mut().zip(groups) {
            let group = group.trim_end_matches(':');
            if label != group {
                *label = format!("{group} {label}").trim().to_owned();
            }
        }
    }
    labels.iter().map(|label| clip(label, REPEATED_CHARS)).collect()
}

impl Row {
    /// Whether it has a name where the other row has a value, and so is of another table.
    pub(super) fn is_unlike(&self, other: &Self) -> bool {
        let mut pairs = self.cells.iter().zip(&other.cells);
        pairs.any(|(own, other)| is_value(other) && !own.is_empty() && !is_value(own))
    }

    /// A year can name a column, unless the rows below hold years too.
    fn has_names(&self, below: &[Self]) -> bool {
        let is_year = |cell: &str| cell.parse().is_ok_and(|year: u16| (1990..2100).contains(&year));
        self.cells.iter().enumerate().all(|(column, cell)| {
            let heads_numbers = column == 0 && cell.eq_ignore_ascii_case("no");
            let heads_years = is_year(cell) && !values(below, column).any(is_year);
            let is_name = !is_value(cell) || heads_numbers || heads_years;
            // "Floor 2" above "Floor 1" is of their kind, and so is any address.
            let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
            let is_alike = !heads_years
                && shape(cell) != *cell
                && values(below, column).any(|other| other != cell && shape(other) == shape(cell));
            is_name && !is_alike && !cell.contains('@') && cell.chars().count() <= 80
        })
    }

    /// Whether one of its cells stands above nothing but values.
    fn heads_values(&self, below: &[Self]) -> bool {
        let mut named = (0..self.cells.len()).filter(|column| !self.cells[*column].is_empty());
        named.any(|column| {
            // The first of them may be a header's second row.
            let skipped = usize::from(
                below.len() > 1 && (below[0].divides(self) || below[0].cells[0].is_empty()),
            );
            let mut cells = values(&below[skipped..], column).peekable();
            cells.peek().is_some() && cells.all(is_value)
        })
    }

    /// Whether it has a name of its own where the row above has a gap or repeats itself.
    fn divides(&self, upper: &Self) -> bool {
        (1..self.cells.len()).any(|column| {
            let group = upper.cells.get(column).filter(|name| !name.is_empty());
            let is_shared = group.is_none_or(|name| *name == upper.cells[column - 1]);
            is_shared && !self.cells[column].is_empty() && Some(&self.cells[column]) != group
        })
    }
}

fn values(rows: &[Row], column: usize) -> impl Iterator<Item = &str> {
    let cells =
        rows.iter().filter(|row| !row.is_banner).filter_map(move |row| row.cells.get(column));
    cells.map(String::as_str).filter(|cell| !cell.is_empty())
}

/// An amount, a date, a sign, or yes or no: what a table holds, and what seldom names a column.
pub(in crate::read) fn is_value(cell: &str) -> bool {
    const WORDS: &[&str] =
        &["yes", "no", "y", "n", "x", "n/a", "none", "free", "true", "false", "co", "khong"];
    const CURRENCIES: &[&str] = &["usd", "vnd", "eur", "gbp", "us$", "up to"];
    let cell = cell.split(" [†").next().unwrap_or_default();
    if cell.is_empty() || matches!(cell, "#" | "%") {
        return false;
    }
    let folded = fold(cell);
    let amount = CURRENCIES.iter().find_map(|name| folded.strip_prefix(name)).unwrap_or(&folded);
    WORDS.contains(&&*folded)
        || (!amount.is_empty()
            && !amount.chars().find(|c| c.is_alphanumeric()).is_some_and(char::is_alphabetic))
}
