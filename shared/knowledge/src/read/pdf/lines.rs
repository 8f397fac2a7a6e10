//! Gathers the glyphs of a page into lines, with the cells of a table row on one line.

use pdf_extract::{MediaBox, OutputDev, OutputError, Transform};

pub(super) const CELL_GAP: &str = " | ";

#[derive(Debug)]
pub(super) struct Line {
    pub text: String,
    /// In points, from the foot of the page to the line's lowest baseline.
    pub y: f64,
    /// In points.
    pub size: u8,
}

/// Glyphs that follow each other on one baseline.
#[derive(Debug)]
struct Run {
    text: String,
    left: f64,
    right: f64,
    y: f64,
    size: f64,
}

#[derive(Debug, Default)]
pub(super) struct Lines {
    runs: Vec<Run>,
}

impl Lines {
    pub(super) fn finish(mut self) -> Vec<Line> {
        self.runs.retain(|run| !run.text.trim().is_empty());
        let mut lines = Vec::new();
        let mut rest = self.runs.as_slice();
        while let Some(first) = rest.first() {
            let (row, after) = rest.split_at(row_length(rest));
            let mut text = first.text.trim().to_owned();
            for pair in row.windows(2) {
                let is_marker = text.chars().count() <= 3;
                text += if pair[1].left > pair[0].right && !is_marker { CELL_GAP } else { " " };
                text += pair[1].text.trim();
            }
            let y = row.iter().map(|run| run.y).fold(first.y, f64::min);
            let size = row.last().unwrap_or(first).size.round() as u8;
            lines.push(Line { text, y, size });
            rest = after;
        }
        lines
    }
}

/// How many runs make up the first line. A table's cells are drawn one after another, each perhaps
/// over several baselines, so a row goes on while a cell is followed by one beside it.
fn row_length(runs: &[Run]) -> usize {
    /// A longer stack of lines with another beside it is a column of the page.
    const CELL_LINES: usize = 6;
    let mut length = 0;
    loop {
        let rest = &runs[length..];
        let is_below = |pair: &[Run]| {
            (pair[0].size * 0.5..pair[0].size * 1.5).contains(&(pair[0].y - pair[1].y))
                && pair[1].left < pair[0].right
                && pair[1].right > pair[0].left
        };
        let height = 1 + rest.windows(2).take(CELL_LINES).take_while(|pair| is_below(pair)).count();
        let cell = &rest[..height];
        let is_beside = |next: &Run| {
            cell.iter().all(|run| next.left > run.right)
                && (next.y - cell[0].y).abs() < cell[0].size * 0.5
        };
        match rest.get(height) {
            Some(next) if height <= CELL_LINES && is_beside(next) => length += height,
            _ if length == 0 => return 1,
            _ => return length + height,
        }
    }
}

impl OutputDev for Lines {
    fn output_character(
        &mut self,
        at: &Transform,
        width: f64,
        _spacing: f64,
        font_size: f64,
        glyph: &str,
    ) -> Result<(), OutputError> {
        let size = font_size.abs() * (at.m11 * at.m22 - at.m12 * at.m21).abs().sqrt();
        // Measured along and across the writing, so that a rotated page reads the same.
        let (sin, cos) = at.m12.atan2(at.m11).sin_cos();
        let (left, y) = (at.m31 * cos + at.m32 * sin, at.m32 * cos - at.m31 * sin);
        let right = left + width * font_size.abs() * at.m11.hypot(at.m12);
        let glyph = spell_out(glyph);
        match self.runs.last_mut() {
            Some(run)
                if (run.y - y).abs() < run.size.max(size) * 0.6
                    && (-size * 1.5..size * 1.2).contains(&(left - run.right)) =>
            {
                if left - run.right > size * 0.15 {
                    run.text.push(' ');
                }
                run.text.push_str(glyph);
                run.right = run.right.max(right);
            }
            _ => self.runs.push(Run { text: glyph.to_owned(), left, right, y, size }),
        }
        Ok(())
    }

    fn begin_page(
        &mut self,
        _number: u32,
        _media: &MediaBox,
        _art: Option<(f64, f64, f64, f64)>,
    ) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_page(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn begin_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), OutputError> {
        Ok(())
    }
}

/// Ligatures, and the bullets of Word's symbol fonts, as people would type them.
fn spell_out(glyph: &str) -> &str {
    match glyph {
        "ﬀ" => "ff",
        "ﬁ" => "fi",
        "ﬂ" => "fl",
        "ﬃ" => "ffi",
        "ﬄ" => "ffl",
        "\u{f0b7}" | "\u{f0a7}" | "•" | "●" => "-",
        other => other,
    }
}
