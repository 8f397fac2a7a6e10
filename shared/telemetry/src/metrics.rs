//! Metric events in CloudWatch's embedded metric format: a log line that CloudWatch counts.

use jiff::Timestamp;
use serde_json::{Map, Value, json};

use crate::fields::Fields;

pub(crate) const TARGET: &str = "frontdesk::metric";

/// The event's field, the metric's name and unit, and how many of the first make one of the second.
const METRICS: [(&str, &str, &str, f64); 12] = [
    ("latency_ms", "Latency", "Milliseconds", 1.0),
    ("errors", "Errors", "Count", 1.0),
    ("input_tokens", "InputTokens", "Count", 1.0),
    ("output_tokens", "OutputTokens", "Count", 1.0),
    ("cost_microdollars", "CostUsd", "None", 1e6),
    ("handoffs", "Handoffs", "Count", 1.0),
    ("escalations", "Escalations", "Count", 1.0),
    ("fallbacks", "Fallbacks", "Count", 1.0),
    ("model_calls", "ModelCalls", "Count", 1.0),
    ("turns", "Turns", "Count", 1.0),
    ("model_misconfigured", "ModelMisconfigured", "Count", 1.0),
    ("dropped", "Dropped", "Count", 1.0),
];

/// `None` if the event measures nothing.
pub(crate) fn line(at: Timestamp, service: &str, fields: &Fields) -> Option<String> {
    let mut document = Map::new();
    let mut definitions = Vec::new();
    for (field, name, unit, scale) in METRICS {
        if let Some(amount) = fields.get(field).and_then(amount) {
            document.insert(name.into(), (amount / scale).into());
            definitions.push(json!({"Name": name, "Unit": unit}));
        }
    }
    if definitions.is_empty() {
        return None;
    }
    document.insert("Service".into(), service.into());
    let mut dimensions = vec![json!(["Service"])];
    if let Some(agent) = fields.text("agent") {
        document.insert("Agent".into(), agent.into());
        dimensions.push(json!(["Service", "Agent"]));
    }
    if let Some(trace_id) = fields.text("trace_id") {
        document.insert("trace_id".into(), trace_id.into());
    }
    let directive =
        json!({"Namespace": "Frontdesk", "Dimensions": dimensions, "Metrics": definitions});
    let header = json!({"Timestamp": at.as_millisecond(), "CloudWatchMetrics": [directive]});
    document.insert("_aws".into(), header);
    Some(format!("{}\n", Value::Object(document)))
}

/// `tracing` hands over a 128-bit number, such as a duration's milliseconds, as text.
fn amount(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}
