//! Puts a page's phrases in reading order. Lines that share a gutter are either columns of prose,
//! read one after the other, or a table that has no grid.

use std::ops::Range;

use hayro_interpret::kurbo::Rect;

use super::phrases::{Phrase, continue_with, lines};
use crate::read::model::{Cell, Table, Text, is_value};

/// Columns within columns, at most.
const DEPTH_LIMIT: usize = 4;

type Line = Vec<Phrase>;

/// One phrase for each line or table.
pub(super) fn in_reading_order(phrases: Vec<Phrase>, rules: &[Rect], depth: usize) -> Vec<Phrase> {
    let mut read = Vec::new();
    let mut rest = lines(phrases);
    while !rest.is_empty() {
        let block: Vec<Line> = rest.drain(..block_length(&rest)).collect();
        let gutters = gutters(block.iter().flatten());
        let is_flat = block.len() == 1 || gutters.is_empty();
        let middle = gutters.iter().map(|it| it.start).find(|x| !is_flat && is_prose(&block, *x));
        if let Some(x) = middle.filter(|_| depth < DEPTH_LIMIT) {
            let (left, right) = block.into_iter().flatten().partition(|it| it.right <= x);
            read.extend(
                [left, right].into_iter().flat_map(|it| in_reading_order(it, rules, depth + 1)),
            );
        } else if block.iter().flatten().any(|phrase| phrase.table.is_some()) {
            read.extend(block.into_iter().flatten());
        } else if is_flat {
            read.extend(block.into_iter().filter_map(|line| line.into_iter().reduce(joined)));
        } else {
            let Phrase { left, right, y, size, order, .. } = block[0][0];
            let table = Some(table(block, rules));
            read.push(Phrase { text: Text::default(), left, right, y, size, order, table });
        }
    }
    read
}

/// Justified text has wide spaces too.
fn joined(mut line: Phrase, next: Phrase) -> Phrase {
    line.text.join(if next.left - line.right < line.size * 2.5 { " " } else { " | " }, next.text);
    Phrase { right: next.right, ..line }
}

/// The stretches between the phrases that none of them covers.
fn gutters<'a>(phrases: impl Iterator<Item = &'a Phrase>) -> Vec<Range<f64>> {
    let mut phrases: Vec<&Phrase> = phrases.collect();
    phrases.sort_by(|a, b| a.left.total_cmp(&b.left));
    let mut covered = phrases.first().map_or(0.0, |first| first.right);
    let gaps = phrases.iter().filter_map(|phrase| {
        let gap = covered..phrase.left;
        covered = covered.max(phrase.right);
        (gap.end - gap.start > phrase.size * 0.5).then_some(gap)
    });
    gaps.collect()
}

/// How many of the first lines share a gutter.
fn block_length(lines: &[Line]) -> usize {
    /// Bounds the work on a page of tiny print.
    const LINE_LIMIT: usize = 300;
    let is_near = |n: usize| {
        lines[n][0].y - lines[n - 1][0].y < lines[n][0].size * 4.0
            || lines[n - 1].iter().any(|it| it.table.is_some())
    };
    // The baselines of two columns need not be level.
    let is_staggered = lines.len() > 1 && lines[1][0].y - lines[0][0].y < lines[0][0].size;
    let mut length = 1 + usize::from(is_staggered);
    let mut open = gutters(lines[..length].iter().flatten());
    while !open.is_empty() && length < lines.len().min(LINE_LIMIT) && is_near(length) {
        let narrower = gutters(lines[..=length].iter().flatten());
        let stays = |gutter: &Range<f64>| {
            narrower.iter().any(|it| it.start < gutter.end && it.end > gutter.start)
        };
        // A cell may span two columns, but a line that runs alone into a gutter is prose again.
        if !(if lines[length].len() > 1 { open.iter().any(stays) } else { open.iter().all(stays) })
        {
            break;
        }
        (open, length) = (narrower, length + 1);
    }
    // A short paragraph or a heading after the end may happen to fit in the first column.
    let edge = open.first().map_or(f64::INFINITY, |gutter| gutter.start);
    let last = lines[..length].iter().rposition(|line| line.iter().any(|it| it.right > edge));
    let mut end = last.map_or(1, |last| last + 1);
    let pitch = |n: usize| lines[n][0].y - lines[n - 1][0].y;
    let usual =
        (1..end).map(pitch).fold(lines[0][0].size * 1.4, f64::max).min(lines[0][0].size * 2.2);
    while end < length && pitch(end) <= usual * 1.1 && lines[end][0].size <= lines[end - 1][0].size
    {
        end += 1;
    }
    end
}

/// Whether both sides of a gutter are sentences that run on from line to line.
fn is_prose(block: &[Line], gutter: f64) -> bool {
    let (left, right): (Vec<&Phrase>, _) =
        block.iter().flatten().partition(|it| it.right <= gutter);
    let is_wordy = |side: &[&Phrase]| {
        let counts = || side.iter().map(|it| it.text.plain().split_whitespace().count());
        counts().filter(|words| *words >= 4).sum::<usize>() * 3 > counts().sum::<usize>() * 2
    };
    let runs_on = |side: &[&Phrase]| {
        let texts: Vec<String> = side.iter().map(|it| it.text.plain()).collect();
        let broken = texts.windows(2).filter(|pair| {
            !pair[0].ends_with(['.', '?', '!', ':']) && pair[1].starts_with(char::is_lowercase)
        });
        broken.count() * 4 >= texts.len()
    };
    // A table is drawn row by row, and so are only a few pages of columns.
    let orders = |side: &[&Phrase]| side.iter().map(|it| it.order).collect::<Vec<_>>();
    let is_drawn_apart =
        block.len() > 2 && orders(&left).iter().max() < orders(&right).iter().min();
    // In a table, each cell of a row starts a sentence on the same line, and a gap precedes it.
    let starts_row = |pair: &[Line]| {
        let is_spaced = pair[1][0].y - pair[0][0].y > pair[1][0].size * 1.45;
        let opens = |it: &Phrase| it.text.plain().starts_with(char::is_uppercase);
        is_spaced && pair[1].len() > 1 && pair[1].iter().all(opens)
    };
    let has_rows = block.windows(2).filter(|pair| starts_row(pair)).count() * 4 > block.len();
    is_wordy(&left)
        && is_wordy(&right)
        && (is_drawn_apart || runs_on(&left) && runs_on(&right) && !has_rows)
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

fn table(block: Vec<Line>, rules: &[Rect]) -> Table {
    let columns = columns(&block);
    let pitches: Vec<f64> = block.windows(2).map(|pair| pair[1][0].y - pair[0][0].y).collect();
    let widest = pitches.iter().copied().fold(0.0, f64::max);
    let mut table = Table::default();
    for (n, line) in block.into_iter().enumerate() {
        let Phrase { left, y, size, .. } = line[0];
        let mut cells: Vec<Cell> = Vec::new();
        let mut filled = 0;
        for phrase in line {
            let first = columns.iter().position(|it| overlaps(it, &phrase)).unwrap_or(0);
            let last = columns.iter().rposition(|it| overlaps(it, &phrase)).unwrap_or(0);
            if let Some(open) = cells.last_mut().filter(|_| first < filled) {
                open.text.join(" ", phrase.text);
                continue;
            }
            cells.extend((filled..first).map(|_| Cell::from(Text::default())));
            cells.push(Cell { columns: last + 1 - first, ..phrase.text.into() });
            filled = last + 1;
        }
        cells.extend((filled..columns.len()).map(|_| Cell::from(Text::default())));

        // A wrapped cell goes on in the next line: in lower case, or closer than rows are.
        let pitch = n.checked_sub(1).map_or(f64::INFINITY, |n| pitches[n]);
        let is_ruled_off = rules.iter().any(|rule| {
            (y - pitch..y - size * 0.6).contains(&rule.y0) && (rule.x0..rule.x1).contains(&left)
        });
        let texts: Vec<String> =
            cells.iter().map(|it| it.text.plain()).filter(|it| !it.is_empty()).collect();
        let is_lower = texts.iter().all(|it| it.starts_with(char::is_lowercase) && !is_value(it));
        let is_close = pitch < widest * 0.8 && !texts.iter().any(|it| is_value(it));
        let has_gaps = texts.len() < cells.len();
        let is_wrapped = !is_ruled_off
            && pitch < size * 1.6
            && (has_gaps && (is_lower || is_close) || is_lower && is_close);
        match table.rows.last_mut().filter(|above| is_wrapped && above.len() == cells.len()) {
            Some(above) => above
                .iter_mut()
                .zip(cells)
                .for_each(|(it, more)| continue_with(&mut it.text, more.text)),
            None => table.rows.push(cells),
        }
    }
    table
}
