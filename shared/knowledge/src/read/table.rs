//! Writes each table row as a line that names its columns, so that it can be quoted alone.

use frontdesk_core::language::{clip, one_line};

/// Merged cells are repeated, so these bound what a small file can grow to.
const SPAN_LIMIT: usize = 50;
const REPEATED_CHARS: usize = 200;
/// A table may gain this many cells from merging, and four more for each of its own.
const SPARE_CELLS: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub text: String,
    pub columns: usize,
    pub rows: usize,
    pub header: bool,
}

impl Cell {
    pub(super) fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), columns: 1, rows: 1, header: false }
    }
}

#[derive(Debug, Default)]
pub(super) struct Table {
    rows: Vec<Row>,
    /// For each column, a cell from above and the number of rows that it still covers.
    hanging: Vec<(String, usize)>,
    own_cells: usize,
    repeated_cells: usize,
}

#[derive(Debug)]
struct Row {
    cells: Vec<String>,
    header: bool,
    /// One cell, as a title or a note across the table is.
    banner: bool,
}

impl Table {
    pub(super) fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let mut row = Row { cells: Vec::new(), header: true, banner: false };
        for (n, cell) in cells.into_iter().enumerate() {
            self.take_hanging(&mut row.cells);
            let text = one_line(&cell.text);
            let repeated = clip(&text, REPEATED_CHARS);
            row.header &= cell.header || text.is_empty();
            row.banner = n == 0 && row.cells.is_empty();
            let (columns, rows) = self.spans(&cell);
            for span in 0..columns {
                let column = row.cells.len();
                self.hanging.resize(self.hanging.len().max(column + 1), (String::new(), 0));
                self.hanging[column] = (repeated.clone(), rows - 1);
                row.cells.push(if span == 0 { text.clone() } else { repeated.clone() });
            }
        }
        let own = row.cells.len();
        self.take_hanging(&mut row.cells);
        row.banner &= row.cells.len() == own;
        if row.cells.iter().any(|cell| !cell.is_empty()) {
            self.rows.push(row);
        }
    }

    pub(super) fn lines(self) -> Vec<String> {
        let mut labels: Vec<String> = Vec::new();
        let mut lines = Vec::new();
        let top = self.rows.iter().position(|row| !row.banner);
        let mut in_header = false;
        for (n, row) in self.rows.iter().enumerate() {
            let labelling = row.header || (Some(n) == top && row.could_be_header());
            if row.banner {
                lines.extend(row.cells.first().cloned());
            } else if labelling && n + 1 < self.rows.len() {
                let above = if in_header { labels } else { Vec::new() };
                labels = row.labels_below(&above);
                in_header = true;
            } else {
                lines.push(row.line(&labels));
                in_header = false;
            }
        }
        lines
    }

    fn spans(&mut self, cell: &Cell) -> (usize, usize) {
        let (columns, rows) = (cell.columns.clamp(1, SPAN_LIMIT), cell.rows.clamp(1, SPAN_LIMIT));
        self.own_cells += 1;
        let repeated = self.repeated_cells + columns * rows - 1;
        if repeated > SPARE_CELLS + 4 * self.own_cells {
            return (1, 1);
        }
        self.repeated_cells = repeated;
        (columns, rows)
    }

    fn take_hanging(&mut self, cells: &mut Vec<String>) {
        while let Some((text, rows @ 1..)) = self.hanging.get_mut(cells.len()) {
            *rows -= 1;
            cells.push(text.clone());
        }
    }
}

impl Row {
    /// Few people mark their header row. Two columns may as well be names and their values, where
    /// labelling the second row with the first would be nonsense, and read well enough unlabelled.
    fn could_be_header(&self) -> bool {
        self.cells.len() > 2
            && self.cells.iter().all(|cell| cell.chars().count() <= 60)
            && !self.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
    }

    fn labels_below(&self, above: &[String]) -> Vec<String> {
        let labels = self.cells.iter().enumerate().map(|(column, name)| match above.get(column) {
            Some(group) if group != name => format!("{group} {name}"),
            _ => name.clone(),
        });
        labels.map(|label| clip(label.trim().trim_end_matches(':'), REPEATED_CHARS)).collect()
    }

    fn line(&self, labels: &[String]) -> String {
        let filled = self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
        let parts: Vec<String> = filled
            .map(|(column, cell)| match labels.get(column) {
                Some(label) if !label.is_empty() => format!("{label}: {cell}"),
                _ => cell.clone(),
            })
            .collect();
        parts.join(if labels.is_empty() { " | " } else { "; " })
    }
}
