//! Reads a Word document's body as it looks with all tracked changes accepted.

mod styles;
mod xml;

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use self::styles::Styles;
use self::xml::Element;
use super::table::{Cell, Table};
use super::{Cause, UNPACKED_LIMIT};
use crate::document::Outline;

/// Word keeps both password-protected files and its old `.doc` format in this container.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn read(bytes: &[u8], outline: &mut Outline) -> Result<(), Cause> {
    if bytes.starts_with(COMPOUND_FILE) {
        let stream: Vec<u8> =
            "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let encrypted = bytes.windows(stream.len()).any(|window| window == stream);
        return Err(if encrypted { Cause::Encrypted } else { Cause::Unsupported });
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| not_docx())?;
    let document = match part(&mut archive, "word/document.xml")? {
        Some(document) => document,
        // Word for the web names it so.
        None => part(&mut archive, "word/document2.xml")?.ok_or_else(not_docx)?,
    };
    let styles = Styles::new(
        part(&mut archive, "word/styles.xml")?,
        part(&mut archive, "word/numbering.xml")?,
    );
    if text(&document).trim().is_empty() && document.holds("drawing") {
        return Err(Cause::Scanned);
    }
    Body { styles, outline }.blocks(&document);
    if let Some(notes) = part(&mut archive, "word/footnotes.xml")? {
        notes
            .children
            .iter()
            .flat_map(|all| &all.children)
            .for_each(|note| outline.paragraph(&text(note)));
    }
    Ok(())
}

fn not_docx() -> Cause {
    Cause::corrupt("it is not a Word document, or is cut short")
}

fn part(archive: &mut ZipArchive<Cursor<&[u8]>>, name: &str) -> Result<Option<Element>, Cause> {
    let file = match archive.by_name(name) {
        Ok(file) => file,
        Err(ZipError::FileNotFound) => return Ok(None),
        Err(ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED)) => {
            return Err(Cause::Encrypted);
        }
        Err(_) => return Err(not_docx()),
    };
    if file.size() > UNPACKED_LIMIT {
        return Err(Cause::UnpacksTooLarge);
    }
    // The stated size may be false. A part that is cut off here then fails to parse.
    let mut xml = String::new();
    file.take(UNPACKED_LIMIT).read_to_string(&mut xml).map_err(|_| not_docx())?;
    Element::parse(&xml).map(Some).ok_or_else(|| Cause::Corrupt(format!("{name} is damaged")))
}

struct Body<'a> {
    styles: Styles,
    outline: &'a mut Outline,
}

impl Body<'_> {
    fn blocks(&mut self, parent: &Element) {
        for element in &parent.children {
            match element.name.as_str() {
                "p" => self.paragraph(element),
                "tbl" => table(element).lines().iter().for_each(|line| self.outline.row(line)),
                _ => self.blocks(element),
            }
        }
    }

    fn paragraph(&mut self, paragraph: &Element) {
        let text = text(paragraph);
        if text.trim().is_empty() || self.styles.is_contents_entry(paragraph) {
            return;
        }
        if let Some(level) = self.styles.heading_level(paragraph) {
            self.outline.heading(level, &text);
        } else if is_bold_title(paragraph, &text) {
            self.outline.heading(u8::MAX, &text);
        } else {
            let text = self.styles.list_marker(paragraph) + &text;
            text.lines().for_each(|line| self.outline.paragraph(line));
        }
    }
}

/// Many people make a heading with the bold button instead of a style.
fn is_bold_title(paragraph: &Element, words: &str) -> bool {
    let mut runs = paragraph.named("r").filter(|run| !text(run).trim().is_empty()).peekable();
    words.chars().count() <= 80
        && !words.trim_end().ends_with(['.', '!'])
        && runs.peek().is_some()
        && runs.all(|run| run.is_on(&["rPr", "b"]))
}

fn table(element: &Element) -> Table {
    let mut table = Table::default();
    let mut above: Vec<String> = Vec::new();
    for row in element.named("tr").filter(|row| row.at(&["trPr", "del"]).is_none()) {
        let mut column = 0;
        let cells = row.children.iter().filter(|child| child.name == "tc" || child.name == "sdt");
        table.push(cells.map(|cell| {
            let columns = cell.number(&["tcPr", "gridSpan"]).map_or(1, usize::from);
            above.resize(above.len().max(column + 1), String::new());
            let merged = cell.at(&["tcPr", "vMerge"]).is_some_and(|m| m.value != "restart");
            if !merged {
                above[column] = text(cell);
            }
            let text = above[column].clone();
            column += columns;
            Cell { text, columns, rows: 1, header: row.is_on(&["trPr", "tblHeader"]) }
        }));
    }
    table
}

fn text(element: &Element) -> String {
    let hidden = || ["vanish", "strike"].iter().any(|mark| element.is_on(&["rPr", mark]));
    let inner = || element.children.iter().map(text).collect::<String>();
    match element.name.as_str() {
        "t" => element.text.clone(),
        "tab" => " ".to_owned(),
        "br" | "cr" => "\n".to_owned(),
        "noBreakHyphen" => "-".to_owned(),
        // `Fallback` repeats a text box for old versions of Word.
        "del" | "moveFrom" | "Fallback" | "pPr" => String::new(),
        "r" if hidden() => String::new(),
        "p" => inner() + "\n",
        _ => inner(),
    }
}
