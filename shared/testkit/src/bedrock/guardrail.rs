//! ApplyGuardrail, with lists of words for a policy.

use serde_json::{Value, json};

use super::rules::require;
use crate::request::{Request, items, text};

#[derive(Default)]
pub(super) struct Policy {
    pub(super) blocked: Vec<String>,
    pub(super) masked: Vec<String>,
}

pub(super) fn check(request: &Request, version: &str) -> Result<(), String> {
    let numbered = version.parse::<u32>().is_ok_and(|number| number > 0);
    require(numbered || version == "DRAFT", "guardrailVersion", "must be a number or DRAFT")?;
    let source = ["INPUT", "OUTPUT"].contains(&text(&request.body["source"]));
    require(source, "source", "must be INPUT or OUTPUT")?;
    require(!content(request).trim().is_empty(), "content", "must not be empty")
}

fn content(request: &Request) -> String {
    items(&request.body["content"]).iter().map(|block| text(&block["text"]["text"])).collect()
}

impl Policy {
    pub(super) fn apply(&self, request: &Request) -> Value {
        let content = content(request);
        let blocked: Vec<Value> = (self.blocked.iter())
            .filter(|word| content.to_lowercase().contains(*word))
            .map(|word| json!({"match": word, "action": "BLOCKED"}))
            .collect();
        let masked: Vec<Value> = (self.masked.iter())
            .filter(|word| content.contains(*word))
            .map(|word| json!({"match": word, "type": "NAME", "action": "ANONYMIZED"}))
            .collect();
        if blocked.is_empty() && masked.is_empty() {
            return json!({"action": "NONE", "outputs": [], "assessments": [{}]});
        }
        let output = if blocked.is_empty() {
            self.masked.iter().fold(content, |content, word| content.replace(word, "{NAME}"))
        } else {
            "The guardrail does not allow this.".to_owned()
        };
        json!({
            "action": "GUARDRAIL_INTERVENED",
            "outputs": [{"text": output}],
            "assessments": [{
                "wordPolicy": {"customWords": blocked, "managedWordLists": []},
                "sensitiveInformationPolicy": {"piiEntities": masked, "regexes": []},
            }],
        })
    }
}
