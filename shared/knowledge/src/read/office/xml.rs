//! A part of an Office file as a tree, without namespaces.

use quick_xml::Reader;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::read::{Cause, NESTING_LIMIT};

/// Bounds the tree's memory. A thousand pages take about a million.
const ELEMENT_LIMIT: usize = 3_000_000;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Box<[(Box<str>, Box<str>)]>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    /// The root of the part with this name.
    pub(super) fn parse(xml: &str, name: &str) -> Result<Self, Cause> {
        let damaged = || Cause::Corrupt(format!("{name} is damaged"));
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let (mut parents, mut open) = (Vec::new(), Self::default());
        let mut count = 0;
        loop {
            match reader.read_event().map_err(|_| damaged())? {
                Event::Start(_) if parents.len() == NESTING_LIMIT => return Err(Cause::TooDeep),
                Event::Start(_) if count == ELEMENT_LIMIT => return Err(Cause::UnpacksTooLarge),
                Event::Start(tag) => {
                    parents.push(std::mem::replace(&mut open, Self::opened(&tag)));
                    count += 1;
                }
                Event::End(_) => {
                    let mut closed =
                        std::mem::replace(&mut open, parents.pop().ok_or_else(damaged)?);
                    closed.children.shrink_to_fit();
                    open.children.push(closed);
                }
                Event::Text(text) => open.text.push_str(&text),
                Event::CData(text) => open.text.push_str(&text),
                Event::GeneralRef(entity) => match entity
                    .resolve_char_ref()
                    .map_err(|_| damaged())?
                {
                    Some(c) => open.text.push(c),
                    None => open.text += resolve_predefined_entity(&entity).ok_or_else(damaged)?,
                },
                Event::Eof => {
                    return open.children.pop().filter(|_| parents.is_empty()).ok_or_else(damaged);
                }
                _ => {}
            }
        }
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn at(&self, path: &[&str]) -> Option<&Self> {
        path.iter().try_fold(self, |parent, name| parent.children.iter().find(|c| c.name == *name))
    }

    /// The children of the element at this path, if there is one.
    pub(super) fn under(&self, path: &[&str]) -> &[Self] {
        self.at(path).map_or(&[], |parent| &parent.children)
    }

    /// Those of this name at any depth, but not within each other.
    pub(super) fn find(&self, name: &str) -> Vec<&Self> {
        if self.name == name {
            return vec![self];
        }
        self.children.iter().flat_map(|child| child.find(name)).collect()
    }

    /// A slide has both an `id` and an `r:id`, so the second is called `rid`.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| **key == *name).map(|(_, value)| &**value)
    }

    pub(super) fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub(super) fn has(&self, flag: &str) -> bool {
        matches!(self.get(flag), Some("1" | "true" | "on"))
    }

    /// The `val` attribute, where Word and Excel keep nearly every setting.
    pub(super) fn value(&self, path: &[&str]) -> Option<&str> {
        self.at(path)?.get("val")
    }

    /// A switch is on by being there, unless its value says otherwise.
    pub(super) fn switch(&self, path: &[&str]) -> Option<bool> {
        Some(!matches!(self.at(path)?.get("val"), Some("0" | "false" | "off")))
    }

    fn opened(tag: &BytesStart<'_>) -> Self {
        let mut attributes = tag.attributes();
        let attributes = attributes.with_checks(false).flatten().filter_map(|attribute| {
            let key = attribute.key.local_name().into_inner();
            let is_relation = attribute.key.prefix().is_some_and(|it| it.into_inner() == "r");
            let key = if is_relation && key == "id" { "rid" } else { key };
            // Word stamps each run with the ids of its edits, which would double the tree.
            let value = unescape(&attribute.value).ok().filter(|_| !key.starts_with("rsid"))?;
            Some((key.into(), value.into()))
        });
        let name = tag.local_name().into_inner().to_owned();
        Self { name, attributes: attributes.collect(), ..Self::default() }
    }
}
