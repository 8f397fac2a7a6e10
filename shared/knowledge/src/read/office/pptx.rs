//! Reads the slides that a presentation shows, each as a page under its title, with its notes.

use super::{Element, Package, Part};
use crate::read::Cause;
use crate::read::model::{Block, Cell, Numerals, Style, SymbolFont, Table, Text};

pub(in crate::read) fn read(bytes: &[u8]) -> Result<Vec<Block>, Cause> {
    let (mut package, deck) = Package::open(bytes, "presentation")?;
    let (mut blocks, mut has_text, mut has_pictures) = (Vec::new(), false, false);
    for (number, entry) in (1..).zip(deck.root.under(&["sldIdLst"])) {
        let name =
            deck.target(entry.get("rid")).ok_or_else(|| Cause::corrupt("a slide is missing"))?;
        let slide = package.part(&name)?;
        if matches!(slide.root.get("show"), Some("0" | "false")) {
            continue;
        }
        let mut own = Vec::new();
        for shape in in_reading_order(slide.root.under(&["cSld", "spTree"])) {
            own.extend(read_shape(&mut package, &slide, shape)?);
        }
        let notes = package.related(&slide, "notesSlide")?;
        let said = notes.root.find("sp").into_iter().filter(|it| role(it) == Some("body"));
        own.extend(
            said.flat_map(|shape| shape.named("txBody")).flat_map(|it| text(&notes, it, "")),
        );
        has_text |= !own.is_empty();
        if own.is_empty() && !slide.root.find("pic").is_empty() {
            has_pictures = true;
            own.push(Block::Warning(format!("left out ({})", Cause::Scanned)));
        }
        blocks.extend([Block::Break, Block::Page(number)]);
        blocks.append(&mut own);
    }
    if has_pictures && !has_text { Err(Cause::Scanned) } else { Ok(blocks) }
}

/// The title, then what the layout places, and then the rest from the top left.
fn in_reading_order(shapes: &[Element]) -> Vec<&Element> {
    /// A quarter of an inch. Shapes that are nearer in height stand in one row.
    const ROW: i64 = 228_600;
    let mut shapes: Vec<&Element> = shapes.iter().collect();
    shapes.sort_by_cached_key(|shape| {
        let corner = shape
            .find("off")
            .first()
            .and_then(|it| it.number::<i64>("y").zip(it.number::<i64>("x")));
        (!is_title(shape), corner.map(|(y, x)| (y / ROW, x)))
    });
    shapes
}

fn role(shape: &Element) -> Option<&str> {
    Some(shape.at(&["nvSpPr", "nvPr", "ph"])?.get("type").unwrap_or("body"))
}

fn is_title(shape: &Element) -> bool {
    matches!(role(shape), Some("title" | "ctrTitle"))
}

fn read_shape(
    package: &mut Package<'_>,
    slide: &Part,
    shape: &Element,
) -> Result<Vec<Block>, Cause> {
    if shape.at(&["nvSpPr", "cNvPr"]).is_some_and(|it| it.has("hidden")) {
        return Ok(Vec::new());
    }
    let said = |bullet| shape.named("txBody").flat_map(|it| text(slide, it, bullet)).collect();
    Ok(match (&*shape.name, role(shape)) {
        ("Fallback", _) | (_, Some("sldNum" | "dt" | "ftr")) => Vec::new(),
        _ if is_title(shape) => vec![Block::Heading(1, Block::flatten(said(""), &mut Vec::new()))],
        ("sp", role) => said(if role == Some("body") { "-" } else { "" }),
        ("tbl", _) => vec![Block::Table(table(slide, shape))],
        _ => {
            let mut blocks = package.graphic(slide, shape)?;
            for inner in in_reading_order(&shape.children) {
                blocks.extend(read_shape(package, slide, inner)?);
            }
            blocks
        }
    })
}

/// PowerPoint styles the first row of every new table, so that counts for no more than bold type.
fn table(slide: &Part, element: &Element) -> Table {
    let is_styled = element.at(&["tblPr"]).is_some_and(|it| it.has("firstRow"));
    let rows = element.named("tr").enumerate().map(|(n, row)| {
        let own = row.named("tc").filter(|cell| !cell.has("hMerge") && !cell.has("vMerge"));
        let cells = own.map(|cell| {
            let blocks = cell.named("txBody").flat_map(|it| text(slide, it, "")).collect();
            let text = Block::flatten(blocks, &mut Vec::new());
            Cell {
                text: if n == 0 && is_styled { text.emboldened() } else { text },
                columns: cell.number("gridSpan").unwrap_or(1),
                rows: cell.number("rowSpan").unwrap_or(1),
                header: false,
            }
        });
        cells.collect()
    });
    Table { rows: rows.collect(), is_sheet: false }
}

/// The paragraphs of a shape. `bullet` is what those get that set none of their own.
pub(super) fn text(part: &Part, body: &Element, bullet: &str) -> Vec<Block> {
    let mut counters: Vec<Option<i64>> = Vec::new();
    let paragraphs = body.named("p").filter_map(|paragraph| {
        let mut text = Text::default();
        for run in &paragraph.children {
            let words =
                if run.name == "br" { "\n" } else { run.at(&["t"]).map_or("", |t| &t.text) };
            text.push(
                words,
                &run.at(&["rPr"]).map(|it| style(part, it, words)).unwrap_or_default(),
            );
        }
        let setting = |name| paragraph.at(&["pPr", name]);
        let depth: usize =
            paragraph.at(&["pPr"]).and_then(|it| it.number::<u8>("lvl")).unwrap_or(0).into();
        counters.resize(depth + 1, None);
        let label = if let Some(numbering) = setting("buAutoNum") {
            let start = numbering.number("startAt").unwrap_or(1);
            let number = counters[depth].map_or(start, |last| last.saturating_add(1));
            counters[depth] = Some(number);
            let kind = numbering.get("type").unwrap_or_default();
            let number = Numerals::named(kind).write(number);
            match kind {
                _ if kind.ends_with("ParenBoth") => format!("({number})"),
                _ if kind.ends_with("ParenR") => format!("{number})"),
                _ => format!("{number}."),
            }
        } else {
            counters[depth] = None;
            let own = setting("buChar").map(|_| "-").or(setting("buNone").map(|_| ""));
            own.unwrap_or(bullet).to_owned()
        };
        let block =
            |text| if label.is_empty() { Block::Paragraph(text) } else { Block::Item(label, text) };
        (!text.is_blank()).then(|| block(text))
    });
    paragraphs.collect()
}

fn style(part: &Part, settings: &Element, words: &str) -> Style {
    // The symbol font applies only to characters that are stored as its codes.
    let is_coded = words.trim().chars().all(|c| ('\u{f020}'..='\u{f0ff}').contains(&c));
    let font = settings.at(&["sym"]).filter(|_| is_coded).or(settings.at(&["latin"]));
    Style {
        struck: settings.get("strike").is_some_and(|line| line != "noStrike"),
        raised: settings.get("baseline").is_some_and(|it| !it.starts_with(['0', '-'])),
        bold: settings.has("b"),
        link: settings.at(&["hlinkClick"]).and_then(|link| part.target(link.get("rid"))),
        font: font.and_then(|font| SymbolFont::named(font.get("typeface")?)),
    }
}
