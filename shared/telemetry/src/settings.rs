//! What the environment asks for.

use std::time::Duration;

use tracing::Level;
use tracing_subscriber::filter::{LevelFilter, Targets};

use crate::log_line::Format;

/// A Lambda's answer waits for the export, so OpenTelemetry's usual ten seconds are too long.
const EXPORT_TIMEOUT: Duration = Duration::from_secs(1);

/// Telemetry could not be set up.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    /// The value is left out, as a collector's URL can hold a password.
    #[error("{name} must be {expected}")]
    Variable { name: &'static str, expected: &'static str },
    #[error("the OTEL_EXPORTER_OTLP_* variables are not usable: {0}")]
    Exporter(String),
    #[error("telemetry has already been set up")]
    Repeated,
}

#[derive(Clone, Copy)]
pub(crate) enum Host {
    Terminal(Level),
    Lambda,
}

pub(crate) struct Settings {
    pub filter: Targets,
    pub format: Format,
    /// The `Service` dimension, if metrics are written.
    pub metrics_service: Option<String>,
    pub collector: Option<Collector>,
}

pub(crate) struct Collector {
    pub url: String,
    pub timeout: Duration,
    pub service: String,
    /// The name of the Lambda that this process is.
    pub function: Option<String>,
}

impl Settings {
    pub(crate) fn read(
        host: Host,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, SetupError> {
        let variables = Variables(&variable);
        let (level, format) = match host {
            Host::Terminal(level) => (level, Format::Text),
            Host::Lambda => (Level::INFO, Format::Json),
        };
        let service = variables.get("FRONTDESK_SERVICE").unwrap_or_else(|| "frontdesk".into());
        let formats = |text: &str| match text.to_ascii_lowercase().as_str() {
            "text" => Some(Format::Text),
            "json" => Some(Format::Json),
            _ => None,
        };
        Ok(Self {
            filter: filter(&variables, level)?,
            format: variables
                .parse("FRONTDESK_LOG_FORMAT", "text or json", formats)?
                .unwrap_or(format),
            collector: collector(&variables, &service)?,
            metrics_service: matches!(host, Host::Lambda).then_some(service),
        })
    }
}

struct Variables<'a>(&'a dyn Fn(&str) -> Option<String>);

impl Variables<'_> {
    /// A blank value counts as none: that is how a template leaves a variable out.
    fn get(&self, name: &str) -> Option<String> {
        self.0(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
    }

    fn parse<T>(
        &self,
        name: &'static str,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, SetupError> {
        let parsed = |text: String| parse(&text).ok_or(SetupError::Variable { name, expected });
        self.get(name).map(parsed).transpose()
    }
}

fn filter(variables: &Variables<'_>, level: Level) -> Result<Targets, SetupError> {
    let parse = |text: &str| {
        let targets: Targets = text.replace(' ', "").parse().ok()?;
        // A misspelt level would otherwise pass for the name of a target.
        let known = |part: &str| {
            part.contains('=') || part.contains("frontdesk") || part.parse::<LevelFilter>().is_ok()
        };
        text.split(',').map(str::trim).all(known).then_some(targets)
    };
    let expected = "off, error, warn, info, debug, or a list such as info,frontdesk_core=debug";
    let chosen = variables.parse("FRONTDESK_LOG", expected, parse)?;
    // RUST_LOG may be meant for another program, so one that does not fit is no error.
    let targets = chosen.or_else(|| parse(&variables.get("RUST_LOG")?)).unwrap_or_default();
    Ok(if targets.default_level().is_some() { targets } else { targets.with_default(level) })
}

fn collector(variables: &Variables<'_>, service: &str) -> Result<Option<Collector>, SetupError> {
    if variables.get("OTEL_SDK_DISABLED").is_some_and(|value| value.eq_ignore_ascii_case("true")) {
        return Ok(None);
    }
    let url = |name| {
        variables.parse(name, "an http:// or https:// URL", |text| {
            (text.starts_with("http://") || text.starts_with("https://")).then(|| text.to_owned())
        })
    };
    let url = match url("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")? {
        Some(url) => url,
        None => match url("OTEL_EXPORTER_OTLP_ENDPOINT")? {
            Some(base) => format!("{}/v1/traces", base.trim_end_matches('/')),
            None => return Ok(None),
        },
    };
    let timeout = |name| variables.parse(name, "a number of milliseconds", |ms| ms.parse().ok());
    let timeout =
        timeout("OTEL_EXPORTER_OTLP_TRACES_TIMEOUT")?.or(timeout("OTEL_EXPORTER_OTLP_TIMEOUT")?);
    Ok(Some(Collector {
        url,
        timeout: timeout.map_or(EXPORT_TIMEOUT, Duration::from_millis),
        service: variables.get("OTEL_SERVICE_NAME").unwrap_or_else(|| service.to_owned()),
        function: variables.get("AWS_LAMBDA_FUNCTION_NAME"),
    }))
}
