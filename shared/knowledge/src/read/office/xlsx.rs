//! Reads the sheets that a workbook shows, with each number as its cell shows it: 0.15 as 15%.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ssfmt::{DateSystem, FormatOptions, NumberFormat};

use super::{Element, Package, Part};
use crate::read::model::{Block, Cell, Style, SymbolFont, Text};
use crate::read::{Cause, sheet};

/// Of the rectangle that holds a sheet's filled rows and columns.
const CELL_LIMIT: usize = 2_000_000;

/// The row and the column, from 1.
type Place = (u32, u32);

struct Book {
    strings: Element,
    /// What each of the cells' style numbers stands for.
    looks: Vec<(Style, Option<NumberFormat>)>,
    options: FormatOptions,
}

pub(in crate::read) fn read(bytes: &[u8]) -> Result<Vec<Block>, Cause> {
    let (mut package, workbook) = Package::open(bytes, "workbook")?;
    let is_1904 = workbook.root.at(&["workbookPr"]).is_some_and(|it| it.has("date1904"));
    let date_system = if is_1904 { DateSystem::Date1904 } else { DateSystem::Date1900 };
    let book = Book {
        strings: package.related(&workbook, "sharedStrings")?.root,
        looks: looks(&package.related(&workbook, "styles")?.root),
        options: FormatOptions { date_system, ..FormatOptions::default() },
    };
    let mut blocks = Vec::new();
    let sheets = workbook.root.under(&["sheets"]).iter();
    for entry in sheets.filter(|it| it.get("state").is_none_or(|state| state == "visible")) {
        let name = workbook
            .target(entry.get("rid"))
            .ok_or_else(|| Cause::corrupt("a sheet is missing"))?;
        let part = package.part(&name)?;
        let mut aside = Vec::new();
        let mut cells = book.cells(&part, &mut aside);
        for note in package.related(&part, "comments")?.root.find("comment") {
            let text = note.at(&["text"]).map(|it| rich(it, &Style::default())).unwrap_or_default();
            let at = note.get("ref").unwrap_or_default();
            // A thread is a discussion among the authors, and a note is meant for the reader.
            if let Some(cell) = place(at).and_then(|at| cells.get_mut(&at))
                && !text.plain().starts_with("[Threaded comment]")
            {
                cell.refer(at, at);
                aside.push(Block::Note(at.to_owned(), text));
            }
        }
        let drawing = package.related(&part, "drawing")?;
        aside.extend(
            drawing.root.find("txBody").iter().flat_map(|it| super::pptx::text(&drawing, it, "")),
        );
        let title = entry.get("name").unwrap_or_default();
        if !cells.is_empty() || !aside.is_empty() {
            // A name such as "Sheet1" says nothing.
            pattern!(UNNAMED = r"(?i)^(?:sheet|trang[_ ]tính) ?[0-9]*$");
            blocks.push(Block::Break);
            blocks.extend((!UNNAMED.is_match(title)).then(|| Block::Heading(0, title.into())));
            blocks.extend(sheet::read(grid(cells, &part.root)?).into_iter().chain(aside));
        }
    }
    Ok(blocks)
}

fn looks(styles: &Element) -> Vec<(Style, Option<NumberFormat>)> {
    let custom: HashMap<u32, &str> = (styles.under(&["numFmts"]).iter())
        .filter_map(|it| it.number("numFmtId").zip(it.get("formatCode")))
        .collect();
    let looks = styles.under(&["cellXfs"]).iter().map(|look| {
        let font = look.number::<usize>("fontId").and_then(|n| styles.under(&["fonts"]).get(n));
        let id = look.number("numFmtId").unwrap_or(0);
        // These show as the reader's own country writes dates, so the order is made plain.
        let code = custom.get(&id).copied().or(match id {
            0 | 49 => None,
            14 => Some("yyyy-mm-dd"),
            22 => Some("yyyy-mm-dd hh:mm"),
            _ => ssfmt::format_code_from_id(id),
        });
        let code = code.filter(|code| !code.eq_ignore_ascii_case("general"));
        (font.map(style).unwrap_or_default(), code.and_then(|it| NumberFormat::parse(it).ok()))
    });
    looks.collect()
}

fn style(font: &Element) -> Style {
    Style {
        struck: font.switch(&["strike"]) == Some(true),
        raised: font.value(&["vertAlign"]) == Some("superscript"),
        bold: font.switch(&["b"]) == Some(true),
        link: None,
        font: font.value(&["name"]).or(font.value(&["rFont"])).and_then(SymbolFont::named),
    }
}

/// A string whose runs may each have a font of their own.
fn rich(string: &Element, cell: &Style) -> Text {
    let mut text = Text::default();
    for run in std::iter::once(string).chain(string.named("r")) {
        let own = run.at(&["rPr"]).map(|font| Style { link: cell.link.clone(), ..style(font) });
        let words = run.at(&["t"]).map_or("", |it| &it.text).replace("_x000D_", "");
        text.push(&words, own.as_ref().unwrap_or(cell));
    }
    text
}

impl Book {
    /// The cells that show something.
    fn cells(&self, sheet: &Part, warnings: &mut Vec<Block>) -> BTreeMap<Place, Text> {
        let root = &sheet.root;
        let links: HashMap<Place, _> = (root.under(&["hyperlinks"]).iter())
            .filter_map(|link| place(link.get("ref")?).zip(sheet.target(link.get("rid"))))
            .collect();
        let hidden: Vec<(u32, u32)> = (root.under(&["cols"]).iter().filter(|it| it.has("hidden")))
            .filter_map(|it| it.number("min").zip(it.number("max")))
            .collect();
        // A filter that was left on hides rows that still hold.
        let is_filtered = root.at(&["autoFilter", "filterColumn"]).is_some();
        let (mut cells, mut faults) = (BTreeMap::new(), BTreeSet::new());
        let (mut at, plain): (Place, _) = ((0, 0), Default::default());
        for row in root.under(&["sheetData"]) {
            at = (row.number("r").unwrap_or(at.0.saturating_add(1)), 0);
            for cell in row.named("c") {
                at = cell.get("r").and_then(place).unwrap_or((at.0, at.1.saturating_add(1)));
                let (style, format) =
                    self.looks.get(cell.number("s").unwrap_or(0)).unwrap_or(&plain);
                let formula = cell.at(&["f"]).map(|it| &*it.text);
                let linked =
                    formula.and_then(|it| it.strip_prefix("HYPERLINK(\"")?.split('"').next());
                let link = links.get(&at).cloned().or(linked.map(Into::into));
                let text = self.text(cell, &Style { link, ..style.clone() }, format.as_ref());
                if text.is_blank() {
                    let is_uncalculated = cell.at(&["v"]).is_none_or(|it| it.text.is_empty());
                    if formula.is_some() && is_uncalculated && cell.get("t") != Some("str") {
                        faults.insert(
                            "a formula has no saved result; open the file and save it again",
                        );
                    }
                } else if row.has("hidden") && !is_filtered
                    || hidden.iter().any(|(first, last)| (first..=last).contains(&&at.1))
                {
                    faults.insert("hidden rows or columns are left out");
                } else {
                    cells.insert(at, text);
                }
            }
        }
        warnings.extend(faults.into_iter().map(|fault| Block::Warning(fault.into())));
        cells
    }

    fn text(&self, cell: &Element, style: &Style, format: Option<&NumberFormat>) -> Text {
        let value = cell.at(&["v"]).map_or("", |it| it.text.trim());
        let shown = match (cell.get("t"), value.parse::<f64>().ok().filter(|it| it.is_finite())) {
            (Some("s"), Some(n)) if let Some(string) = self.strings.children.get(n as usize) => {
                return rich(string, style);
            }
            (Some("inlineStr"), _) if let Some(string) = cell.at(&["is"]) => {
                return rich(string, style);
            }
            (Some("s"), Some(_)) => "\u{fffd}".to_owned(),
            (Some("b"), _) => if value == "1" { "TRUE" } else { "FALSE" }.to_owned(),
            (None | Some("n"), Some(number)) => match format {
                Some(format) => format.format(number, &self.options),
                // Excel keeps 15 digits, which hides the error of sums such as 0.1 + 0.2.
                None => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
            },
            _ => value.to_owned(),
        };
        let mut text = Text::default();
        text.push(&shown, style);
        text
    }
}

/// The rows and columns that hold something, with a blank row for each gap between rows.
fn grid(mut cells: BTreeMap<Place, Text>, sheet: &Element) -> Result<Vec<Vec<Cell>>, Cause> {
    let rows: BTreeSet<u32> = cells.keys().map(|at| at.0).collect();
    let columns: BTreeSet<u32> = cells.keys().map(|at| at.1).collect();
    if rows.len() * columns.len() > CELL_LIMIT {
        return Err(Cause::UnpacksTooLarge);
    }
    let ranges =
        sheet.under(&["mergeCells"]).iter().filter_map(|it| it.get("ref")?.split_once(':'));
    let ends: HashMap<Place, Place> = ranges.filter_map(|(a, b)| place(a).zip(place(b))).collect();
    // For each column, the last row that a merged cell covers.
    let mut covered: HashMap<u32, u32> = HashMap::new();
    let mut grid = Vec::new();
    for &row in &rows {
        if !rows.contains(&row.wrapping_sub(1)) && covered.values().all(|last| *last < row) {
            grid.push(Vec::new());
        }
        let mut own = Vec::new();
        for &column in &columns {
            if covered.get(&column).is_some_and(|last| *last >= row) {
                continue;
            }
            let end = ends.get(&(row, column)).copied().unwrap_or_default();
            let (last_row, last_column) = (end.0.max(row), end.1.max(column));
            let across = columns.range(column..=last_column);
            covered.extend(across.clone().map(|column| (*column, last_row)));
            let text = cells.remove(&(row, column)).unwrap_or_default();
            let (columns, rows) = (across.count(), rows.range(row..=last_row).count());
            own.push(Cell { text, columns, rows, header: false });
        }
        grid.push(own);
    }
    Ok(grid)
}

/// Of a name such as `AB12`, or of the first cell of a range.
fn place(name: &str) -> Option<Place> {
    let name = name.split(':').next()?;
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let column = letters.bytes().take(3).fold(0, |sum, letter| sum * 26 + u32::from(letter - b'@'));
    Some((digits.parse().ok()?, column))
}
