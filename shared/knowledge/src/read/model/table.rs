//! Lays a table's cells on a grid, and finds which rows name its columns. A wrong name misleads
//! more than none, so a row that is not marked as a header needs evidence.

use frontdesk_core::language::{clip, fold, one_line, tidy};

use super::Text;
use crate::document::Outline;

/// Merged cells are repeated, so these bound what a small file can grow to.
const SPAN_LIMIT: usize = 50;
const REPEATED_CHARS: usize = 200;
/// A table may gain this many cells from merging, and four more for each of its own.
const SPARE_CELLS: usize = 200;
const HEADER_ROWS: usize = 3;
/// How many rows show what a column holds.
const SAMPLE_ROWS: usize = 20;

#[derive(Debug, Clone)]
pub(in crate::read) struct Cell {
    pub text: Text,
    pub columns: usize,
    pub rows: usize,
    pub header: bool,
}

impl From<Text> for Cell {
    fn from(text: Text) -> Self {
        Self { text, columns: 1, rows: 1, header: false }
    }
}

#[derive(Debug, Default)]
pub(in crate::read) struct Table {
    /// As in HTML, a row has no cell where one from above covers it.
    pub rows: Vec<Vec<Cell>>,
    /// A sheet usually starts with a header, and may hold several tables with blank rows between.
    pub is_sheet: bool,
}

#[derive(Debug, Default)]
struct Row {
    cells: Vec<String>,
    is_marked: bool,
    is_bold: bool,
    /// It has one cell, as a title or a note across the table does.
    is_banner: bool,
    is_after_gap: bool,
}

impl Table {
    /// For a table within a cell.
    pub(super) fn into_line(self) -> Text {
        let mut line = Text::default();
        for row in self.rows {
            let mut cells = Text::default();
            row.into_iter().for_each(|cell| cells.join(" | ", cell.text));
            line.join("; ", cells);
        }
        line
    }

    /// Returns the names of the columns. `above` are those of a table that ends the page before.
    pub(super) fn write(self, above: &[String], outline: &mut Outline) -> Vec<String> {
        let is_sheet = self.is_sheet;
        let rows = self.grid();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut labels = if above.len() == width { above.to_vec() } else { Vec::new() };
        let mut body: Vec<Vec<String>> = Vec::new();
        let (mut rest, mut is_first, mut may_start) = (&rows[..], true, true);
        while let [row, ..] = rest {
            may_start |= row.is_after_gap;
            let expected = is_sheet && is_first;
            let is_title = may_start && is_sheet && row.filled().count() == 1;
            let is_banner = row.is_banner || is_title || expected && is_preamble(rest);
            let count =
                if is_banner { 0 } else { header_rows(rest, may_start, is_sheet, expected) };
            if is_banner || count > 0 {
                flush(&labels, &mut body, outline);
            }
            if is_banner {
                let mut cells: Vec<&str> = row.filled().collect();
                cells.dedup();
                outline.paragraph(&cells.join(", "));
            } else if count > 0 {
                labels = column_names(&rest[..count], outline);
            } else {
                body.push(row.cells.clone());
            }
            (may_start, is_first) = (may_start && is_banner, is_first && is_banner);
            rest = &rest[count.max(1)..];
        }
        flush(&labels, &mut body, outline);
        labels
    }

    /// With each merged cell in all the places that it covers, and without blank rows.
    fn grid(self) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        // For each column, a cell from above and the number of rows that it still covers.
        let mut hanging: Vec<(String, usize)> = Vec::new();
        let (mut spare, mut is_after_gap) = (SPARE_CELLS, false);
        for cells in self.rows {
            let mut row = Row { is_marked: true, is_bold: true, is_after_gap, ..Row::default() };
            let count = cells.len();
            for cell in cells {
                row.take_hanging(&mut hanging);
                let text = one_line(&tidy(&cell.text.markup()));
                row.is_marked &= cell.header || text.is_empty();
                row.is_bold &= cell.text.is_bold() || text.is_empty();
                row.is_banner = count == 1 && row.cells.is_empty();
                let mut spans = [cell.columns, cell.rows].map(|span| span.clamp(1, SPAN_LIMIT));
                spare += 5;
                if spans[0] * spans[1] > spare {
                    spans = [1, 1];
                }
                spare -= spans[0] * spans[1];
                let repeated = clip(&text, REPEATED_CHARS);
                for text in std::iter::once(text).chain(vec![repeated.clone(); spans[0] - 1]) {
                    let column = row.cells.len();
                    hanging.resize(hanging.len().max(column + 1), (String::new(), 0));
                    hanging[column] = (repeated.clone(), spans[1] - 1);
                    row.cells.push(text);
                }
            }
            let own = row.cells.len();
            row.take_hanging(&mut hanging);
            // A short row may end before a cell that hangs further right.
            while hanging.iter().skip(row.cells.len()).take(SPAN_LIMIT).any(|(_, rows)| *rows > 0) {
                row.cells.push(String::new());
                row.take_hanging(&mut hanging);
            }
            row.is_banner &= row.cells.len() == own && (own > 1 || !self.is_sheet);
            is_after_gap = row.filled().next().is_none();
            if !is_after_gap {
                rows.push(row);
            }
            is_after_gap &= self.is_sheet;
        }
        rows
    }
}

/// Writes the rows so far, without the columns that are blank throughout.
fn flush(labels: &[String], body: &mut Vec<Vec<String>>, outline: &mut Outline) {
    let rows = || body.iter().map(Vec::as_slice).chain([labels]);
    let mut used = vec![false; rows().map(<[_]>::len).max().unwrap_or(0)];
    for row in rows() {
        used.iter_mut().zip(row).for_each(|(used, cell)| *used |= !cell.is_empty());
    }
    let used: Vec<usize> = (0..used.len()).filter(|column| used[*column]).collect();
    if used.len() > SPAN_LIMIT {
        body.iter().for_each(|row| outline.paragraph(&crate::markup::labelled(labels, row)));
    } else if !body.is_empty() {
        let pick = |row: &[String]| -> Vec<String> {
            used.iter().map(|column| row.get(*column).cloned().unwrap_or_default()).collect()
        };
        outline.table(&pick(labels), &Vec::from_iter(body.iter().map(|row| pick(row))));
    }
    body.clear();
}

/// Whether the first row is one of those that an export puts above its header: `Author,Lan`.
fn is_preamble(rows: &[Row]) -> bool {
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
fn header_rows(rows: &[Row], may_start: bool, is_sheet: bool, expected: bool) -> usize {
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

fn column_names(header: &[Row], outline: &mut Outline) -> Vec<String> {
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
    fn take_hanging(&mut self, hanging: &mut [(String, usize)]) {
        while let Some((text, rows @ 1..)) = hanging.get_mut(self.cells.len()) {
            *rows -= 1;
            self.cells.push(text.clone());
        }
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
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
