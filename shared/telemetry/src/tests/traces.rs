//! Spans as a collector on loopback receives them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use opentelemetry_proto::tonic::collector::trace::v1::ExportTraceServiceRequest;
use opentelemetry_proto::tonic::common::v1::KeyValue;
use opentelemetry_proto::tonic::trace::v1::Span;
use prost::Message;

use super::{TRACE, output, settings, step};
use crate::settings::Host;

/// Its URL, and each request's first line and body.
fn collector(status: u16) -> (String, Receiver<(String, ExportTraceServiceRequest)>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    let (sender, requests) = mpsc::channel();
    thread::spawn(move || {
        for stream in listener.incoming() {
            let mut stream = BufReader::new(stream.unwrap());
            let lines = stream.by_ref().lines().map(Result::unwrap);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let length = head.iter().find_map(|line| line.strip_prefix("content-length: "));
            let mut body = vec![0; length.unwrap().parse().unwrap()];
            stream.read_exact(&mut body).unwrap();
            sender.send((head[0].clone(), Message::decode(&body[..]).unwrap())).unwrap();
            let answer = format!("HTTP/1.1 {status} \r\nconnection: close\r\n\r\n");
            stream.get_mut().write_all(answer.as_bytes()).unwrap();
        }
    });
    (url, requests)
}

fn process(url: &str, work: impl FnOnce()) -> String {
    let variables = [
        ("OTEL_EXPORTER_OTLP_ENDPOINT", url),
        ("OTEL_EXPORTER_OTLP_TIMEOUT", "60000"),
        ("FRONTDESK_SERVICE", "desk-prod"),
    ];
    output(Host::Lambda, &variables, work)
}

fn pairs(attributes: &[KeyValue]) -> Vec<String> {
    let value = |pair: &KeyValue| pair.value.clone().unwrap().value.unwrap();
    attributes.iter().map(|pair| format!("{}={:?}", pair.key, value(pair))).collect()
}

#[test]
fn export_one_trace_from_two_processes() {
    let (url, requests) = collector(200);
    process(&url, || {
        drop(tracing::info_span!("start_up"));
        drop(tracing::info_span!("request", trace_id = TRACE, otel.kind = "server"));
    });
    process(&url, || {
        let _batch = tracing::info_span!("batch").entered();
        let _step = step();
        let chat = tracing::info_span!(
            "chat",
            gen_ai.operation.name = "chat",
            gen_ai.agent.name = "ticket",
            gen_ai.request.model = "nova",
            gen_ai.response.model = "offline",
            gen_ai.usage.input_tokens = tracing::field::Empty,
        );
        chat.record("gen_ai.usage.input_tokens", 12);
        drop(chat);
        tracing::info_span!("execute_tool", gen_ai.tool.name = "book_room", error.type = "closed");
    });

    let mut spans: Vec<Span> = Vec::new();
    for (first_line, request) in requests.iter().take(2) {
        assert_eq!(first_line, "POST /v1/traces HTTP/1.1");
        let batch = &request.resource_spans[0];
        let resource = pairs(&batch.resource.as_ref().unwrap().attributes);
        assert!(resource.contains(&r#"service.name=StringValue("desk-prod")"#.into()));
        spans.extend(batch.scope_spans[0].spans.clone());
    }
    let describe = |span: &Span| {
        assert_eq!(span.trace_id, u128::from_str_radix(TRACE, 16).unwrap().to_be_bytes());
        assert!(span.start_time_unix_nano <= span.end_time_unix_nano);
        let parent = (!span.parent_span_id.is_empty()).then(|| {
            &spans.iter().find(|other| other.span_id == span.parent_span_id).unwrap().name
        });
        let (kind, status) = (span.kind(), span.status.as_ref().unwrap().code());
        let attributes: String =
            pairs(&span.attributes).iter().map(|p| format!("  {p}\n")).collect();
        format!("{}: {kind:?}, {status:?}, in {parent:?}\n{attributes}", span.name)
    };
    insta::assert_snapshot!(spans.iter().map(describe).collect::<String>());
}

#[test]
fn go_on_with_a_warning_when_the_collector_refuses() {
    let (url, _requests) = collector(503);
    let written = process(&url, || drop(step()));
    assert!(written.contains("spans could not be sent") && !written.contains(&url), "{written}");
}

#[test]
fn export_nothing_unless_asked() {
    let endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";
    let disabled = [(endpoint, "http://127.0.0.1:4318"), ("OTEL_SDK_DISABLED", "true")];
    for variables in [&[][..], &[(endpoint, "")], &disabled] {
        assert!(settings(Host::Lambda, variables).unwrap().collector.is_none());
    }
}
