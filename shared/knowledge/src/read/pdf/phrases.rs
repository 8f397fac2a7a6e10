//! Gathers glyphs into phrases: words that follow each other on a baseline, with no wide gap.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::kurbo::{Affine, Point, Rect};

use super::drawing::{Drawing, Glyph};
use crate::read::model::{Style, Table, Text, is_list_label, is_value};

/// In ems: more than this is a space, and more than that may be a column's edge.
const SPACE: f64 = 0.15;
const GAP: f64 = 0.9;
/// On a page that draws its spaces, even so narrow a gap without one is an edge.
pub(super) const BARE_GAP: f64 = 0.3;

/// The phrases on one baseline, from the left.
pub(super) type Line = Vec<Phrase>;

#[derive(Debug)]
pub(super) struct Phrase {
    pub text: Text,
    pub left: f64,
    pub right: f64,
    /// Of its baseline, from the top.
    pub y: f64,
    pub size: f64,
    /// Its turn among what the page draws.
    pub order: usize,
    /// A ruled table has one place in the page's layout, as a phrase has.
    pub table: Option<Table>,
}

/// Turns the page so that most of its text is level. Also returns the text that then lies at a
/// slant, such as a watermark.
pub(super) fn gather(drawing: &mut Drawing) -> (Vec<Phrase>, Text) {
    let mut glyphs = without_overprint(std::mem::take(&mut drawing.glyphs));
    let angle = commonest(glyphs.iter().map(|glyph| glyph.angle)).unwrap_or(0);
    let turn = Affine::rotate(-f64::from(angle).to_radians());
    for area in drawing.rules.iter_mut().chain(drawing.links.iter_mut().map(|(area, _)| area)) {
        *area = turn.transform_rect_bbox(*area);
    }
    for glyph in &mut glyphs {
        (glyph.at, glyph.angle) = (turn * glyph.at, (glyph.angle - angle).rem_euclid(360));
        // A scan's text layer is a little askew.
        glyph.angle = if (3..358).contains(&glyph.angle) { glyph.angle } else { 0 };
    }
    let draws_spaces = glyphs.iter().filter(|it| it.text == " ").count() * 14 > glyphs.len();
    let mut strokes: Vec<Rect> = Vec::new();
    let (mut phrases, mut slanted) = (Vec::new(), Text::default());
    for line in glyphs.chunk_by_mut(|glyph, next| is_next(glyph, next, f64::INFINITY)) {
        let printed = || line.iter().filter(|glyph| !glyph.text.trim().is_empty());
        let Some(first) = printed().next() else { continue };
        let size = printed().map(|glyph| glyph.size).fold(0.0, f64::max);
        let band = |area: &&Rect| area.y0 < first.at.y + size && area.y1 > first.at.y - 2.0 * size;
        let rules: Vec<Rect> = drawing.rules.iter().filter(band).copied().collect();
        let links: Vec<_> = drawing.links.iter().filter(|(area, _)| band(&area)).collect();
        line.sort_by(|a, b| level(a).x.total_cmp(&level(b).x));
        strokes.extend(mark_strikes_and_links(line, size, &rules, &links));
        let mut printed: Vec<(bool, &mut Glyph)> = Vec::new();
        let mut is_spaced = false;
        for glyph in line {
            if !glyph.text.is_empty() && glyph.text.trim().is_empty() {
                is_spaced = true;
            } else {
                printed.push((std::mem::take(&mut is_spaced), glyph));
            }
        }
        let is_ruled_off = |glyph: &Glyph, next: &Glyph| {
            let between = glyph.at.x + glyph.width / 2.0..next.at.x + next.width / 2.0;
            rules
                .iter()
                .any(|it| between.contains(&it.x0) && (it.y0..it.y1).contains(&(next.at.y - 2.0)))
        };
        let is_joined = |(_, glyph): &(bool, &mut Glyph),
                         (is_spaced, next): &(bool, &mut Glyph)| {
            let widest = if draws_spaces && !is_spaced { BARE_GAP } else { GAP };
            is_next(glyph, next, widest) && !is_ruled_off(glyph, next)
        };
        for words in printed.chunk_by_mut(is_joined) {
            let phrase = phrase(words, phrases.len());
            match words[0].1.angle {
                0 | 90 | 270 => phrases.push(phrase),
                _ => slanted.join(" ", phrase.text),
            }
        }
    }
    drawing.rules.retain(|rule| !strokes.contains(rule));
    phrases.retain(|phrase| !phrase.text.is_blank());
    (phrases, slanted)
}

/// Of a line's glyphs, from the left. Returns the rules that strike some of them out.
fn mark_strikes_and_links(
    line: &mut [Glyph],
    size: f64,
    rules: &[Rect],
    links: &[&(Rect, Rc<str>)],
) -> Vec<Rect> {
    let mut strokes: Vec<Rect> = Vec::new();
    // A line that runs on beyond the text only lies behind it.
    let reach = line[0].at.x - size..line[line.len() - 1].at.x + size * 2.0;
    for glyph in line.iter_mut() {
        let middle = Point::new(glyph.at.x + glyph.width / 2.0, glyph.at.y - glyph.size * 0.3);
        let strikes = |rule: &&Rect| {
            (rule.x0..rule.x1).contains(&middle.x)
                && reach.contains(&rule.x0)
                && reach.contains(&rule.x1)
                && (rule.y0 - middle.y).abs() < glyph.size * 0.17
        };
        let stroke = rules.iter().find(strikes).filter(|_| glyph.angle == 0);
        glyph.style.struck = stroke.is_some();
        strokes.extend(stroke.filter(|it| strokes.last() != Some(*it)).copied());
        let link = links.iter().find(|(area, _)| area.contains(middle));
        glyph.style.link = link.map(|(_, address)| address.clone());
    }
    strokes
}

/// Some programs make bold type by drawing each glyph again, a little to the side.
fn without_overprint(mut glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let mut seen: HashMap<(String, i64), Vec<Point>> = HashMap::new();
    glyphs.retain(|glyph| {
        let near = (glyph.size * 0.1).min(glyph.width * 0.45);
        let band = (glyph.at.y / 20.0) as i64;
        let is_again = |at: &Point| {
            (at.x - glyph.at.x).abs() <= near && (at.y - glyph.at.y).abs() <= glyph.size * 0.1
        };
        let places = seen.entry((glyph.text.clone(), band)).or_default();
        let is_new = !places.iter().rev().take(200).any(is_again);
        places.push(glyph.at);
        is_new
    });
    glyphs
}

/// Its place, measured along and across its own writing.
fn level(glyph: &Glyph) -> Point {
    if glyph.angle == 0 {
        glyph.at
    } else {
        Affine::rotate(-f64::from(glyph.angle).to_radians()) * glyph.at
    }
}

fn gap(glyph: &Glyph, next: &Glyph) -> f64 {
    (level(next).x - level(glyph).x - glyph.width) / glyph.size.max(next.size)
}

fn is_next(glyph: &Glyph, next: &Glyph, widest_gap: f64) -> bool {
    glyph.angle == next.angle
        && (level(glyph).y - level(next).y).abs() < glyph.size.max(next.size) * 0.6
        && gap(glyph, next) < widest_gap
}

/// Each glyph comes with whether a space was drawn before it.
fn phrase(glyphs: &mut [(bool, &mut Glyph)], order: usize) -> Phrase {
    // Marks may outnumber the digits that they follow, so the largest glyphs set the baseline.
    let all = || glyphs.iter().map(|(_, glyph)| &**glyph);
    let usual = |values: &mut dyn Iterator<Item = f64>| {
        commonest(values.map(|it| (it * 10.0) as i32)).map_or(0.0, f64::from) / 10.0
    };
    let largest = all().map(|glyph| glyph.size).fold(0.0, f64::max);
    let y = usual(&mut all().filter(|it| it.size >= largest * 0.9).map(|it| it.at.y));
    let size = usual(&mut all().filter(|it| (it.at.y - y).abs() < 0.5).map(|it| it.size));
    let mut text = Text::default();
    for n in 0..glyphs.len() {
        let before = n.checked_sub(1).map(|n| &*glyphs[n].1);
        let (is_spaced, glyph) = (glyphs[n].0, &*glyphs[n].1);
        let mut style = glyph.style.clone();
        let lift = (y - glyph.at.y) / size;
        style.raised = glyph.angle == 0 && lift > if glyph.size < size * 0.9 { 0.15 } else { 0.28 };
        if let Some(before) = before.filter(|it| is_spaced || gap(it, glyph) > SPACE) {
            let link = style.link.clone().filter(|_| before.style.link == style.link);
            text.push(" ", &Style { link, ..Default::default() });
        }
        text.push(spell_out(&glyph.text), &style);
    }
    let (first, last) = (&*glyphs[0].1, &*glyphs[glyphs.len() - 1].1);
    let (left, right, y) = match first.angle {
        0 => (first.at.x, last.at.x + last.width, y),
        90 => (first.at.x, first.at.x + size, last.at.y),
        _ => (first.at.x - size, first.at.x, first.at.y),
    };
    Phrase { text, left, right, y, size, order, table: None }
}

/// Of equals, the greatest.
pub(super) fn commonest(values: impl Iterator<Item = i32>) -> Option<i32> {
    let mut values: Vec<i32> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
}

/// From the top, with neighbours joined.
pub(super) fn lines(mut phrases: Vec<Phrase>) -> Vec<Line> {
    phrases.sort_by(|a, b| a.y.total_cmp(&b.y));
    let mut lines: Vec<Line> = Vec::new();
    for phrase in phrases {
        match lines.last_mut() {
            Some(line) if phrase.y - line[0].y < line[0].size.max(phrase.size) * 0.5 => {
                line.push(phrase)
            }
            _ => lines.push(vec![phrase]),
        }
    }
    for line in &mut lines {
        line.sort_by(|a, b| a.left.total_cmp(&b.left));
        line.dedup_by(|next, open| open.absorb(next));
    }
    lines
}

impl Phrase {
    /// Takes the text of `next` if that only seems apart: it was drawn later, or follows a bullet.
    fn absorb(&mut self, next: &mut Self) -> bool {
        let size = self.size.max(next.size);
        let gap = (next.left - self.right) / size;
        let is_item = gap < 3.5
            && is_list_label(&self.text.plain())
            && next
                .text
                .plain()
                .split(' ')
                .next()
                .is_some_and(|it| it.contains(char::is_alphabetic))
            && !is_value(&next.text.plain());
        if self.table.is_some() || next.table.is_some() || !(gap < BARE_GAP || is_item) {
            return false;
        }
        let mut text = std::mem::take(&mut next.text);
        if self.y - next.y > size * 0.15 && next.size < size * 0.9 {
            text = text.raised();
        } else if next.y - self.y > size * 0.15 && self.size < size * 0.9 {
            (self.text, self.y) = (std::mem::take(&mut self.text).raised(), next.y);
        }
        self.text.join(if gap > SPACE { " " } else { "" }, text);
        (self.right, self.size) =
            (self.right.max(next.right), if is_item { next.size } else { size });
        true
    }
}

/// Ligatures and bullets as people would type them.
fn spell_out(glyph: &str) -> &str {
    match glyph {
        "ﬀ" => "ff",
        "ﬁ" => "fi",
        "ﬂ" => "fl",
        "ﬃ" => "ffi",
        "ﬄ" => "ffl",
        "\u{f0b7}" | "\u{f0a7}" => "•",
        other => other,
    }
}
