//! The names that a dialog uses for people, and for records whose ids it cannot know beforehand.

use anyhow::{Context, Result};
use frontdesk_core::views::Caller;
use serde_json::Value;

/// Starts every user id, so that one which reaches a model is easy to spot.
pub(super) const USER_PREFIX: &str = "uid:";

pub(super) fn employee(name: &str) -> Result<Caller> {
    let id =
        format!("{USER_PREFIX}{name}").parse().with_context(|| format!("the user {name:?}"))?;
    Ok(Caller::new(id))
}

pub(super) fn staff(name: Option<&str>) -> Result<Caller> {
    Ok(Caller { groups: vec!["staff".into()], ..employee(name.unwrap_or("staff"))? })
}

/// `$TICKET1` is the first ticket that the dialog creates, `$BOOKING2` its second booking.
#[derive(Debug, Clone, Default)]
pub(crate) struct Aliases(Vec<(String, String)>);

impl Aliases {
    pub(crate) fn add(&mut self, id: &str) {
        let kind = id.split('-').next().unwrap_or_default();
        let number = 1 + self.0.iter().filter(|(_, known)| known.starts_with(kind)).count();
        self.0.push((format!("${kind}{number}"), id.to_owned()));
    }

    /// Latest first, so that `$TICKET1` does not match the start of `$TICKET10`.
    pub(super) fn resolve(&self, text: &str) -> String {
        self.0.iter().rev().fold(text.to_owned(), |text, (alias, id)| text.replace(alias, id))
    }

    pub(crate) fn hide(&self, text: &str) -> String {
        self.0.iter().fold(text.to_owned(), |text, (alias, id)| text.replace(id, alias))
    }

    pub(super) fn resolve_in(&self, value: &Value) -> Value {
        rewrite(value, &mut |text| self.resolve(text))
    }

    pub(super) fn hide_in(&self, value: &Value) -> Value {
        rewrite(value, &mut |text| self.hide(text))
    }
}

/// `value` with each of its texts edited.
pub(crate) fn rewrite(value: &Value, edit: &mut dyn FnMut(&str) -> String) -> Value {
    match value {
        Value::String(text) => edit(text).into(),
        Value::Array(items) => items.iter().map(|item| rewrite(item, edit)).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(key, field)| (key.clone(), rewrite(field, edit))).collect()
        }
        other => other.clone(),
    }
}
