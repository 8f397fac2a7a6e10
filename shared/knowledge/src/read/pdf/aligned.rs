//! Makes a table of lines whose phrases stand in columns, with no grid around them.

use std::ops::Range;

use hayro_interpret::kurbo::Rect;

use super::phrases::{Line, Phrase};
use crate::read::model::{Cell, Table, Text, is_value};

pub(super) fn table(block: Vec<Line>, rules: &[Rect]) -> Table {
    let columns = columns(&block);
    let pitches: Vec<f64> = block.windows(2).map(|pair| pair[1][0].y - pair[0][0].y).collect();
    let widest = pitches.iter().copied().fold(0.0, f64::max);
    let mut table = Table::default();
    for (line, pitch) in block.into_iter().zip([f64::INFINITY].into_iter().chain(pitches)) {
        let Phrase { left, y, size, .. } = line[0];
        let cells = cells(line, &columns);
        let is_ruled_off = rules.iter().any(|rule| {
            (y - pitch..y - size * 0.6).contains(&rule.y0) && (rule.x0..rule.x1).contains(&left)
        });
        let is_same_row = |above: &&mut Vec<Cell>| {
            // Cells that are centred in a tall row lie between each other's lines.
            above.len() == cells.len()
                && !is_ruled_off
                && (pitch < size * 0.9
                    || pitch < size * 1.6 && wraps(above, &cells, pitch < widest * 0.8))
        };
        match table.rows.last_mut().filter(is_same_row) {
            Some(above) => {
                above.iter_mut().zip(cells).for_each(|(it, more)| it.text.continue_with(more.text));
            }
            None => table.rows.push(cells),
        }
    }
    table
}

/// Whether a line goes on with the cells above it. It `is_close` if rows lie further apart.
fn wraps(above: &[Cell], line: &[Cell], is_close: bool) -> bool {
    let texts: Vec<String> = line.iter().map(|cell| cell.text.plain()).collect();
    let filled = || texts.iter().zip(above).filter(|(text, _)| !text.is_empty());
    let is_lower = |text: &str| text.starts_with(char::is_lowercase) && !is_value(text);
    let has_gaps = filled().count() < texts.len();
    let fits = |(text, cell): (&String, &Cell)| cell.text.is_blank() || !is_value(text);
    let is_open = |text: String| text.split(' ').count() > 4 && !text.ends_with(['.', '?', '!']);
    let are_open = filled().all(|(_, cell)| is_open(cell.text.plain()));
    filled().all(|(text, _)| is_lower(text)) && (has_gaps || is_close)
        || are_open && filled().any(|(text, _)| is_lower(text))
        || is_close && (texts[0].is_empty() || is_lower(&texts[0])) && filled().all(fits)
}

fn cells(line: Line, columns: &[Range<f64>]) -> Vec<Cell> {
    let (mut cells, mut filled): (Vec<Cell>, _) = (Vec::new(), 0);
    for phrase in line {
        let mut first = columns.iter().position(|it| overlaps(it, &phrase)).unwrap_or(0);
        let mut last = columns.iter().rposition(|it| overlaps(it, &phrase)).unwrap_or(0);
        // A name may span columns, but an amount that reaches into the next is not also its amount.
        if is_value(&phrase.text.plain()) {
            let shared =
                |n: &usize| columns[*n].end.min(phrase.right) - columns[*n].start.max(phrase.left);
            first = (first..=last).max_by(|a, b| shared(a).total_cmp(&shared(b))).unwrap_or(first);
            last = first;
        }
        if let Some(open) = cells.last_mut().filter(|_| first < filled) {
            open.text.join(" ", phrase.text);
            continue;
        }
        cells.extend((filled..first).map(|_| Cell::from(Text::default())));
        cells.push(Cell { columns: last + 1 - first, ..phrase.text.into() });
        filled = last + 1;
    }
    cells.extend((filled..columns.len()).map(|_| Cell::from(Text::default())));
    cells
}

fn overlaps(column: &Range<f64>, phrase: &Phrase) -> bool {
    phrase.left < column.end && phrase.right > column.start
}

/// The fullest lines go first, so that a cell across two columns does not make them one.
fn columns(block: &[Line]) -> Vec<Range<f64>> {
    let mut lines: Vec<&Line> = block.iter().collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.len()));
    let mut columns: Vec<Range<f64>> = Vec::new();
    for phrase in lines.into_iter().flatten() {
        let mut under = columns.iter_mut().filter(|column| overlaps(column, phrase));
        match (under.next(), under.next()) {
            (None, _) => columns.push(phrase.left..phrase.right),
            (Some(one), None) => *one = one.start.min(phrase.left)..one.end.max(phrase.right),
            _ => {}
        }
    }
    columns.sort_by(|a, b| a.start.total_cmp(&b.start));
    // A name set to the left of its column may miss the numbers set to the right.
    columns.dedup_by(|next, kept| {
        let fills = |line: &Line, column| line.iter().any(|phrase| overlaps(column, phrase));
        let is_one = !fills(&block[0], next) && block[1..].iter().all(|line| !fills(line, kept));
        kept.end = if is_one { next.end } else { kept.end };
        is_one
    });
    columns
}
