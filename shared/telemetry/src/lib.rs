//! The process around the engine, for the local program and the Lambdas alike: the system's clock
//! and randomness, and where logs, metrics and traces go.
//!
//! Only targets that begin with `frontdesk` are written out in full. Other crates log request
//! bodies and credentials, so no filter can show more of them than where a warning came from.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod fields;
mod log_line;
mod metrics;
mod recorder;
mod settings;
mod system;
#[cfg(test)]
mod tests;
mod traces;

use std::io::Write;
use std::sync::Arc;
use std::{env, io, panic};

use tracing::Level;
use tracing_subscriber::layer::SubscriberExt;

use recorder::{Output, Recorder};
pub use settings::SetupError;
use settings::{Host, Settings};
pub use system::{SystemClock, SystemEntropy};
use traces::Exporter;

/// The process's telemetry, which is set up once. Dropping it sends the spans that still wait.
#[derive(Clone)]
#[must_use = "spans that wait are sent when this is flushed or dropped"]
pub struct Telemetry {
    exporter: Option<Arc<Exporter>>,
}

impl Telemetry {
    /// Logs to standard error, as text and from `level` up unless the environment says otherwise.
    pub fn for_terminal(level: Level) -> Result<Self, SetupError> {
        Self::install(Host::Terminal(level), Box::new(|line| write(io::stderr().lock(), line)))
    }

    /// Writes JSON logs and CloudWatch embedded metrics to standard output.
    pub fn for_lambda() -> Result<Self, SetupError> {
        Self::install(Host::Lambda, Box::new(|line| write(io::stdout().lock(), line)))
    }

    /// Blocks until the finished spans are sent, or the export has timed out. Lambda freezes the
    /// process between invocations, so each one ends with this. It is free without a collector.
    pub fn flush(&self) {
        if let Some(exporter) = &self.exporter {
            exporter.flush();
        }
    }

    fn install(host: Host, output: Output) -> Result<Self, SetupError> {
        let settings = Settings::read(host, |name| env::var(name).ok())?;
        let (recorder, telemetry) = Self::assemble(settings, output)?;
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(recorder))
            .map_err(|_| SetupError::Repeated)?;
        if env::var_os("RUST_BACKTRACE").is_none_or(|wanted| wanted == "0") {
            panic::set_hook(Box::new(log_panic));
        }
        Ok(telemetry)
    }

    fn assemble(settings: Settings, output: Output) -> Result<(Recorder, Self), SetupError> {
        let exporter = settings.collector.as_ref().map(Exporter::new).transpose()?.map(Arc::new);
        Ok((Recorder { settings, output, exporter: exporter.clone() }, Self { exporter }))
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        self.flush();
    }
}

fn write(mut stream: impl Write, line: &str) {
    // A closed pipe must not stop the desk, and there is nowhere left to report it.
    let _ = stream.write_all(line.as_bytes());
}

/// A formatted panic message can quote the string that caused it, so only literal ones are shown.
fn log_panic(panic: &panic::PanicHookInfo<'_>) {
    let withheld = "withheld; set RUST_BACKTRACE=1 to see it";
    let cause = panic.payload().downcast_ref::<&str>().copied().unwrap_or(withheld);
    tracing::error!(at = panic.location().map(tracing::field::display), cause, "panicked");
}
