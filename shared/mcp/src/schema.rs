//! Holds a tool's arguments to its JSON Schema.

use serde_json::Value;

const FAULTS_SHOWN: usize = 5;

pub fn can_validate(schema: &Value) -> bool {
    jsonschema::validator_for(schema).is_ok()
}

/// The error names each argument at fault. It quotes no value, since some are not the model's to see.
pub fn validate(schema: &Value, arguments: &Value) -> Result<(), String> {
    let validator = jsonschema::validator_for(schema)
        .map_err(|_| "the tool's own schema is invalid or refers to another document".to_owned())?;
    let faults: Vec<String> = (validator.iter_errors(arguments).take(FAULTS_SHOWN))
        .map(|fault| match fault.instance_path().as_str().strip_prefix('/') {
            Some(path) => format!("{path}: {}", fault.masked()),
            None => fault.masked().to_string(),
        })
        .collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("; ")) }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn name_each_fault_without_its_value() {
        let schema = json!({
            "properties": {"amount": {"$ref": "#/$defs/money"}},
            "required": ["order_id"],
            "$defs": {"money": {"type": "number"}},
        });
        assert_eq!(validate(&schema, &json!({"order_id": "1", "amount": 5})), Ok(()));
        let error = validate(&schema, &json!({"amount": "private"})).unwrap_err();
        assert!(error.contains("amount: value is not of type \"number\""), "{error}");
        assert!(error.contains("\"order_id\" is a required property"), "{error}");
    }

    #[test]
    fn pass_nothing_under_a_schema_that_cannot_be_used() {
        for schema in [json!({"type": 5}), json!({"$ref": "urn:example:elsewhere"})] {
            assert!(validate(&schema, &json!({})).unwrap_err().contains("own schema"));
        }
    }
}
