//! Lays a table's cells on a grid, and writes its rows under the names of their columns.

use frontdesk_core::language::{clip, one_line, tidy};

use super::Text;
use super::header::{column_names, header_rows, is_preamble};
use crate::document::Outline;
use crate::markup::labelled;

/// Merged cells are repeated, so these bound what a small file can grow to.
pub(super) const SPAN_LIMIT: usize = 50;
pub(super) const REPEATED_CHARS: usize = 200;
/// A table may gain this many cells from merging, and four more for each of its own.
const SPARE_CELLS: usize = 200;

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
pub(super) struct Row {
    pub cells: Vec<String>,
    pub is_marked: bool,
    pub is_bold: bool,
    /// It has one cell, as a title or a note across the table does.
    pub is_banner: bool,
    pub is_after_gap: bool,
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
        let (mut rest, mut may_start) = (&rows[..], true);
        let mut last: Option<&Row> = None;
        while let [row, ..] = rest {
            may_start |= row.is_after_gap;
            let is_first = labels.is_empty() && last.is_none();
            let is_new = is_first || may_start && last.is_some_and(|last| row.is_unlike(last));
            let expected = is_sheet && is_new;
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
                last = Some(row);
            }
            may_start &= is_banner;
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
        body.iter().for_each(|row| outline.paragraph(&labelled(labels, row)));
    } else if !body.is_empty() {
        let pick = |row: &[String]| -> Vec<String> {
            used.iter().map(|column| row.get(*column).cloned().unwrap_or_default()).collect()
        };
        outline.table(&pick(labels), &Vec::from_iter(body.iter().map(|row| pick(row))));
    }
    body.clear();
}

impl Row {
    fn take_hanging(&mut self, hanging: &mut [(String, usize)]) {
        while let Some((text, rows @ 1..)) = hanging.get_mut(self.cells.len()) {
            *rows -= 1;
            self.cells.push(text.clone());
        }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}
