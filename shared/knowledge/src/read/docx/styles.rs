//! What a paragraph's style makes of it: a heading, a list item or a line of the contents.

use std::collections::HashMap;

use super::xml::Element;

pub(super) struct Styles {
    by_id: HashMap<String, Element>,
    numbering: Element,
    /// The last number given at each level of each list.
    counters: HashMap<String, Vec<u32>>,
}

impl Styles {
    pub(super) fn new(styles: Option<Element>, numbering: Option<Element>) -> Self {
        let root =
            |part: Option<Element>| part.and_then(|mut p| p.children.pop()).unwrap_or_default();
        let by_id = root(styles).children.into_iter().map(|style| (style.id.clone(), style));
        Self { by_id: by_id.collect(), numbering: root(numbering), counters: HashMap::new() }
    }

    pub(super) fn heading_level(&self, paragraph: &Element) -> Option<u8> {
        let name = self.name(paragraph);
        if name == "title" {
            return Some(0);
        }
        let named = name.strip_prefix("heading").and_then(|level| level.trim().parse().ok());
        // Level 9 is Word's way to say "body text".
        let level = self.inherited(paragraph, |owner| owner.number(&["pPr", "outlineLvl"]));
        named.or(level.filter(|level| *level < 9).map(|level| level + 1))
    }

    pub(super) fn is_contents_entry(&self, paragraph: &Element) -> bool {
        self.name(paragraph).starts_with("toc")
    }

    /// A bullet, the item's number, or nothing outside a list.
    pub(super) fn list_marker(&mut self, paragraph: &Element) -> String {
        let list =
            self.inherited(paragraph, |o| Some(o.at(&["pPr", "numPr", "numId"])?.value.clone()));
        let Some(list) = list.filter(|list| list != "0") else { return String::new() };
        let level = paragraph.number(&["pPr", "numPr", "ilvl"]).unwrap_or(0);
        if self.number_format(&list, level).is_none_or(|format| format == "bullet") {
            return "- ".to_owned();
        }
        let counters = self.counters.entry(list).or_default();
        counters.resize(usize::from(level) + 1, 0);
        counters[usize::from(level)] += 1;
        format!("{}. ", counters[usize::from(level)])
    }

    fn number_format(&self, list: &str, level: u8) -> Option<&str> {
        let list = self.numbering.named("num").find(|num| num.id == list)?;
        let shape = &list.at(&["abstractNumId"])?.value;
        let shape = self.numbering.named("abstractNum").find(|known| known.id == *shape)?;
        Some(&shape.named("lvl").nth(level.into())?.at(&["numFmt"])?.value)
    }

    /// A style's id is in the author's language, but the names of built-in styles are in English.
    fn name(&self, paragraph: &Element) -> String {
        let Some(id) = paragraph.at(&["pPr", "pStyle"]) else { return String::new() };
        let name = self.by_id.get(&id.value).and_then(|style| style.at(&["name"]));
        name.unwrap_or(id).value.to_lowercase()
    }

    fn inherited<T>(&self, paragraph: &Element, get: impl Fn(&Element) -> Option<T>) -> Option<T> {
        let owners = std::iter::successors(Some(paragraph), |owner| {
            let parent = owner.at(&["pPr", "pStyle"]).or_else(|| owner.at(&["basedOn"]))?;
            self.by_id.get(&parent.value)
        });
        // Styles can be based on each other in a circle.
        owners.take(10).find_map(get)
    }
}
