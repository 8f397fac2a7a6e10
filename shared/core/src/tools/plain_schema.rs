//! A server's JSON Schema, rewritten in the part of that language which every provider takes. One
//! schema that a provider refuses would fail each request of its agent.
//!
//! The copy may allow more than the original, which is what a call is checked against. A rule that
//! is taken out goes into the description, so that the model can still keep to it.

use serde_json::{Map, Value, json};

type Schema = Map<String, Value>;

const MAX_DEPTH: usize = 12;
/// References can make a short schema unfold without bound.
const MAX_NODES: usize = 1_000;
const MAX_NAME_CHARS: usize = 60;
const TYPES: [&str; 7] = ["object", "array", "string", "number", "integer", "boolean", "null"];
const KEPT: [&str; 3] = ["default", "minimum", "maximum"];
const KEPT_FORMATS: [&str; 4] = ["date", "time", "date-time", "email"];
/// llama.cpp turns these into a grammar, and fails where it cannot.
const TOLD: [&str; 11] = [
    "pattern",
    "format",
    "minLength",
    "maxLength",
    "minItems",
    "maxItems",
    "uniqueItems",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
    "examples",
];

/// A tool's arguments, and the names of those that it always needs.
pub(super) fn arguments(schema: &Value) -> (Schema, Vec<String>) {
    let mut cleaner = Cleaner { root: schema, within: Vec::new(), nodes: 0 };
    let root = cleaner.clean(schema, 0);
    let (mut all, mut required) = (Schema::new(), Vec::new());
    gather(&root, &mut all, &mut required);
    (all, required)
}

/// Claude takes no alternatives at the root, so their arguments are offered side by side.
fn gather(schema: &Value, all: &mut Schema, required: &mut Vec<String>) {
    for (name, property) in schema["properties"].as_object().into_iter().flatten() {
        match all.get_mut(name) {
            Some(known) if known == property || *property == json!({}) => {}
            Some(known) => *known = json!({ "anyOf": [known, property] }),
            None => drop(all.insert(name.clone(), property.clone())),
        }
    }
    required.extend(list(&schema["required"]).iter().filter_map(Value::as_str).map(str::to_owned));
    let needs = list(&schema["anyOf"]).iter().map(|choice| {
        let mut needed = Vec::new();
        gather(choice, all, &mut needed);
        needed
    });
    let common = needs.reduce(|all, more| all.into_iter().filter(|it| more.contains(it)).collect());
    required.extend(common.unwrap_or_default());
}

/// An argument's name as Claude takes it, such as `_filter` for `$filter`.
pub(super) fn name(own: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
    if (1..=64).contains(&own.len()) && own.chars().all(is_plain) {
        return own.to_owned();
    }
    let plain = own.chars().take(MAX_NAME_CHARS).map(|c| if is_plain(c) { c } else { '_' });
    let plain = String::from_iter(plain);
    let mut names = std::iter::once(plain.clone()).chain((2..).map(|n| format!("{plain}{n}")));
    names.find(|name| !name.is_empty() && !is_taken(name)).unwrap_or(plain)
}

/// Of a cleaned schema.
pub(super) fn takes_null(schema: &Value) -> bool {
    let is_null = |kind: &Value| kind == "null" || list(kind).iter().any(|it| it == "null");
    schema.get("type").is_none_or(is_null)
        && schema.get("enum").is_none_or(|values| list(values).contains(&Value::Null))
        && schema.get("anyOf").is_none_or(|choices| list(choices).iter().any(takes_null))
}

struct Cleaner<'a> {
    root: &'a Value,
    /// The references that are being followed.
    within: Vec<&'a str>,
    nodes: usize,
}

impl<'a> Cleaner<'a> {
    fn clean(&mut self, schema: &'a Value, depth: usize) -> Value {
        self.nodes += 1;
        if depth > MAX_DEPTH || self.nodes > MAX_NODES {
            return json!({});
        }
        let mut plain = own_rules(schema);
        let mut below = |schema: &'a Value| self.clean(schema, depth + 1);
        if let Some(properties) = schema["properties"].as_object() {
            let allowed = properties.iter().filter(|(_, property)| **property != false);
            plain["properties"] = allowed.map(|(name, it)| (name, below(it))).collect();
        }
        if schema["additionalProperties"].is_object() {
            plain["additionalProperties"] = below(&schema["additionalProperties"]);
        }
        if schema["items"].is_object() && schema.get("prefixItems").is_none() {
            plain["items"] = below(&schema["items"]);
        }
        let choices = [&schema["anyOf"], &schema["oneOf"]].into_iter().flat_map(list);
        let choices = Vec::from_iter(choices.filter(|it| **it != false).map(&mut below));
        if !choices.is_empty() {
            plain["anyOf"] = choices.into();
        }
        list(&schema["allOf"]).iter().for_each(|part| merge(&mut plain, below(part)));
        // One that leads back to itself, or to another document, allows anything.
        let reference = schema["$ref"].as_str().filter(|it| !self.within.contains(it));
        if let Some(reference) = reference
            && let Some(target) = reference.strip_prefix('#').and_then(|it| self.root.pointer(it))
        {
            self.within.push(reference);
            merge(&mut plain, self.clean(target, depth + 1));
            self.within.pop();
        }
        // OpenAI refuses a list that does not say what it holds.
        let kind = &plain["type"];
        if (kind == "array" || list(kind).contains(&json!("array"))) && plain["items"].is_null() {
            plain["items"] = json!({});
        }
        plain
    }
}

/// The rules that hold no other schema.
fn own_rules(schema: &Value) -> Value {
    let mut plain = json!({});
    let is_type = |kind: &Value| TYPES.iter().any(|known| kind == known);
    let kind = &schema["type"];
    if is_type(kind) || (!list(kind).is_empty() && list(kind).iter().all(is_type)) {
        plain["type"] = kind.clone();
    }
    let values = schema.get("const").map_or(list(&schema["enum"]), std::slice::from_ref);
    for (key, values) in [("enum", values), ("required", list(&schema["required"]))] {
        if !values.is_empty() {
            plain[key] = values.into();
        }
    }
    let mut description = Vec::from_iter(schema["description"].as_str().map(str::to_owned));
    for (key, value) in schema.as_object().into_iter().flatten() {
        let is_kept = match (key.as_str(), value.as_str()) {
            ("pattern", Some(pattern)) => is_simple(pattern),
            ("format", Some(format)) => KEPT_FORMATS.contains(&format),
            ("minimum" | "maximum", _) => value.is_number(),
            (key, _) => KEPT.contains(&key),
        };
        if is_kept {
            plain[key] = value.clone();
        } else if TOLD.contains(&key.as_str()) {
            description.push(format!("({key}: {value})"));
        }
    }
    if !description.is_empty() {
        plain["description"] = description.join(" ").into();
    }
    plain
}

/// Anchored at both ends, and with nothing but literals, classes and open repeats between.
fn is_simple(pattern: &str) -> bool {
    let inner = pattern.strip_prefix('^').and_then(|rest| rest.strip_suffix('$'));
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_[]+*".contains(c);
    inner.is_some_and(|inner| !inner.is_empty() && inner.chars().all(is_plain))
}

/// Adds the rules of a schema that holds as well. Where both have one, the first stands.
fn merge(schema: &mut Value, more: Value) {
    let Value::Object(more) = more else { return };
    for (key, value) in more {
        match (schema.get_mut(&key), value) {
            (None, value) => schema[key] = value,
            (Some(Value::Array(own)), Value::Array(more)) if key == "required" => own.extend(more),
            (Some(own), Value::Object(more)) if key == "properties" => {
                for (name, property) in more {
                    let own = &mut own[name];
                    if own.is_null() { *own = property } else { merge(own, property) }
                }
            }
            (Some(own), more) if key == "items" => merge(own, more),
            _ => {}
        }
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cleaned(schema: &Value) -> (Value, Vec<String>) {
        let (properties, required) = arguments(schema);
        (properties.into(), required)
    }

    #[test]
    fn offer_the_alternatives_of_a_root_side_by_side() {
        let by = |kind: &str| json!({"properties": {"by": {"const": kind}, kind: true}, "required": ["by", kind]});
        let (properties, required) = cleaned(&json!({"oneOf": [by("id"), by("name")]}));
        let choice = json!({"anyOf": [{"enum": ["id"]}, {"enum": ["name"]}]});
        assert_eq!(properties, json!({"by": choice, "id": {}, "name": {}}));
        assert_eq!(required, ["by"]);
    }

    #[test]
    fn tell_in_words_a_rule_that_is_taken_out() {
        let schema = json!({"properties": {
            "code": {"type": "string", "description": "Its code.", "pattern": "\\d+"},
            "order": {"type": "string", "pattern": "^ORD-[0-9]+$"},
        }});
        let (properties, _) = cleaned(&schema);
        assert_eq!(properties["code"]["description"], r#"Its code. (pattern: "\\d+")"#);
        assert_eq!(properties["code"].get("pattern"), None);
        assert_eq!(properties["order"], schema["properties"]["order"]);
    }

    #[test]
    fn stay_small_however_references_unfold() {
        let level = |n: usize| {
            let next = json!({"$ref": format!("#/$defs/{}", (n + 1) % 30)});
            let properties = Value::from_iter((0..20).map(|it| (format!("p{it}"), next.clone())));
            (n.to_string(), json!({"type": "object", "properties": properties}))
        };
        let schema = json!({"$ref": "#/$defs/0", "$defs": Value::from_iter((0..30).map(level))});
        let (properties, _) = cleaned(&schema);
        assert_eq!(properties.as_object().unwrap().len(), 20);
        assert!(properties.to_string().len() < 50_000);
    }

    #[test]
    fn know_where_null_is_allowed() {
        let schema = json!({"$defs": {"maybe": {"type": ["string", "null"]}}, "properties": {
            "a": {"$ref": "#/$defs/maybe"},
            "b": {"anyOf": [{"type": "integer"}, {"type": "null"}]},
            "c": true,
            "d": {"type": "string", "nullable": true},
            "e": {"type": ["string", "null"], "enum": ["x"]},
        }});
        let allowed = arguments(&schema).0.values().map(takes_null).collect::<Vec<_>>();
        assert_eq!(allowed, [true, true, true, false, false]);
    }
}
