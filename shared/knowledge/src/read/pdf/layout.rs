//! Puts a page's phrases in reading order. Lines that share a gutter are either columns of prose,
//! read one after the other, or a table that has no grid.

use std::ops::Range;

use hayro_interpret::kurbo::Rect;

use super::aligned;
use super::phrases::{BARE_GAP, Line, Phrase, lines};
use crate::read::model::Text;

/// Columns within columns, at most.
const DEPTH_LIMIT: usize = 4;
/// Bounds the work on a page of tiny print.
const LINE_LIMIT: usize = 200;

/// One phrase for each line or table.
pub(super) fn in_reading_order(phrases: Vec<Phrase>, rules: &[Rect], depth: usize) -> Vec<Phrase> {
    let mut read = Vec::new();
    let mut rest = lines(phrases);
    while !rest.is_empty() {
        let ahead = &rest[..rest.len().min(LINE_LIMIT)];
        let (length, middle) = drawn_columns(ahead).map_or_else(
            || {
                let block = &ahead[..aligned_lines(ahead)];
                let mut gutters = gutters(block).into_iter().map(|gutter| gutter.start);
                (block.len(), gutters.find(|x| block.len() > 1 && runs_on(block, *x)))
            },
            |(length, x)| (length, Some(x)),
        );
        let block: Vec<Line> = rest.drain(..length).collect();
        if let Some(x) = middle.filter(|_| depth < DEPTH_LIMIT) {
            let (left, right) = block.into_iter().flatten().partition(|it| it.right <= x);
            read.extend(
                [left, right].into_iter().flat_map(|it| in_reading_order(it, rules, depth + 1)),
            );
        } else if block.iter().flatten().any(|phrase| phrase.table.is_some()) {
            read.extend(block.into_iter().flatten());
        } else if length == 1 {
            read.extend(block.into_iter().flatten().reduce(joined));
        } else {
            let Phrase { left, right, y, size, order, .. } = block[0][0];
            let table = Some(aligned::table(block, rules));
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
fn gutters(lines: &[Line]) -> Vec<Range<f64>> {
    let mut phrases: Vec<&Phrase> = lines.iter().flatten().collect();
    phrases.sort_by(|a, b| a.left.total_cmp(&b.left));
    let mut covered = phrases.first().map_or(0.0, |first| first.right);
    let gaps = phrases.iter().filter_map(|phrase| {
        let gap = covered..phrase.left;
        covered = covered.max(phrase.right);
        (gap.end - gap.start > phrase.size * BARE_GAP).then_some(gap)
    });
    gaps.collect()
}

/// Most programs draw one column and then the next, and a table row by row. Gives the number of
/// lines for which that holds, and the gutter's place.
fn drawn_columns(lines: &[Line]) -> Option<(usize, f64)> {
    let opening = (1..=lines.len().min(4)).map(|length| gutters(&lines[..length]));
    opening.flatten().find_map(|gutter| {
        // Its left edge is ragged, and its right is not, but for indents.
        let x = gutter.end - (lines[0][0].size * 2.0).min((gutter.end - gutter.start) * 0.9);
        let (mut last_left, mut first_right) = (0, usize::MAX);
        let mut is_apart = |phrase: &Phrase| {
            if phrase.left < x {
                last_left = last_left.max(phrase.order);
            } else {
                first_right = first_right.min(phrase.order);
            }
            last_left < first_right && (phrase.left >= x || phrase.right < gutter.end)
        };
        let length = lines.iter().take_while(|line| line.iter().all(&mut is_apart)).count();
        let left = lines[..length].iter().flatten().filter(|it| it.left < x);
        let edge = left.map(|it| it.right).fold(f64::MIN, f64::max);
        let is_deep = |side: &Vec<&Phrase>| side.len() > 1 && is_wordy(side);
        (length > 2 && sides(&lines[..length], edge).iter().all(is_deep)).then_some((length, edge))
    })
}

/// How many of the first lines share a gutter, and follow each other as a table's do.
fn aligned_lines(lines: &[Line]) -> usize {
    let size = lines[0].iter().map(|it| it.size).fold(0.0, f64::max);
    let pitch = |n: usize| lines[n][0].y - lines[n - 1][0].y;
    // The first cells need not be level with each other.
    let is_staggered = lines.len() > 1
        && (pitch(1) < size * 0.9
            || pitch(1) < size * 2.0 && lines[1].len() > 1 && lines[0][0].left > lines[1][0].right);
    let mut length = 1 + usize::from(is_staggered);
    let mut open = gutters(&lines[..length]);
    if open.is_empty() {
        return 1;
    }
    let mut widest = size * 1.4;
    while let Some(line) = lines.get(length) {
        let narrower = gutters(&lines[..=length]);
        let stays =
            |it: &&Range<f64>| narrower.iter().any(|new| new.start < it.end && new.end > it.start);
        let (kept, gap) = (open.iter().filter(stays).count(), pitch(length));
        let is_spaced = gap > if length == 1 { size * 2.6 } else { widest * 1.15 };
        let ends = match &line[..] {
            // A heading or a short paragraph may happen to fit in the first column.
            [lone] => {
                let is_first = lone.right <= open[0].end;
                let text = lone.text.plain();
                let is_sentence = text.starts_with(char::is_uppercase) && text.ends_with('.');
                kept < open.len()
                    || lone.size > size * 1.1
                    || (is_spaced || is_sentence) && is_first
                    || gap > size * 4.0
            }
            // A cell may span two columns.
            _ => {
                kept == 0 || kept < open.len() && is_spaced || gap > (widest * 1.6).max(size * 4.0)
            }
        };
        if ends {
            break;
        }
        (open, widest, length) = (narrower, widest.max(gap), length + 1);
    }
    length
}

fn sides(block: &[Line], gutter: f64) -> [Vec<&Phrase>; 2] {
    block.iter().flatten().partition(|it| it.right <= gutter).into()
}

fn is_wordy(side: &[&Phrase]) -> bool {
    let counts = || side.iter().map(|it| it.text.plain().split_whitespace().count());
    counts().filter(|words| *words >= 4).sum::<usize>() * 2 > counts().sum::<usize>()
}

/// Whether both sides of a gutter are sentences that run on from line to line.
fn runs_on(block: &[Line], gutter: f64) -> bool {
    let flows = |side: &Vec<&Phrase>| {
        let texts: Vec<String> = side.iter().map(|it| it.text.plain()).collect();
        let broken = texts.windows(2).filter(|pair| {
            !pair[0].ends_with(['.', '?', '!', ':']) && !pair[1].starts_with(char::is_uppercase)
        });
        is_wordy(side) && broken.count() * 4 >= texts.len()
    };
    // In a table, the cells of a row start their sentences on one line, below a gap.
    let pitches = || block.windows(2).map(|pair| (pair[1][0].y - pair[0][0].y, &pair[1]));
    let closest = pitches().map(|(pitch, _)| pitch).fold(f64::INFINITY, f64::min);
    let opens = |it: &Phrase| it.text.plain().starts_with(char::is_uppercase);
    let has_rows = pitches()
        .any(|(pitch, line)| pitch > closest * 1.2 && line.len() > 1 && line.iter().all(opens));
    sides(block, gutter).iter().all(flows) && !has_rows
}
