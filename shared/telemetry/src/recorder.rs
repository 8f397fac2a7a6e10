//! The one `tracing` layer: it decides what may be recorded, and passes that on.

use std::sync::Arc;
use std::time::SystemTime;

use frontdesk_core::ports::Entropy;
use jiff::Timestamp;
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::Layer;
use tracing_subscriber::layer::Context;
use tracing_subscriber::registry::{LookupSpan, Scope};

use crate::fields::Fields;
use crate::settings::Settings;
use crate::traces::{Exporter, Finished};
use crate::{SystemEntropy, metrics};

/// The fields that a span lends to all that happens inside it.
const INHERITED: [&str; 3] = ["trace_id", "conversation_id", "agent"];

/// Takes a whole line at a time.
pub(crate) type Output = Box<dyn Fn(&str) + Send + Sync>;

pub(crate) struct Recorder {
    pub settings: Settings,
    pub output: Output,
    pub exporter: Option<Arc<Exporter>>,
}

/// Kept with a span only while spans are exported.
#[derive(Clone, Copy)]
struct Opened {
    id: u64,
    at: SystemTime,
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Recorder {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        let (target, level) = (metadata.target(), metadata.level());
        let wanted = self.settings.filter.would_enable(target, level);
        if target == metrics::TARGET {
            self.settings.metrics_service.is_some()
        } else if !is_ours(metadata) {
            wanted && metadata.is_event() && *level <= Level::WARN
        } else {
            // Spans outlive a quiet filter, or a warning would lose its trace id.
            wanted || (metadata.is_span() && *level <= Level::INFO)
        }
    }

    /// Lets the AWS SDK's many debugging sites be passed over without a look at each.
    fn max_level_hint(&self) -> Option<LevelFilter> {
        Layer::<S>::max_level_hint(&self.settings.filter).max(Some(LevelFilter::INFO))
    }

    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let mut fields = Fields::default();
        attributes.record(&mut fields);
        let mut extensions = span.extensions_mut();
        extensions.insert(fields);
        if self.exporter.is_some() {
            extensions.insert(Opened { id: SystemEntropy.next_u64(), at: SystemTime::now() });
        }
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        // Formatting runs the caller's code, which must not find the span locked.
        let mut recorded = Fields::default();
        values.record(&mut recorded);
        if let Some(fields) = span.extensions_mut().get_mut::<Fields>() {
            recorded.iter().for_each(|(name, value)| fields.set(name, value.clone()));
        }
    }

    fn on_event(&self, event: &Event<'_>, context: Context<'_, S>) {
        let metadata = event.metadata();
        let mut fields = Fields::default();
        if is_ours(metadata) {
            event.record(&mut fields);
        } else {
            fields.set("message", "a library reported a problem; its text is withheld");
            fields.set("at", format!("{}:{}", metadata.target(), metadata.line().unwrap_or(0)));
        }
        if let Some(scope) = context.event_scope(event) {
            inherit(&mut fields, scope);
        }
        let line = match &self.settings.metrics_service {
            Some(service) if metadata.target() == metrics::TARGET => {
                metrics::line(Timestamp::now(), service, &fields)
            }
            _ => Some(self.settings.format.line(Timestamp::now(), metadata, &fields)),
        };
        if let Some(line) = line {
            (self.output)(&line);
        }
    }

    fn on_close(&self, id: Id, context: Context<'_, S>) {
        let (Some(exporter), Some(span)) = (&self.exporter, context.span(&id)) else { return };
        let Some(opened) = span.extensions().get::<Opened>().copied() else { return };
        let mut fields = span.extensions().get::<Fields>().cloned().unwrap_or_default();
        inherit(&mut fields, span.scope());
        // One invocation can work on several turns, and a parent must be of the same trace.
        let parent = span.parent().and_then(|parent| {
            let mut around = Fields::default();
            inherit(&mut around, parent.scope());
            let id = parent.extensions().get::<Opened>()?.id;
            (around.get("trace_id") == fields.get("trace_id")).then_some(id)
        });
        let (name, id, started) = (span.name(), opened.id, opened.at);
        exporter.export(&Finished { name, id, parent, started, fields });
    }
}

fn is_ours(metadata: &Metadata<'_>) -> bool {
    metadata.target().starts_with("frontdesk")
}

/// Fills what is missing from the nearest span that has it.
fn inherit<'a, S: LookupSpan<'a>>(fields: &mut Fields, scope: Scope<'a, S>) {
    for span in scope {
        let extensions = span.extensions();
        let Some(lent) = extensions.get::<Fields>() else { continue };
        for name in INHERITED {
            if let (None, Some(value)) = (fields.get(name), lent.get(name)) {
                fields.set(name, value.clone());
            }
        }
    }
}
