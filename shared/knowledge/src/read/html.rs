//! Reads the visible text of an HTML page, without its navigation.

use frontdesk_core::language::one_line;
use scraper::{ElementRef, Html};

use super::table::{Cell, Table};
use crate::document::Outline;

/// Below this depth, structure is ignored and only text is kept.
const DEPTH_LIMIT: usize = 100;
/// Struck-out text is here because it is a rule that no longer holds.
const UNSEEN: &[&str] = &[
    "head", "title", "script", "style", "noscript", "template", "nav", "svg", "iframe", "select",
    "del", "s", "strike",
];
const BLOCKS: &[&str] = &[
    "address",
    "article",
    "aside",
    "blockquote",
    "br",
    "button",
    "caption",
    "center",
    "dd",
    "details",
    "div",
    "dl",
    "dt",
    "figcaption",
    "figure",
    "footer",
    "header",
    "hr",
    "li",
    "main",
    "p",
    "section",
    "summary",
    "table",
    "td",
    "th",
    "tr",
];

pub(super) fn read(page: &str, outline: &mut Outline) {
    read_titled(page, None, outline);
}

/// `title`, or else the page's own, heads a page that has no top-level heading.
pub(super) fn read_titled(page: &str, title: Option<&str>, outline: &mut Outline) {
    let page = Html::parse_document(page);
    let root = page.root_element();
    let first = |name| root.descendent_elements().find(|e| e.value().name() == name);
    let mut walk = Walk::default();
    walk.children(root, 0);
    walk.end_line();
    if first("h1").is_none() && !walk.blocks.is_empty() {
        let own: Option<String> = first("title").map(|title| title.text().collect());
        outline.heading(0, title.or(own.as_deref()).unwrap_or_default());
    }
    for block in walk.blocks {
        match block {
            Block::Heading(level, text) => outline.heading(level, &text),
            Block::Paragraph(text) => outline.paragraph(&text),
            Block::Row(text) => outline.row(&text),
        }
    }
}

enum Block {
    Heading(u8, String),
    Paragraph(String),
    Row(String),
}

#[derive(Default)]
struct Walk {
    blocks: Vec<Block>,
    line: String,
    /// A list item's bullet or number, until its first line.
    marker: String,
}

impl Walk {
    fn children(&mut self, parent: ElementRef<'_>, depth: usize) {
        let mut number: i64 = parent.attr("start").and_then(|n| n.parse().ok()).unwrap_or(1);
        for child in parent.children() {
            if let Some(text) = child.value().as_text() {
                self.line.push_str(text);
            } else if let Some(element) = ElementRef::wrap(child).filter(|e| is_content(*e)) {
                if element.value().name() == "li" {
                    self.end_line();
                    let ordered = parent.value().name() == "ol";
                    self.marker = if ordered { format!("{number}. ") } else { "- ".to_owned() };
                    number = number.saturating_add(1);
                    self.children(element, depth + 1);
                    self.end_line();
                    self.marker.clear();
                } else {
                    self.element(element, depth + 1);
                }
            }
        }
    }

    fn element(&mut self, element: ElementRef<'_>, depth: usize) {
        match element.value().name() {
            _ if depth > DEPTH_LIMIT => self.line.extend(element.text().flat_map(|t| [t, " "])),
            name @ ("h1" | "h2" | "h3" | "h4" | "h5" | "h6") => {
                self.end_line();
                self.blocks.push(Block::Heading(name.as_bytes()[1] - b'0', flat(element, depth)));
            }
            "table" if !is_layout(element) => {
                self.end_line();
                self.table(element, depth);
            }
            "pre" => {
                self.end_line();
                let text: String = element.text().collect();
                self.blocks.extend(text.lines().map(|line| Block::Paragraph(line.to_owned())));
            }
            name if BLOCKS.contains(&name) => {
                self.end_line();
                self.children(element, depth);
                self.end_line();
            }
            _ => self.children(element, depth),
        }
    }

    fn table(&mut self, element: ElementRef<'_>, depth: usize) {
        let mut table = Table::default();
        for part in element.child_elements() {
            if part.value().name() == "caption" {
                self.blocks.push(Block::Paragraph(flat(part, depth)));
                continue;
            }
            for row in part.child_elements().filter(|row| is_content(*row)) {
                let span = |cell: ElementRef<'_>, name| cell.attr(name)?.trim().parse().ok();
                let cells = row.child_elements().filter(|cell| is_content(*cell));
                table.push(cells.map(|cell| Cell {
                    text: flat(cell, depth),
                    columns: span(cell, "colspan").unwrap_or(1),
                    rows: span(cell, "rowspan").unwrap_or(1),
                    header: cell.value().name() == "th" || part.value().name() == "thead",
                }));
            }
        }
        self.blocks.extend(table.lines().into_iter().map(Block::Row));
    }

    fn end_line(&mut self) {
        let line = one_line(&std::mem::take(&mut self.line));
        if !line.is_empty() {
            self.blocks.push(Block::Paragraph(std::mem::take(&mut self.marker) + &line));
        }
    }
}

/// The text of a piece of HTML, with each block on a line.
pub(super) fn plain(fragment: &str) -> String {
    lines(Html::parse_fragment(fragment).root_element(), 0).join("\n")
}

/// All that an element holds, as one line.
fn flat(element: ElementRef<'_>, depth: usize) -> String {
    lines(element, depth).join(" ")
}

fn lines(element: ElementRef<'_>, depth: usize) -> Vec<String> {
    let mut walk = Walk::default();
    walk.children(element, depth);
    walk.end_line();
    let lines = walk.blocks.into_iter().map(|block| match block {
        Block::Heading(_, text) | Block::Paragraph(text) | Block::Row(text) => text,
    });
    lines.collect()
}

fn is_content(element: ElementRef<'_>) -> bool {
    let style = element.attr("style").unwrap_or_default().replace(' ', "").to_ascii_lowercase();
    !UNSEEN.contains(&element.value().name())
        && element.attr("hidden").is_none()
        && element.attr("role") != Some("navigation")
        && !style.contains("display:none")
}

/// A table that holds headings or other tables arranges the page, and its rows mean nothing.
fn is_layout(table: ElementRef<'_>) -> bool {
    let mut inner = table.descendent_elements().skip(1);
    inner.any(|element| ["table", "h1", "h2", "h3"].contains(&element.value().name()))
}
