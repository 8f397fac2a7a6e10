//! From a tool's type to its schema, and from a model's input to that type.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::{Result, ToolContext, ToolError};
use crate::language::{clip, tidy};
use crate::ports::ToolSpec;

/// The plainest schema that says the same, since each model family takes a different subset.
fn schema<T: JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = settings.into_generator().into_root_schema_for::<T>().to_value();
    let mut properties = schema["properties"].as_object().cloned().unwrap_or_default();
    for property in properties.values_mut().filter_map(Value::as_object_mut) {
        property.retain(|key, value| !matches!(key.as_str(), "format" | "default") && value != "");
        // An optional argument is left out, never null.
        if let Some(Value::Array(types)) = property.get("type") {
            property["type"] = types.first().cloned().unwrap_or_default();
        }
        if let Some(Value::Array(choices)) = property.get_mut("enum") {
            choices.retain(|choice| !choice.is_null());
        }
        if let Some(Value::String(description)) = property.get_mut("description") {
            *description = description.replace('\n', " ");
        }
    }
    let required = schema["required"].as_array().cloned().unwrap_or_default();
    json!({ "type": "object", "properties": properties, "required": required, "description": schema["description"].take() })
}

pub(crate) fn spec<T: JsonSchema>(name: &str) -> ToolSpec {
    let mut schema = schema::<T>();
    let description = schema["description"].as_str().unwrap_or_default().replace('\n', " ");
    schema.as_object_mut().map(|root| root.remove("description"));
    ToolSpec { name: name.into(), description, schema }
}

/// Takes null and blank for absent, and "4" for 4, as small models write them.
pub(crate) fn parse<T: DeserializeOwned>(mut input: Value, context: &ToolContext<'_>) -> Result<T> {
    if let Some(fields) = input.as_object_mut() {
        for value in fields.values_mut() {
            if let Value::String(text) = value {
                *text = tidy(text);
            }
        }
        fields.retain(|_, value| !value.is_null() && value != "");
    }
    loop {
        let error = match serde_path_to_error::deserialize(&input) {
            Ok(call) => return Ok(call),
            Err(error) => error,
        };
        let field = error.path().to_string();
        let number = input.get(&field).and_then(|value| match value {
            Value::String(text) => text.parse::<u64>().ok(),
            Value::Number(number) if number.is_f64() => {
                number.as_f64().filter(|n| n.fract() == 0.0 && *n >= 0.0).map(|n| n as u64)
            }
            _ => None,
        });
        match number {
            Some(number) if error.inner().to_string().contains("expected u") => {
                input[&field] = number.into()
            }
            _ if field == "." => return Err(invalid(context, &error.inner().to_string())),
            _ => return Err(invalid(context, &format!("{field}: {}", error.inner()))),
        }
    }
}

pub(crate) fn invalid(context: &ToolContext<'_>, cause: &str) -> ToolError {
    let message = context.phrases().invalid_arguments.fill(&[("cause", &clip(cause, 300))]);
    ToolError::new("invalid_arguments", message)
}

pub(super) fn check_length(
    context: &ToolContext<'_>,
    field: &str,
    text: Option<&String>,
    limit: usize,
) -> Result<()> {
    match text.is_some_and(|text| text.chars().count() > limit) {
        true => Err(invalid(context, &format!("{field}: expected at most {limit} characters"))),
        false => Ok(()),
    }
}

/// A call's arguments, without the absent ones.
pub(super) fn given<T: Serialize>(call: &T) -> Value {
    let mut arguments = json!(call);
    if let Some(fields) = arguments.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    arguments
}
