//! Runs code under the real layer, and looks at what comes out.

mod logs;
mod traces;

use std::sync::{Arc, Mutex};

use tracing_subscriber::layer::SubscriberExt;

use crate::settings::{Host, Settings};
use crate::{SetupError, Telemetry};

const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";

fn settings(host: Host, variables: &[(&str, &str)]) -> Result<Settings, SetupError> {
    Settings::read(host, |name| {
        variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).to_owned())
    })
}

/// What a process writes while it runs `work` and flushes.
fn output(host: Host, variables: &[(&str, &str)], work: impl FnOnce()) -> String {
    let written = Arc::new(Mutex::new(String::new()));
    let sink = Arc::clone(&written);
    let output = Box::new(move |line: &str| sink.lock().unwrap().push_str(line));
    let (recorder, telemetry) =
        Telemetry::assemble(settings(host, variables).unwrap(), output).unwrap();
    tracing::subscriber::with_default(tracing_subscriber::registry().with(recorder), || {
        work();
        telemetry.flush();
    });
    written.lock().unwrap().clone()
}

fn step() -> tracing::span::EnteredSpan {
    tracing::info_span!("step", trace_id = TRACE, conversation_id = "c1", agent = "ticket")
        .entered()
}
