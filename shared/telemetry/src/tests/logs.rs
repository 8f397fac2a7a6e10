//! Log lines, metric lines and the variables that shape them.

use serde_json::{Value, json};
use tracing::Level;

use super::{TRACE, output, settings, step};
use crate::settings::Host;

const TERMINAL: Host = Host::Terminal(Level::INFO);

fn json_lines(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn put_the_trace_id_on_every_line_of_a_turn() {
    let written = output(Host::Lambda, &[("FRONTDESK_LOG", "warn")], || {
        let _step = step();
        let _chat = tracing::info_span!("chat").entered();
        tracing::info!("too quiet to show");
        tracing::warn!(attempt = 2, "the model is \"slow\"");
    });
    let mut lines = json_lines(&written);
    lines[0]["timestamp"].take().as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
    let expected = json!({
        "timestamp": null, "level": "WARN", "target": "frontdesk_telemetry::tests::logs",
        "message": "the model is \"slow\"", "attempt": 2,
        "trace_id": TRACE, "conversation_id": "c1", "agent": "ticket",
    });
    assert_eq!(lines, [expected]);
}

#[test]
fn take_a_trace_id_that_is_recorded_late() {
    let written = output(TERMINAL, &[("FRONTDESK_LOG_FORMAT", "JSON")], || {
        let request = tracing::info_span!("request", trace_id = tracing::field::Empty).entered();
        request.record("trace_id", TRACE);
        tracing::info!("accepted");
    });
    assert_eq!(json_lines(&written)[0]["trace_id"], TRACE);
}

#[test]
fn keep_a_text_event_on_one_line() {
    let written = output(TERMINAL, &[], || {
        tracing::error!(cause = "two words", file = "a\u{1b}[2J", "first\nERROR forged");
    });
    let (_time, rest) = written.split_once(' ').unwrap();
    assert_eq!(rest, "ERROR first\\nERROR forged cause=\"two words\" file=a\\u{1b}[2J\n");
}

#[test]
fn withhold_what_other_crates_say_under_any_filter() {
    let written = output(Host::Lambda, &[("FRONTDESK_LOG", "trace,aws_sigv4=trace")], || {
        let _span = tracing::error_span!(target: "hyper", "call", agent = "secret").entered();
        tracing::trace!(target: "aws_sigv4", key = "secret", "signing secret");
        tracing::info!(target: "aws_config", "loaded secret");
        tracing::error!(target: "lambda_runtime", body = "secret", "cannot parse secret");
        tracing::trace!("ours");
    });
    assert!(!written.contains("secret"), "{written}");
    let targets: Vec<Value> = json_lines(&written).iter().map(|l| l["target"].clone()).collect();
    assert_eq!(targets, ["lambda_runtime", "frontdesk_telemetry::tests::logs"]);
}

fn measure() {
    let _step = step();
    tracing::info!(
        target: "frontdesk::metric",
        agent = "faq", latency_ms = 120_u128, cost_microdollars = 1500, errors = 0,
    );
}

#[test]
fn write_metrics_on_lambda_even_with_logs_off() {
    let variables = [("FRONTDESK_LOG", "off"), ("FRONTDESK_SERVICE", "desk-prod")];
    let mut lines = json_lines(&output(Host::Lambda, &variables, measure));
    assert!(lines[0]["_aws"]["Timestamp"].take().as_i64().unwrap() > 1_700_000_000_000);
    let expected = json!({
        "_aws": {"Timestamp": null, "CloudWatchMetrics": [{
            "Namespace": "Frontdesk",
            "Dimensions": [["Service"], ["Service", "Agent"]],
            "Metrics": [
                {"Name": "Latency", "Unit": "Milliseconds"},
                {"Name": "Errors", "Unit": "Count"},
                {"Name": "CostUsd", "Unit": "None"},
            ],
        }]},
        "Service": "desk-prod", "Agent": "faq", "trace_id": TRACE,
        "Latency": 120.0, "Errors": 0.0, "CostUsd": 0.0015,
    });
    assert_eq!(lines, [expected]);
}

#[test]
fn keep_metrics_out_of_a_terminal() {
    assert_eq!(output(TERMINAL, &[("FRONTDESK_LOG", "trace")], measure), "");
}

#[test]
fn name_the_variable_that_is_wrong() {
    for (name, value) in [
        ("FRONTDESK_LOG", "verbose"),
        ("FRONTDESK_LOG", "frontdesk=loud"),
        ("FRONTDESK_LOG_FORMAT", "xml"),
        ("OTEL_EXPORTER_OTLP_ENDPOINT", "localhost:4318"),
    ] {
        let error = settings(TERMINAL, &[(name, value)]).err().unwrap().to_string();
        assert!(error.starts_with(&format!("{name} must be ")), "{error}");
    }
}

#[test]
fn keep_the_default_level_beside_a_filter_for_another_program() {
    for filter in ["cargo=debug", "my_tool", "[{span}]=trace=oops"] {
        let written = output(TERMINAL, &[("RUST_LOG", filter)], || {
            tracing::debug!("hidden");
            tracing::info!("shown");
        });
        assert!(written.ends_with("INFO  shown\n") && !written.contains("hidden"), "{written}");
    }
}
