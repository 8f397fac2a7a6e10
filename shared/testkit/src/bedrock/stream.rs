//! A Converse response as ConverseStream's events, in AWS's event-stream framing.

use aws_smithy_eventstream::frame::write_message_to;
use aws_smithy_types::event_stream::{Header, HeaderValue, Message};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use crate::fault::Fault;
use crate::hold::Gate;
use crate::reply::{input_pieces, text_pieces};
use crate::request::items;

type Event = (&'static str, Value);

const BREAK: &str = "modelStreamErrorException";

pub(super) fn respond(body: &Value, fault: Option<Fault>, gate: Option<Gate>) -> Response {
    let mut events = vec![("messageStart", json!({"role": "assistant"}))];
    let blocks = items(&body["output"]["message"]["content"]);
    events.extend(blocks.iter().enumerate().flat_map(|(index, block)| block_events(index, block)));
    let first_words = events.iter().position(|(_, event)| event["delta"]["text"].is_string());
    let pause = first_words.map_or(events.len(), |at| at + 1);
    match fault {
        Some(Fault::CutStream) => {}
        Some(Fault::BreakStream) => events.push((BREAK, json!({"message": "The stream broke."}))),
        _ => events.extend([
            ("messageStop", json!({"stopReason": body["stopReason"]})),
            ("metadata", json!({"usage": body["usage"], "metrics": body["metrics"]})),
        ]),
    }
    let body = Gate::body(gate, events.iter().map(frame).collect(), pause);
    ([(CONTENT_TYPE, "application/vnd.amazon.eventstream")], body).into_response()
}

/// As on the service, only a tool call has a start event.
fn block_events(index: usize, block: &Value) -> Vec<Event> {
    let mut events = Vec::new();
    let deltas: Vec<Value> = if let Some(call) = block.get("toolUse") {
        let start = json!({"toolUse": {"toolUseId": call["toolUseId"], "name": call["name"]}});
        events.push(("contentBlockStart", json!({"contentBlockIndex": index, "start": start})));
        input_pieces(&call["input"])
            .iter()
            .map(|piece| json!({"toolUse": {"input": piece}}))
            .collect()
    } else if let Some(text) = block["text"].as_str() {
        text_pieces(text).iter().map(|piece| json!({"text": piece})).collect()
    } else if let Some(thought) = block.pointer("/reasoningContent/reasoningText") {
        ["text", "signature"].map(|key| json!({"reasoningContent": {key: thought[key]}})).into()
    } else {
        vec![block.clone()]
    };
    let delta = |delta| ("contentBlockDelta", json!({"contentBlockIndex": index, "delta": delta}));
    events.extend(deltas.into_iter().map(delta));
    events.push(("contentBlockStop", json!({"contentBlockIndex": index})));
    events
}

fn frame((kind, payload): &Event) -> Vec<u8> {
    let (class, label) =
        if *kind == BREAK { ("exception", ":exception-type") } else { ("event", ":event-type") };
    let headers = [(":message-type", class), (label, *kind), (":content-type", "application/json")]
        .map(|(name, value)| Header::new(name, HeaderValue::String(value.into())));
    let mut bytes = Vec::new();
    write_message_to(&Message::new_from_parts(headers.into(), payload.to_string()), &mut bytes)
        .unwrap_or_else(|error| panic!("cannot frame {kind}: {error}"));
    bytes
}
