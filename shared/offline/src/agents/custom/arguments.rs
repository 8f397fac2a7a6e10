//! Fills a configured tool's arguments from the user's messages and from earlier results.

use frontdesk_core::ports::ToolSpec;
use serde_json::{Map, Value};

use super::field::{Field, IDS};
use crate::task::{TaskView, items};
use crate::text::Text;

/// A required field that is still missing, with the values to choose from if there are any.
pub(super) struct Gap<'a> {
    pub name: &'a str,
    pub choices: Vec<String>,
}

pub(super) fn required(tool: &ToolSpec) -> impl Iterator<Item = &str> {
    items(&tool.schema, "required").iter().filter_map(Value::as_str)
}

/// The words that look like ids: "A-1001", "#4711".
pub(super) fn codes(text: &Text) -> impl Iterator<Item = &str> {
    let chunks =
        text.as_str().split_whitespace().filter(|chunk| !chunk.contains(['@', '$', '€', '£', '/']));
    let chunks = chunks.map(|chunk| chunk.trim_matches(|c: char| !c.is_alphanumeric()));
    chunks.filter(|chunk| {
        let is_amount =
            chunk.contains(['.', ',']) || chunk.len() < 4 && chunk.parse::<u32>().is_ok();
        chunk.contains(|c: char| c.is_ascii_digit()) && !is_amount
    })
}

pub(super) fn fill<'a>(view: &TaskView<'_>, tool: &'a ToolSpec) -> Result<Value, Gap<'a>> {
    let properties = &tool.schema["properties"];
    let optional = properties.as_object().into_iter().flat_map(Map::keys).map(String::as_str);
    let optional = optional.filter(|name| !required(tool).any(|required| required == *name));
    let names = required(tool).map(|name| (name, true)).chain(optional.map(|name| (name, false)));
    let mut fields: Vec<_> =
        names.map(|(name, is_required)| Field::new(name, &properties[name], is_required)).collect();
    // Ids go first, so that the digits of one are not taken for an amount.
    fields.sort_by_key(|field| !field.is_named(&IDS));
    let mut arguments = Map::new();
    for field in fields {
        let Field { name, is_required, .. } = field;
        let choices = field.choices(view);
        let told = view.heard().rev().find_map(|heard| {
            field.pick(heard, &choices).or_else(|| {
                field.read(heard, &arguments).filter(|_| field.schema["enum"].is_null())
            })
        });
        let only = match &choices[..] {
            [(only, _)] if is_required => Some(only.clone()),
            _ => None,
        };
        match told.or(only).or_else(|| field.referred_to(view)) {
            Some(value) => drop(arguments.insert(name.to_owned(), value)),
            None if is_required => {
                return Err(Gap {
                    name,
                    choices: choices.into_iter().map(|(_, label)| label).collect(),
                });
            }
            None => {}
        }
    }
    Ok(arguments.into())
}
