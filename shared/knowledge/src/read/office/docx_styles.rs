//! What Word's styles and lists make of a paragraph or a run.

use std::collections::{HashMap, HashSet};

use super::xml::Element;
use crate::read::model::{Numerals, Style, SymbolFont};

const LEVELS: usize = 9;

pub(super) struct Styles<'a> {
    by_id: HashMap<&'a str, &'a Element>,
    lists: HashMap<&'a str, &'a Element>,
    shapes: HashMap<&'a str, &'a Element>,
    /// The last number given at each level. Lists of one shape count on together.
    counters: HashMap<&'a str, [Option<i64>; LEVELS]>,
    begun: HashSet<&'a str>,
}

impl<'a> Styles<'a> {
    pub(super) fn new(styles: &'a Element, numbering: &'a Element) -> Self {
        let by = |root: &'a Element, name, id| {
            root.named(name).filter_map(|it| Some((it.get(id)?, it))).collect()
        };
        Self {
            by_id: by(styles, "style", "styleId"),
            lists: by(numbering, "num", "numId"),
            shapes: by(numbering, "abstractNum", "abstractNumId"),
            counters: HashMap::new(),
            begun: HashSet::new(),
        }
    }

    pub(super) fn heading_level(&self, paragraph: &'a Element) -> Option<u8> {
        let name = self.name(paragraph);
        if name == "title" {
            return Some(0);
        }
        let named = name.strip_prefix("heading").and_then(|level| level.trim().parse().ok());
        // Level 9 is Word's way to say "body text".
        let level =
            self.owners(paragraph).find_map(|it| it.at(&["pPr", "outlineLvl"])?.number("val"));
        named.or(level.filter(|level: &u8| *level < 9).map(|level| level + 1))
    }

    pub(super) fn is_contents_entry(&self, paragraph: &Element) -> bool {
        self.name(paragraph).starts_with("toc")
    }

    /// Of a run in a paragraph. Hidden text goes the way of struck text.
    pub(super) fn of_run(&self, run: &'a Element, paragraph: &'a Element) -> Style {
        let owners = || self.owners(run).chain(self.owners(paragraph).skip(1));
        let is = |name| owners().find_map(|it| it.switch(&["rPr", name])) == Some(true);
        let position = owners().find_map(|it| it.at(&["rPr", "position"])?.number::<i32>("val"));
        let font = owners().find_map(|it| it.at(&["rPr", "rFonts"])?.get("ascii"));
        Style {
            struck: is("strike") || is("dstrike") || is("vanish"),
            // In half points.
            raised: position.is_some_and(|lift| lift >= 6)
                || owners().find_map(|it| it.value(&["rPr", "vertAlign"])) == Some("superscript"),
            bold: is("b"),
            link: None,
            font: font.and_then(SymbolFont::named),
        }
    }

    /// A bullet, the item's number as Word shows it, or nothing outside a list.
    pub(super) fn label(&mut self, paragraph: &'a Element) -> Option<String> {
        let setting =
            |name| self.owners(paragraph).find_map(|it| it.value(&["pPr", "numPr", name]));
        let id = setting("numId").filter(|id| *id != "0")?;
        let depth = setting("ilvl").and_then(|it| it.parse().ok()).unwrap_or(0).min(LEVELS - 1);
        let Some((list, shape)) = self.list(id) else { return Some("-".into()) };
        let at = |parent: &'a Element, name, depth| {
            parent.named(name).find(|it| it.number("ilvl") == Some(depth))
        };
        let level = |depth| {
            at(list, "lvlOverride", depth)
                .and_then(|it| it.at(&["lvl"]))
                .or(at(shape, "lvl", depth))
        };
        let restart = |depth| at(list, "lvlOverride", depth)?.at(&["startOverride"])?.number("val");
        let start = |depth| restart(depth).or_else(|| level(depth)?.at(&["start"])?.number("val"));

        let counters = self.counters.entry(shape.get("abstractNumId")?).or_default();
        if self.begun.insert(id) {
            (0..LEVELS).filter(|it| restart(*it).is_some()).for_each(|it| counters[it] = None);
        }
        counters[depth] = counters[depth].map(|last| last.saturating_add(1));
        counters[depth + 1..].fill(None);
        let own = level(depth).filter(|it| it.value(&["numFmt"]) != Some("bullet"));
        let mut label = own.map_or("-", |it| it.value(&["lvlText"]).unwrap_or("-")).to_owned();
        for (above, counter) in counters.iter_mut().enumerate().take(depth + 1) {
            let number = *counter.get_or_insert(start(above).unwrap_or(1));
            let is_legal = own.is_some_and(|it| it.switch(&["isLgl"]) == Some(true));
            let written = match level(above).and_then(|it| it.value(&["numFmt"])) {
                Some("none") => String::new(),
                Some(name) if !is_legal => Numerals::named(name).write(number),
                _ => number.to_string(),
            };
            label = label.replace(&format!("%{}", above + 1), &written);
        }
        Some(label)
    }

    /// A list with its shape, which may only point to a style that has the real one.
    fn list(&self, id: &str) -> Option<(&'a Element, &'a Element)> {
        let shape_of =
            |id| self.shapes.get(self.lists.get(id)?.value(&["abstractNumId"])?).copied();
        let shape = shape_of(id)?;
        let linked = shape
            .value(&["numStyleLink"])
            .and_then(|style| shape_of(self.by_id.get(style)?.value(&["pPr", "numPr", "numId"])?));
        Some((self.lists.get(id)?, linked.unwrap_or(shape)))
    }

    /// A style's id is in the author's language, but the names of built-in styles are in English.
    fn name(&self, paragraph: &Element) -> String {
        let id = paragraph.value(&["pPr", "pStyle"]).unwrap_or_default();
        self.by_id.get(id).and_then(|style| style.value(&["name"])).unwrap_or(id).to_lowercase()
    }

    /// The element, its style, and the styles that that is based on, perhaps in a circle.
    fn owners(&self, element: &'a Element) -> impl Iterator<Item = &'a Element> {
        let owners = std::iter::successors(Some(element), |owner| {
            let paths = [&["pPr", "pStyle"][..], &["rPr", "rStyle"], &["basedOn"]];
            self.by_id.get(paths.iter().find_map(|path| owner.value(path))?).copied()
        });
        owners.take(10)
    }
}
