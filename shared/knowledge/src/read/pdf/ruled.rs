//! Finds the tables whose cells have lines around them.

use std::collections::{BTreeMap, HashMap};

use hayro_interpret::kurbo::Rect;

use super::phrases::{Phrase, lines};
use crate::read::model::{Cell, Table, Text, is_value};

/// In points. Lines that are nearer than this touch, or are one doubled line.
const NEAR: f64 = 3.0;
const CELL_LIMIT: usize = 10_000;

/// Replaces the phrases within each grid by one that holds the table.
pub(super) fn take_tables(phrases: &mut Vec<Phrase>, rules: &[Rect]) {
    for rules in touching(rules) {
        let grid = Grid::new(rules);
        let (Some(area), 3.., 3..) = (grid.area(), grid.xs.len(), grid.ys.len()) else { continue };
        if grid.xs.len() * grid.ys.len() > CELL_LIMIT {
            continue;
        }
        let inside: Vec<Phrase> =
            phrases.extract_if(.., |it| it.table.is_none() && area.contains(middle(it))).collect();
        let Some(&Phrase { size, order, .. }) = inside.first() else { continue };
        match grid.table(inside) {
            Ok(table) => phrases.push(Phrase {
                text: Text::default(),
                left: area.x0,
                right: area.x1,
                y: area.y0 + size,
                size,
                order,
                table: Some(table),
            }),
            Err(inside) => phrases.extend(inside),
        }
    }
}

fn middle(phrase: &Phrase) -> (f64, f64) {
    (phrase.left.midpoint(phrase.right), phrase.y - phrase.size * 0.3)
}

fn touching(rules: &[Rect]) -> Vec<Vec<Rect>> {
    let (mut rest, mut groups) = (rules.to_vec(), Vec::new());
    while let Some(first) = rest.pop() {
        let (mut group, mut done) = (vec![first], 0);
        while let Some(reach) = group.get(done).map(|rule| rule.inflate(NEAR, NEAR)) {
            group.extend(rest.extract_if(.., |rule| reach.overlaps(*rule)));
            done += 1;
        }
        groups.push(group);
    }
    groups
}

struct Grid {
    across: Vec<Rect>,
    down: Vec<Rect>,
    /// The edges of the columns and the rows, also where the table has no outer line.
    xs: Vec<f64>,
    ys: Vec<f64>,
}

impl Grid {
    fn new(rules: Vec<Rect>) -> Self {
        let whole = rules.iter().fold(rules[0], |all, rule| all.union(*rule));
        let (across, down): (Vec<Rect>, _) =
            rules.into_iter().partition(|it| it.width() > it.height());
        let edges = |mut places: Vec<f64>| {
            places.sort_by(f64::total_cmp);
            places.dedup_by(|next, kept| *next - *kept < NEAR * 1.5);
            places
        };
        let xs = edges(down.iter().map(|it| it.x0).chain([whole.x0, whole.x1]).collect());
        // A line under some words of a cell does not reach from edge to edge.
        let is_edge = |x: f64| xs.iter().any(|edge| (edge - x).abs() < NEAR * 1.5);
        let full = across.iter().filter(|it| is_edge(it.x0) && is_edge(it.x1));
        let ys = edges(full.map(|it| it.y0).chain([whole.y0, whole.y1]).collect());
        Self { across, down, xs, ys }
    }

    fn area(&self) -> Option<Rect> {
        Some(Rect::new(*self.xs.first()?, *self.ys.first()?, *self.xs.last()?, *self.ys.last()?))
    }

    /// For each place in the grid, the row and column at which its cell starts.
    fn origins(&self) -> BTreeMap<(usize, usize), (usize, usize)> {
        let mut origins = BTreeMap::new();
        for (row, ys) in self.ys.windows(2).enumerate() {
            for (column, xs) in self.xs.windows(2).enumerate() {
                let (x, y) = (xs[0].midpoint(xs[1]), ys[0].midpoint(ys[1]));
                let is_at =
                    |rule: &Rect, point| rule.inflate(NEAR * 1.5, NEAR * 1.5).contains(point);
                let origin = if column > 0 && !self.down.iter().any(|it| is_at(it, (xs[0], y))) {
                    origins[&(row, column - 1)]
                } else if row > 0 && !self.across.iter().any(|it| is_at(it, (x, ys[0]))) {
                    origins[&(row - 1, column)]
                } else {
                    (row, column)
                };
                origins.insert((row, column), origin);
            }
        }
        origins
    }

    /// Gives the phrases back if a box holds several rows or columns, with no lines between them.
    fn table(&self, phrases: Vec<Phrase>) -> Result<Table, Vec<Phrase>> {
        let origins = self.origins();
        let mut held: HashMap<(usize, usize), Vec<Phrase>> = HashMap::new();
        for phrase in phrases {
            let (x, y) = middle(&phrase);
            let index =
                |edges: &[f64], at| edges[1..edges.len() - 1].partition_point(|it| *it <= at);
            held.entry(origins[&(index(&self.ys, y), index(&self.xs, x))])
                .or_default()
                .push(phrase);
        }
        let is_several = |cell: &Vec<Phrase>| {
            let texts = cell.iter().map(|phrase| phrase.text.plain());
            let values = texts.filter(|text| !text.contains(' ') && is_value(text)).count();
            values > 1 && values * 2 > cell.len()
        };
        if held.values().any(is_several) {
            return Err(held.into_values().flatten().collect());
        }
        let mut ends = BTreeMap::new();
        ends.extend(origins.iter().map(|(place, origin)| (*origin, *place)));
        let mut table = Table { rows: vec![Vec::new(); self.ys.len() - 1], is_sheet: false };
        for ((row, column), (last_row, last_column)) in ends {
            let mut text = Text::default();
            let own = lines(held.remove(&(row, column)).unwrap_or_default());
            own.into_iter().flatten().for_each(|phrase| text.continue_with(phrase.text));
            let (columns, rows) = (last_column.saturating_sub(column) + 1, last_row - row + 1);
            table.rows[row].push(Cell { text, columns, rows, header: false });
        }
        Ok(table)
    }
}
