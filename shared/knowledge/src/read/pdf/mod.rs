//! Reads a PDF page by page. Headings are told by their size, and paragraphs by their spacing.

mod aligned;
mod drawing;
mod layout;
mod load;
mod phrases;
mod ruled;

use std::collections::HashMap;

use hayro_interpret::InterpreterCache;

use self::drawing::Drawing;
use self::phrases::{Phrase, commonest};
use super::model::{Block, Text, is_unfinished};
use super::{Cause, text};

/// A scan often has a page number or a scanner's name stamped on it as text.
const STAMP_LETTERS: usize = 25;
/// The share of a page's height, at each end, in which a header or footer stands.
const MARGIN: f64 = 0.1;

struct Page {
    /// Or why it is left out.
    phrases: Result<Vec<Phrase>, Cause>,
    drawing: Drawing,
    /// Text at a slant, and the first of a running line. They are no part of the page's flow.
    apart: Vec<Text>,
    height: f64,
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Block>, Cause> {
    let pdf = load::load(bytes)?;
    let cache = InterpreterCache::new();
    let read = |page| Page::new(Drawing::of(page, &cache), page.render_dimensions().1.into());
    let mut pages: Vec<Page> = pdf.pages().iter().map(read).collect();
    if pages.iter().all(|page| page.phrases.is_err()) {
        let mut causes = pages.into_iter().filter_map(|page| page.phrases.err());
        return Err(causes.find(|cause| *cause != Cause::Empty).unwrap_or(Cause::Empty));
    }
    let all = pages.iter().flat_map(|page| page.phrases.iter().flatten());
    let sizes = all
        .flat_map(|it| std::iter::repeat_n(it.size.round() as i32, it.text.plain().len() / 4 + 1));
    let body = commonest(sizes).map_or(0.0, f64::from);
    drop_running_lines(&mut pages, body);
    let mut blocks = Vec::new();
    for (number, Page { phrases, drawing, apart, .. }) in (1..).zip(pages) {
        blocks.push(Block::Page(number));
        match phrases {
            Ok(mut phrases) => {
                blocks.extend(apart.into_iter().filter(|it| !it.is_blank()).map(Block::Paragraph));
                ruled::take_tables(&mut phrases, &drawing.rules);
                write(layout::in_reading_order(phrases, &drawing.rules, 0), body, &mut blocks);
                let warning =
                    || Block::Warning("a font cannot be read, so its text may be wrong".into());
                blocks.extend(drawing.lacks_font.then(warning));
            }
            Err(Cause::Empty) => {}
            Err(cause) => blocks.push(Block::Warning(format!("left out ({cause})"))),
        }
    }
    Ok(blocks)
}

impl Page {
    fn new(drawing: Option<Drawing>, height: f64) -> Self {
        let is_damaged = drawing.is_none();
        let mut drawing = drawing.unwrap_or_default();
        let (phrases, slanted) = phrases::gather(&mut drawing);
        let text: String = phrases.iter().map(|phrase| phrase.text.plain()).collect();
        let legible = text.chars().filter(|c| c.is_alphanumeric()).count();
        let phrases = match legible {
            _ if is_damaged => Err(Cause::corrupt("a page is damaged")),
            _ if text.matches('\u{fffd}').count() > legible * 4 => {
                Err(Cause::corrupt("a font does not say which letters it draws; run OCR on it"))
            }
            ..STAMP_LETTERS if drawing.has_images => Err(Cause::Scanned),
            0 => Err(Cause::Empty),
            _ => Ok(phrases),
        };
        Self { phrases, drawing, apart: vec![slanted], height }
    }
}

/// Headers and footers stand apart in the margin, and are the same on most pages but for the
/// page's number. One without a number is kept on its first page, since it may state a rule.
fn drop_running_lines(pages: &mut [Page], body: f64) {
    pattern!(NUMBER = "[0-9]{1,4}");
    // What a phrase has in common with its repeats: its text, or that with one number counted on.
    let shapes = |phrase: &Phrase, page: usize| {
        let text = phrase.text.plain();
        let counted = NUMBER.find_iter(&text).take(8).filter_map(|number| {
            let offset = number.as_str().parse::<i64>().ok()? - page as i64;
            Some(format!("{}\0{offset}\0{}", &text[..number.start()], &text[number.end()..]))
        });
        counted.chain([text.clone()]).collect::<Vec<_>>()
    };
    let is_in_margin = |phrase: &Phrase, all: &[Phrase], height: f64| {
        let is_inner = |it: &Phrase| (height * MARGIN..height * (1.0 - MARGIN)).contains(&it.y);
        let is_close =
            |it: &Phrase| (it.size * 0.5..it.size * 1.8).contains(&(it.y - phrase.y).abs());
        !is_inner(phrase)
            && phrase.size < body + 1.0
            && !all.iter().any(|it| is_inner(it) && is_close(it))
    };
    let mut seen: HashMap<String, Vec<usize>> = HashMap::new();
    let mut candidates = Vec::new();
    for (number, page) in pages.iter().enumerate() {
        let Ok(all) = &page.phrases else { continue };
        let is_in_table =
            |it: &Phrase| page.drawing.rules.iter().any(|rule| (rule.y0..rule.y1).contains(&it.y));
        for (n, phrase) in all.iter().enumerate() {
            let beside = all.iter().filter(|it| (it.y - phrase.y).abs() < 1.0);
            if is_in_margin(phrase, all, page.height) && !is_in_table(phrase) && beside.count() <= 3
            {
                let shapes = shapes(phrase, number);
                shapes.iter().for_each(|shape| seen.entry(shape.clone()).or_default().push(number));
                candidates.push((number, n, shapes));
            }
        }
    }
    seen.values_mut().for_each(Vec::dedup);
    let most = pages.len().div_ceil(2).max(2);
    for (number, n, shapes) in candidates.into_iter().rev() {
        let repeated = shapes.iter().find(|it| seen[*it].len() >= most);
        let Page { phrases: Ok(phrases), apart, .. } = &mut pages[number] else { continue };
        if let Some(shape) = repeated {
            let text = phrases.remove(n).text;
            if !shape.contains('\0') && seen[shape][0] == number {
                apart.insert(0, text);
            }
        }
    }
}

fn write(lines: Vec<Phrase>, body: f64, blocks: &mut Vec<Block>) {
    let is_large =
        |line: &Phrase| line.size.round() > body * 1.12 && !line.text.plain().starts_with('•');
    let belongs = |line: &Phrase, next: &Phrase| {
        let (words, more) = (line.text.plain(), next.text.plain());
        let is_close = (0.0..line.size * 1.7).contains(&(next.y - line.y));
        if line.table.is_some() || next.table.is_some() || next.text.starts_raised() {
            false
        } else if is_large(line) || is_large(next) {
            is_close && line.size == next.size
        } else {
            // A narrow column breaks its sentences early, and one may go on in the next column.
            let goes_on = is_unfinished(&words, &more);
            is_close && text::runs_on(&words, &more) || (is_close || next.y < line.y) && goes_on
        }
    };
    let lengths: Vec<usize> = lines.chunk_by(belongs).map(<[_]>::len).collect();
    let mut lines = lines.into_iter();
    for length in lengths {
        let Some(mut first) = lines.next() else { break };
        lines.by_ref().take(length - 1).for_each(|line| first.text.continue_with(line.text));
        blocks.push(match first.table {
            Some(table) => Block::Table(table),
            None if length <= 2 && is_large(&first) && !is_sentence(&first.text.plain()) => {
                Block::Heading(u8::MAX - first.size.round() as u8, first.text)
            }
            None => Block::Paragraph(first.text),
        });
    }
}

fn is_sentence(text: &str) -> bool {
    text.ends_with('.') && text.split(' ').count() > 8
}
