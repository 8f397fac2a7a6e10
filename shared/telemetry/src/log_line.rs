//! An event as one line of a log, whatever its values hold.

use jiff::Timestamp;
use serde_json::Value;
use tracing::Metadata;

use crate::fields::Fields;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    /// One flat object, so that a query can ask for `trace_id` without knowing the spans.
    Json,
}

impl Format {
    pub(crate) fn line(self, at: Timestamp, event: &Metadata<'_>, fields: &Fields) -> String {
        let (level, target) = (event.level().as_str(), event.target());
        let message = fields.text("message").unwrap_or_default();
        let others = fields.iter().filter(|(name, _)| *name != "message");
        match self {
            Self::Text => {
                let pairs: String =
                    others.map(|(name, value)| format!(" {name}={}", brief(value))).collect();
                format!("{at:.3} {level:5} {}\n", visible(&format!("{message}{pairs}")))
            }
            Self::Json => {
                let members: String =
                    others.map(|(name, value)| format!(",{}:{value}", Value::from(name))).collect();
                let (target, message) = (Value::from(target), Value::from(message));
                let head = format!(r#""timestamp":"{at:.3}","level":"{level}","target":{target}"#);
                format!("{{{head},\"message\":{message}{members}}}\n")
            }
        }
    }
}

/// Quoted only where a reader could not tell where the value ends.
fn brief(value: &Value) -> String {
    match value.as_str() {
        Some(word) if !word.is_empty() && !word.contains([' ', '"', '=']) => word.to_owned(),
        _ => value.to_string(),
    }
}

/// A line break could forge a line, and an escape character could drive the terminal.
fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}
