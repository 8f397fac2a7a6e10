//! As much of a WordprocessingML part as the reader needs, as a tree.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

/// The tree is walked recursively, and Word never nests this deep.
const DEPTH_LIMIT: usize = 200;
/// Bounds the tree's memory. A thousand pages take about a million.
const ELEMENT_LIMIT: usize = 3_000_000;

#[derive(Debug, Default)]
pub(super) struct Element {
    /// Without its namespace.
    pub name: String,
    /// The `val` attribute, where Word keeps nearly every setting.
    pub value: String,
    /// The id of a style or a list.
    pub id: String,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    /// A nameless parent of the part's root, or nothing if the part is not well formed.
    pub(super) fn parse(xml: &str) -> Option<Self> {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut open = vec![Self::default()];
        let mut count = 0;
        while open.len() <= DEPTH_LIMIT && count <= ELEMENT_LIMIT {
            match reader.read_event().ok()? {
                Event::Start(tag) => {
                    open.push(Self::opened(&tag));
                    count += 1;
                }
                Event::End(_) => {
                    let closed = open.pop()?;
                    open.last_mut()?.children.push(closed);
                }
                Event::Text(text) => open.last_mut()?.text.push_str(&text),
                Event::CData(text) => open.last_mut()?.text.push_str(&text),
                Event::GeneralRef(entity) => match entity.resolve_char_ref().ok()? {
                    Some(c) => open.last_mut()?.text.push(c),
                    None => open.last_mut()?.text.push_str(resolve_predefined_entity(&entity)?),
                },
                Event::Eof => return open.pop().filter(|_| open.is_empty()),
                _ => {}
            }
        }
        None
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn at(&self, path: &[&str]) -> Option<&Self> {
        path.iter().try_fold(self, |parent, name| parent.children.iter().find(|c| c.name == *name))
    }

    pub(super) fn number(&self, path: &[&str]) -> Option<u8> {
        self.at(path)?.value.parse().ok()
    }

    /// A switch is on by being there, unless its value says otherwise.
    pub(super) fn is_on(&self, path: &[&str]) -> bool {
        self.at(path).is_some_and(|switch| !["0", "false", "off"].contains(&switch.value.as_str()))
    }

    pub(super) fn holds(&self, name: &str) -> bool {
        self.name == name || self.children.iter().any(|child| child.holds(name))
    }

    fn opened(tag: &BytesStart<'_>) -> Self {
        let mut element =
            Self { name: tag.local_name().into_inner().to_owned(), ..Self::default() };
        for attribute in tag.attributes().with_checks(false).flatten() {
            match attribute.key.local_name().into_inner() {
                "val" => element.value = attribute.value.into_owned(),
                "styleId" | "numId" | "abstractNumId" => element.id = attribute.value.into_owned(),
                _ => {}
            }
        }
        element
    }
}
