//! The report as one HTML page that needs nothing else.

use anyhow::Result;
use minijinja::Environment;
use minijinja::value::Serde;
use serde_json::json;

use super::Report;

impl Report {
    pub(crate) fn html(&self) -> Result<String> {
        let faults = self.checks().into_iter().filter_map(|check| {
            Some(json!({"group": check.group, "name": check.name, "text": check.fault?}))
        });
        let classifications = self.classifications.iter().map(
            |(task, it)| json!({"task": task, "accuracy": it.overall.accuracy.with_interval()}),
        );
        let context = json!({
            "report": self,
            "faults": faults.collect::<Vec<_>>(),
            "classifications": classifications.collect::<Vec<_>>(),
            "retrieval": self.retrieval.as_ref().map(|it| format!("{it}\n{}", it.misses())),
        });
        // The name's ending turns on escaping.
        let template = include_str!("report.html");
        Ok(Environment::new().render_named_str("report.html", template, Serde(&context))?)
    }
}
