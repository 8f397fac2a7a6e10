//! Spans for an OpenTelemetry collector, sent by OTLP over HTTP.
//!
//! A turn's trace id is a stored value, and crosses processes as the field `trace_id`. The usual
//! bridge, `tracing-opentelemetry`, makes up its own ids, so spans go straight to the SDK's batcher.

use std::time::SystemTime;

use opentelemetry::trace::{SpanContext, SpanId, SpanKind, Status, TraceFlags, TraceId};
use opentelemetry::{InstrumentationScope, KeyValue};
use opentelemetry_otlp::{RetryPolicy, SpanExporter, WithExportConfig, WithHttpConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::trace::{BatchSpanProcessor, SpanData, SpanProcessor};
use serde_json::Value;

use crate::fields::Fields;
use crate::settings::{Collector, SetupError};

/// A span that has just closed.
pub(crate) struct Finished {
    pub name: &'static str,
    pub id: u64,
    pub parent: Option<u64>,
    pub started: SystemTime,
    pub fields: Fields,
}

/// Sends from a thread of its own, and drops spans rather than hold up a turn.
pub(crate) struct Exporter(BatchSpanProcessor);

impl Exporter {
    pub(crate) fn new(collector: &Collector) -> Result<Self, SetupError> {
        let exporter = SpanExporter::builder()
            .with_http()
            .with_endpoint(&collector.url)
            .with_timeout(collector.timeout)
            .with_retry_policy(RetryPolicy::disabled())
            .build()
            .map_err(|error| {
                SetupError::Exporter(error.to_string().replace(&collector.url, "the endpoint"))
            })?;
        let function = collector.function.clone().map(|name| KeyValue::new("faas.name", name));
        let resource = Resource::builder()
            .with_service_name(collector.service.clone())
            .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")))
            .with_attributes(function)
            .build();
        let mut batcher = BatchSpanProcessor::builder(exporter).build();
        batcher.set_resource(&resource);
        Ok(Self(batcher))
    }

    /// Leaves out a span that belongs to no turn.
    pub(crate) fn export(&self, span: &Finished) {
        let fields = &span.fields;
        let Some(Ok(trace)) = fields.text("trace_id").map(TraceId::from_hex) else { return };
        let (id, sampled) = (SpanId::from(span.id), TraceFlags::SAMPLED);
        self.0.on_end(SpanData {
            span_context: SpanContext::new(trace, id, sampled, false, Default::default()),
            parent_span_id: span.parent.map_or(SpanId::INVALID, SpanId::from),
            parent_span_is_remote: false,
            span_kind: kind(span),
            name: name(span).into(),
            start_time: span.started,
            end_time: SystemTime::now(),
            attributes: attributes(fields),
            dropped_attributes_count: 0,
            events: Default::default(),
            links: Default::default(),
            status: fields
                .text("error.type")
                .map_or(Status::Unset, |e| Status::error(e.to_owned())),
            instrumentation_scope: InstrumentationScope::builder("frontdesk").build(),
        });
    }

    pub(crate) fn flush(&self) {
        // The error's text can hold the collector's URL and its answer.
        if self.0.force_flush().is_err() {
            tracing::warn!("spans could not be sent to the OTLP collector, and are dropped");
        }
    }
}

/// The GenAI conventions name a span by its operation and the model, tool or agent concerned.
fn name(span: &Finished) -> String {
    let fields = &span.fields;
    if let Some(name) = fields.text("otel.name") {
        return name.to_owned();
    }
    let operation = fields.text("gen_ai.operation.name").unwrap_or(span.name);
    let subject = match operation {
        // The model that answered comes first: a fallback must not pass for the one that was asked.
        "chat" => fields.text("gen_ai.response.model").or(fields.text("gen_ai.request.model")),
        "execute_tool" => fields.text("gen_ai.tool.name"),
        "invoke_agent" | "step" => fields.text("agent"),
        _ => None,
    };
    subject.map_or_else(|| operation.to_owned(), |subject| format!("{operation} {subject}"))
}

fn kind(span: &Finished) -> SpanKind {
    match (span.fields.text("otel.kind"), span.name) {
        (Some("server"), _) => SpanKind::Server,
        (Some("client"), _) | (None, "chat") => SpanKind::Client,
        _ => SpanKind::Internal,
    }
}

fn attributes(fields: &Fields) -> Vec<KeyValue> {
    // Through a second set of fields, since a span may have a value under both of its names.
    let mut named = Fields::default();
    for (name, value) in fields.iter() {
        match name {
            "trace_id" | "otel.name" | "otel.kind" => {}
            "agent" => named.set("gen_ai.agent.name", value.clone()),
            "conversation_id" => named.set("gen_ai.conversation.id", value.clone()),
            name => named.set(name, value.clone()),
        }
    }
    let attribute = |(name, value): (&'static str, &Value)| match value {
        Value::String(text) => Some(KeyValue::new(name, text.clone())),
        Value::Bool(flag) => Some(KeyValue::new(name, *flag)),
        _ => match value.as_i64() {
            Some(whole) => Some(KeyValue::new(name, whole)),
            None => Some(KeyValue::new(name, value.as_f64()?)),
        },
    };
    named.iter().filter_map(attribute).collect()
}
