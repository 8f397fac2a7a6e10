//! Reads a Word document's body as it looks with all tracked changes accepted.

use std::collections::HashMap;
use std::rc::Rc;

use super::docx_styles::Styles;
use super::{Element, Package, Part};
use crate::read::Cause;
use crate::read::model::{Block, Cell, Style, SymbolFont, Table, Text};

pub(in crate::read) fn read(bytes: &[u8]) -> Result<Vec<Block>, Cause> {
    let (mut package, document) = Package::open(bytes, "document")?;
    let mut related = |kind| package.related(&document, kind);
    let (styles, numbering) = (related("styles")?, related("numbering")?);
    let note_parts = [related("footnotes")?, related("endnotes")?];
    let notes = note_parts.iter().flat_map(|part| {
        let keyed = |note: &'_ Element| Some(format!("{}{}", note.name, note.get("id")?));
        part.root.children.iter().filter_map(move |note| Some((keyed(note)?, (part, note))))
    });
    let styles = Styles::new(&styles.root, &numbering.root);
    let mut body = Body { package, styles, notes: notes.collect(), referred: Vec::new() };
    let mut blocks = body.blocks(&document, &document.root, true)?;
    if blocks.is_empty() && !document.root.find("drawing").is_empty() {
        return Err(Cause::Scanned);
    }
    // A note whose mark was deleted or struck out goes with it.
    for key in std::mem::take(&mut body.referred) {
        if let Some((part, note)) = body.notes.remove(&key) {
            let text = Block::flatten(body.blocks(part, note, false)?, &mut blocks);
            blocks.push(Block::Note(key, text));
        }
    }
    Ok(blocks)
}

struct Body<'a> {
    package: Package<'a>,
    styles: Styles<'a>,
    notes: HashMap<String, (&'a Part, &'a Element)>,
    /// The keys of the notes, in the order of their marks.
    referred: Vec<String>,
}

/// A paragraph while it is read.
struct Paragraph<'a> {
    part: &'a Part,
    element: &'a Element,
    text: Text,
    /// The instruction of the open field, such as `HYPERLINK "https://…"`.
    field: String,
    /// Text boxes and diagrams, which follow it.
    aside: Vec<Block>,
}

impl<'a> Body<'a> {
    fn blocks(
        &mut self,
        part: &'a Part,
        parent: &'a Element,
        is_body: bool,
    ) -> Result<Vec<Block>, Cause> {
        let mut blocks = Vec::new();
        for element in &parent.children {
            match &*element.name {
                "p" => blocks.extend(self.paragraph(part, element, is_body)?),
                "tbl" => blocks.extend(self.table(part, element)?),
                "altChunk" => blocks.extend(self.package.graphic(part, element)?),
                "del" | "moveFrom" | "Fallback" => {}
                _ => blocks.extend(self.blocks(part, element, is_body)?),
            }
        }
        Ok(blocks)
    }

    fn paragraph(
        &mut self,
        part: &'a Part,
        element: &'a Element,
        is_body: bool,
    ) -> Result<Vec<Block>, Cause> {
        if self.styles.is_contents_entry(element) {
            return Ok(Vec::new());
        }
        let mut open = Paragraph {
            part,
            element,
            text: Text::default(),
            field: String::new(),
            aside: Vec::new(),
        };
        self.inline(&mut open, element, &Style::default())?;
        let Paragraph { text, mut aside, .. } = open;
        // An empty or struck item still takes a number, and a deleted one does not.
        let is_deleted = text.is_blank() && element.at(&["pPr", "rPr", "del"]).is_some();
        let label = if is_deleted { None } else { self.styles.label(element) };
        // Many people make a heading with the bold button instead of a style.
        let words = text.plain();
        let is_bold_title = text.is_bold()
            && words.chars().count() <= 80
            && !words.trim_end().ends_with(['.', '!'])
            && label.as_deref() != Some("-");
        let level = self.styles.heading_level(element).or(is_bold_title.then_some(u8::MAX));
        if !text.is_blank() {
            aside.insert(
                0,
                match (level.filter(|_| is_body), label) {
                    (Some(level), label) => {
                        Block::Heading(level, text.labelled(&label.unwrap_or_default()))
                    }
                    (None, Some(label)) => Block::Item(label, text),
                    (None, None) => Block::Paragraph(text),
                },
            );
        }
        Ok(aside)
    }

    fn inline(
        &mut self,
        open: &mut Paragraph<'a>,
        element: &'a Element,
        outer: &Style,
    ) -> Result<(), Cause> {
        let mut style = outer.clone();
        match &*element.name {
            // `Fallback` repeats a text box for old versions of Word.
            "del" | "moveFrom" | "Fallback" | "pPr" | "rPr" => return Ok(()),
            "txbxContent" => {
                open.aside.extend(self.blocks(open.part, element, true)?);
                return Ok(());
            }
            "r" => {
                let own = self.styles.of_run(element, open.element);
                let link = outer.link.clone().or_else(|| linked(&open.field));
                style = Style { link, raised: own.raised || outer.raised, ..own };
            }
            "hyperlink" => {
                let anchor = element.get("anchor").map(|it| format!("#{it}")).unwrap_or_default();
                style.link =
                    open.part.target(element.get("rid")).map(|it| format!("{it}{anchor}").into());
            }
            "fldSimple" => style.link = linked(element.get("instr").unwrap_or_default()),
            "fldChar" if element.get("fldCharType") != Some("separate") => open.field.clear(),
            "instrText" => open.field += &element.text,
            "t" => open.text.push(&element.text, &style),
            "tab" | "ptab" => open.text.push(" ", &style),
            "br" | "cr" => open.text.push("\n", &style),
            "noBreakHyphen" => open.text.push("-", &style),
            "sym" => {
                let code = element.get("char").and_then(|it| u32::from_str_radix(it, 16).ok());
                let sign = code.and_then(char::from_u32).unwrap_or('\u{fffd}');
                style.font = element.get("font").and_then(SymbolFont::named);
                open.text.push(&sign.to_string(), &style);
            }
            "checkBox" => {
                let is_on = element.switch(&["checked"]).or(element.switch(&["default"]));
                open.text.push(if is_on == Some(true) { "☑" } else { "☐" }, &style);
            }
            // The parts of an equation.
            "den" => open.text.push("/", &style),
            "sup" => open.text.push("^", &style),
            name @ ("footnoteReference" | "endnoteReference") if !style.struck => {
                let key = name.replace("Reference", element.get("id").unwrap_or_default());
                self.referred.push(key.clone());
                open.text.refer(&key, &self.referred.len().to_string());
            }
            _ => open.aside.extend(self.package.graphic(open.part, element)?),
        }
        element.children.iter().try_for_each(|child| self.inline(open, child, &style))
    }

    fn table(&mut self, part: &'a Part, element: &'a Element) -> Result<Vec<Block>, Cause> {
        let (mut table, mut aside) = (Table::default(), Vec::new());
        // For each column of the grid, the row and the place in it of the last cell to start there.
        let mut above: HashMap<usize, (usize, usize)> = HashMap::new();
        let rows = element.find("tr").into_iter().filter(|row| row.at(&["trPr", "del"]).is_none());
        for row in rows {
            let span = |owner: &Element, path| owner.at(path)?.number::<u8>("val").map(usize::from);
            let mut column = span(row, &["trPr", "gridBefore"]).unwrap_or(0);
            let mut cells: Vec<Cell> = vec![Text::default().into(); column];
            for cell in row.find("tc") {
                let columns = span(cell, &["tcPr", "gridSpan"]).unwrap_or(1);
                let merge =
                    cell.at(&["tcPr", "vMerge"]).filter(|it| it.get("val") != Some("restart"));
                let start = merge.and(above.get(&column));
                if let Some(start) =
                    start.and_then(|(row, n)| table.rows.get_mut(*row)?.get_mut(*n))
                {
                    start.rows += 1;
                } else {
                    above.insert(column, (table.rows.len(), cells.len()));
                    let mut text = Block::flatten(self.blocks(part, cell, false)?, &mut aside);
                    // A tick is often a picture, and its cell is then no gap.
                    if let Some(picture) = cell.find("docPr").first().filter(|_| text.is_blank()) {
                        text = picture.get("descr").unwrap_or("\u{fffd}").into();
                    }
                    let header = row.switch(&["trPr", "tblHeader"]) == Some(true);
                    cells.push(Cell { text, columns, rows: 1, header });
                }
                column += columns;
            }
            table.rows.push(cells);
        }
        aside.insert(0, Block::Table(table));
        Ok(aside)
    }
}

fn linked(field: &str) -> Option<Rc<str>> {
    let target = field.trim().strip_prefix("HYPERLINK")?.trim();
    Some(target.split('"').nth(1).unwrap_or(target).into())
}
