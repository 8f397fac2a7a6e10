//! Reads the visible text of an HTML page, without its navigation.

mod look;
mod parse;

use std::collections::HashSet;

use frontdesk_core::language::one_line;
use scraper::ElementRef;

use self::look::{Look, Sheets};
use super::Cause;
use super::model::{Block, Cell, Numerals, Style, Table, Text};

const BLOCKS: &str = "address article aside blockquote br button caption center dd details div dl \
    dt figcaption figure footer header hr li main ol p pre section summary table td th tr ul";

/// `title`, or else the page's own, heads a page that has no top-level heading.
pub(super) fn read(page: &str, title: Option<&str>) -> Result<Vec<Block>, Cause> {
    let page = parse::parse(page)?;
    let root = page.root_element();
    let first = |name| root.descendent_elements().find(|e| e.value().name() == name);
    let mut walk = Walk { sheets: Sheets::of(&page), ..Walk::default() };
    let mut blocks = walk.inside(root, Look::default(), &Style::default());
    if first("h1").is_none() && !blocks.is_empty() {
        let own: Option<String> = first("title").map(|title| title.text().collect());
        blocks.insert(0, Block::Heading(0, title.or(own.as_deref()).unwrap_or_default().into()));
    }
    if walk.sheets.has_too_many_rules {
        blocks.insert(0, Block::Warning("too many style rules to tell what is struck out".into()));
    }
    Ok(blocks)
}

#[derive(Default)]
struct Walk<'a> {
    sheets: Sheets,
    blocks: Vec<Block>,
    line: Text,
    /// A list item's bullet or number, until its first line.
    label: Option<String>,
    /// The ids that marks have pointed to, which are therefore notes.
    notes: HashSet<&'a str>,
    is_in_note: bool,
    is_preformatted: bool,
}

impl<'a> Walk<'a> {
    /// The blocks within an element, apart from those around it.
    fn inside(&mut self, element: ElementRef<'a>, look: Look, style: &Style) -> Vec<Block> {
        let outer = (std::mem::take(&mut self.blocks), self.label.take());
        self.children(element, look, style);
        self.end_line();
        self.label = outer.1;
        std::mem::replace(&mut self.blocks, outer.0)
    }

    fn flat(&mut self, element: ElementRef<'a>, style: &Style, aside: &mut Vec<Block>) -> Text {
        Block::flatten(self.inside(element, Look::default(), style), aside)
    }

    fn children(&mut self, parent: ElementRef<'a>, list: Look, style: &Style) {
        let integer = |element: ElementRef<'_>, name| element.attr(name)?.trim().parse().ok();
        let (first, step) = match parent.attr("reversed") {
            Some(_) => (parent.child_elements().count() as i64, -1),
            None => (1, 1),
        };
        let mut number = integer(parent, "start").unwrap_or(first);
        for child in parent.children() {
            if let Some(text) = child.value().as_text() {
                let line_end = if self.is_preformatted { "\n" } else { " " };
                self.line.push(&text.replace('\n', line_end), style);
            }
            let Some(element) = ElementRef::wrap(child) else { continue };
            let Some((look, style)) = self.shown(element, style) else { continue };
            if element.value().name() == "li" {
                self.end_line();
                number = integer(element, "value").unwrap_or(number);
                let numerals = look.numerals.or(list.numerals).unwrap_or(Numerals::Digits);
                let is_ordered = parent.value().name() == "ol";
                self.label =
                    Some(if is_ordered { numerals.write(number) + "." } else { "-".into() });
                number = number.saturating_add(step);
                self.element(element, look, style);
                self.label = None;
            } else {
                self.element(element, look, style);
            }
        }
    }

    fn shown(&self, element: ElementRef<'_>, parent: &Style) -> Option<(Look, Style)> {
        let look = self.sheets.look(element, is_block(element))?;
        Some((look, look.within(parent)))
    }

    fn element(&mut self, element: ElementRef<'a>, look: Look, mut style: Style) {
        let mut aside = Vec::new();
        match element.value().name() {
            "p" | "li" | "div" | "aside" if let Some(id) = self.note_in(element) => {
                self.end_line();
                self.is_in_note = true;
                let note = self.flat(element, &style, &mut aside);
                self.is_in_note = false;
                self.blocks.push(Block::Note(format!("#{id}"), note));
            }
            name @ ("h1" | "h2" | "h3" | "h4" | "h5" | "h6") => {
                self.end_line();
                let heading = self.flat(element, &style, &mut aside);
                self.blocks.push(Block::Heading(name.as_bytes()[1] - b'0', heading));
            }
            "table" if !is_layout(element) => {
                self.end_line();
                let table = self.table(element, &style, &mut aside);
                self.blocks.push(Block::Table(table));
            }
            "a" if let Some((id, mark)) = self.mark(element, &style) => {
                // Within a note, it leads back to the text.
                if !self.is_in_note && !style.struck {
                    self.line.refer(&format!("#{id}"), &mark);
                    self.notes.insert(id);
                }
            }
            "a" => {
                style.link = element.attr("href").map(Into::into);
                self.children(element, look, &style);
            }
            // A tick is often a picture, and alone in its cell.
            "img"
                if element.parent().is_some_and(|cell| is_only_picture(ElementRef::wrap(cell))) =>
            {
                let name = element.attr("alt").or(element.attr("title"));
                self.line.push(name.unwrap_or("\u{fffd}"), &style);
            }
            "input" if element.attr("type") == Some("checkbox") => {
                self.line.push(if element.attr("checked").is_some() { "☑ " } else { "☐ " }, &style);
            }
            name if is_block(element) => {
                self.end_line();
                let outer = self.is_preformatted;
                self.is_preformatted |= name == "pre";
                self.children(element, look, &style);
                self.is_preformatted = outer;
                self.end_line();
            }
            _ => self.children(element, look, &style),
        }
        self.blocks.append(&mut aside);
    }

    /// The target and the sign of a link that is the mark of a note.
    fn mark(&self, link: ElementRef<'a>, style: &Style) -> Option<(&'a str, String)> {
        let id = link.attr("href")?.strip_prefix('#')?;
        let text = one_line(&link.text().collect::<String>());
        let mark = text.trim_matches(['[', ']', '(', ')', '.']);
        let is_set_off = style.raised
            || text.starts_with('[')
            || link.child_elements().any(|child| child.value().name() == "sup");
        let is_short = (1..=4).contains(&mark.chars().count());
        let leads_back = self.is_in_note && !mark.contains(char::is_alphabetic);
        (is_short && (is_set_off || leads_back)).then(|| (id, mark.to_owned()))
    }

    /// The id by which a mark has pointed to this element, or to the anchor that opens it.
    fn note_in(&mut self, element: ElementRef<'a>) -> Option<&'a str> {
        let opening = std::iter::successors(Some(element), |it| it.child_elements().next());
        let mut inline =
            opening.take(4).enumerate().take_while(|(n, it)| *n == 0 || !is_block(*it));
        let id = inline.find_map(|(_, it)| self.notes.take(it.attr("id").or(it.attr("name"))?))?;
        (!is_layout(element)).then_some(id)
    }

    fn table(&mut self, element: ElementRef<'a>, style: &Style, aside: &mut Vec<Block>) -> Table {
        let mut table = Table::default();
        let mut parts: Vec<_> = element.child_elements().collect();
        parts.sort_by_key(|part| part.value().name() == "tfoot");
        for part in parts {
            let Some((_, style)) = self.shown(part, style) else { continue };
            if part.value().name() == "caption" {
                let caption = self.flat(part, &style, aside);
                self.blocks.push(Block::Paragraph(caption));
                continue;
            }
            for row in part.child_elements() {
                let Some((_, style)) = self.shown(row, &style) else { continue };
                let mut cells = Vec::new();
                for cell in row.child_elements() {
                    let Some((_, style)) = self.shown(cell, &style) else { continue };
                    let span = |name| cell.attr(name).and_then(|span| span.trim().parse().ok());
                    cells.push(Cell {
                        text: self.flat(cell, &style, aside),
                        columns: span("colspan").unwrap_or(1),
                        rows: span("rowspan").unwrap_or(1),
                        header: cell.value().name() == "th" || part.value().name() == "thead",
                    });
                }
                table.rows.push(cells);
            }
        }
        table
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        if !line.is_blank() {
            self.blocks.push(match self.label.take() {
                Some(label) => Block::Item(label, line),
                None => Block::Paragraph(line),
            });
        }
    }
}

fn is_block(element: ElementRef<'_>) -> bool {
    BLOCKS.split(' ').any(|name| name == element.value().name())
}

fn is_only_picture(parent: Option<ElementRef<'_>>) -> bool {
    let around = std::iter::successors(parent, |it| ElementRef::wrap(it.parent()?));
    let cell = around.take(4).find(|it| it.value().name() == "td");
    let is_small = |cell: &ElementRef<'_>| cell.descendants().nth(20).is_none();
    cell.filter(is_small).is_some_and(|cell| cell.text().all(|text| text.trim().is_empty()))
}

/// What holds headings or other tables arranges the page, and is neither a table nor a note.
fn is_layout(element: ElementRef<'_>) -> bool {
    let mut inner = element.descendent_elements().skip(1);
    inner.any(|element| ["table", "h1", "h2", "h3"].contains(&element.value().name()))
}
