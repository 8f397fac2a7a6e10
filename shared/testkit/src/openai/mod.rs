//! A loopback server for OpenAI's chat completions.

mod habits;

use std::ops::Deref;
use std::sync::Arc;

use axum::extract::State;
use axum::http::header::{AUTHORIZATION, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Json, Router};
use serde_json::{Value, json};

use crate::bedrock::check_conversation;
use crate::controls::Controls;
use crate::fault::Fault;
use crate::hold::Gate;
use crate::reply::{Part, Reply, input_pieces, text_pieces, tokens};
use crate::request::{Operation, Request, items, text};
use crate::server::Server;

/// Scripts, faults and records are reached through [`Controls`], which it dereferences to.
pub struct OpenAi {
    server: Server,
    controls: Arc<Controls>,
}

impl OpenAi {
    pub fn start() -> Self {
        let controls = Arc::<Controls>::default();
        let routes = Router::new().route("/v1/chat/completions", post(complete));
        Self { server: Server::start(0, routes.with_state(controls.clone())), controls }
    }

    /// The base URL, which ends in `/v1`.
    pub fn url(&self) -> String {
        format!("{}/v1", self.server.url)
    }

    /// The variables that point a child process here.
    pub fn env(&self) -> Vec<(&'static str, String)> {
        let dummy = || "loopback".to_owned();
        vec![
            ("OPENAI_BASE_URL", self.url()),
            ("OPENAI_MODEL", dummy()),
            ("OPENAI_API_KEY", dummy()),
        ]
    }
}

impl Deref for OpenAi {
    type Target = Controls;

    fn deref(&self) -> &Controls {
        &self.controls
    }
}

/// A key is needed only by a model whose name has `locked`.
async fn complete(
    State(controls): State<Arc<Controls>>,
    headers: HeaderMap,
    raw: String,
) -> Response {
    let sent: Value = raw.parse().unwrap_or_default();
    let request = as_converse(&sent, raw);
    let check = |request: &Request| {
        let mut tools = items(&sent["tools"]).iter();
        tools.try_for_each(|tool| habits::check_schema(&tool["function"]["parameters"]))?;
        check_conversation(request)
    };
    let error = |status, message: &str| {
        (status, Json(json!({"error": {"message": message}}))).into_response()
    };
    let has_key = headers.get(AUTHORIZATION).is_some_and(|it| it == "Bearer loopback");
    if request.model.contains("locked") && !has_key {
        return error(StatusCode::UNAUTHORIZED, "Wrong key");
    }
    let fault = match controls.admit(&request, check).await {
        Err(reason) => return error(StatusCode::BAD_REQUEST, &reason),
        Ok(Some(Fault::Throttle)) => return error(StatusCode::TOO_MANY_REQUESTS, "Slow down"),
        Ok(Some(Fault::Unavailable)) => return error(StatusCode::SERVICE_UNAVAILABLE, "Loading"),
        Ok(Some(Fault::UnknownModel)) => return error(StatusCode::NOT_FOUND, "No such model"),
        Ok(Some(Fault::AccessDenied)) => return error(StatusCode::UNAUTHORIZED, "Wrong key"),
        Ok(Some(Fault::NoStreaming)) => {
            return error(StatusCode::INTERNAL_SERVER_ERROR, "Cannot use tools with stream");
        }
        Ok(later) => later,
    };
    if let Some(objection) = habits::objection(&sent) {
        return (StatusCode::BAD_REQUEST, Json(objection)).into_response();
    }
    let reply = controls.answer(&request).await;
    if let Some(response) = reply.raw_response() {
        return response;
    }
    let (mut completion, gate) = (completion(&request, &reply), controls.gate(&request));
    if request.operation == Operation::ConverseStream {
        return streamed(&request.model, &completion, fault, gate);
    }
    Gate::pass(gate).await;
    let content = &mut completion["choices"][0]["message"]["content"];
    *content = habits::content(&request.model, text(content));
    Json(completion).into_response()
}

/// In this shape, the rules and the stand-in of the loopback Bedrock serve here too.
fn as_converse(body: &Value, raw: String) -> Request {
    let (mut system, mut messages) = (Vec::new(), Vec::<Value>::new());
    for message in items(&body["messages"]) {
        let worded = items(&message["content"]).iter().find(|part| part["type"] == "text");
        let said = json!({"text": worded.map_or(&message["content"], |part| &part["text"])});
        let role = text(&message["role"]);
        if role == "system" {
            system.push(said);
        } else if role == "tool" {
            let result =
                json!({"toolResult": {"toolUseId": message["tool_call_id"], "content": [said]}});
            let open = messages.last_mut().filter(|last| last["role"] == "user");
            match open.and_then(|last| last["content"].as_array_mut()) {
                Some(results) => results.push(result),
                None => messages.push(json!({"role": "user", "content": [result]})),
            }
        } else {
            let calls = items(&message["tool_calls"]).iter().map(|call| {
                let function = &call["function"];
                let input = text(&function["arguments"]).parse::<Value>().ok();
                json!({"toolUse": {"toolUseId": call["id"], "name": function["name"], "input": input}})
            });
            let said = Some(said).filter(|said| !text(&said["text"]).is_empty());
            messages.push(
                json!({"role": role, "content": Value::from_iter(said.into_iter().chain(calls))}),
            );
        }
    }
    let tools = Value::from_iter(items(&body["tools"]).iter().map(|tool| {
        let (name, schema) = (&tool["function"]["name"], &tool["function"]["parameters"]);
        let description = &tool["function"]["description"];
        json!({"toolSpec": {"name": name, "description": description, "inputSchema": {"json": schema}}})
    }));
    Request {
        operation: if body["stream"] == true {
            Operation::ConverseStream
        } else {
            Operation::Converse
        },
        model: text(&body["model"]).to_owned(),
        body: json!({"system": system, "messages": messages, "toolConfig": {"tools": tools}}),
        raw,
    }
}

fn completion(request: &Request, reply: &Reply) -> Value {
    let (mut content, mut calls) = (String::new(), Vec::new());
    let sees_tools = !habits::ignores_tools(&request.model);
    for part in &reply.parts {
        match part {
            Part::Call { .. } if !sees_tools => {}
            Part::Text(text) => content.push_str(text),
            Part::Call { name, input } => calls.push(json!({
                "id": format!("call_{}_{}", request.messages().len(), calls.len()),
                "type": "function",
                "function": {"name": name, "arguments": input_pieces(input).concat()},
            })),
            Part::Redacted => {}
        }
    }
    let finish = match reply.stop_reason() {
        "end_turn" => "stop",
        "tool_use" => "tool_calls",
        "content_filtered" => "content_filter",
        "malformed_tool_use" => "function_call_filter: MALFORMED_FUNCTION_CALL",
        _ => "length",
    };
    let mut message = json!({"role": "assistant", "content": content, "tool_calls": calls});
    habits::reshape(&request.model, &mut message);
    let prompt =
        if sees_tools { request.raw.len() } else { request.body["messages"].to_string().len() };
    let output = tokens(message.to_string().len());
    json!({
        "choices": [{"index": 0, "message": message, "finish_reason": finish}],
        "usage": {"prompt_tokens": tokens(prompt), "completion_tokens": output},
    })
}

fn streamed(model: &str, completion: &Value, fault: Option<Fault>, gate: Option<Gate>) -> Response {
    let choice = &completion["choices"][0];
    let words = text_pieces(text(&choice["message"]["content"]));
    let thoughts = choice["message"].get("reasoning_content");
    let mut deltas = Vec::from_iter(thoughts.map(|it| json!({"reasoning_content": it})));
    deltas.extend(words.iter().map(|piece| json!({"content": habits::content(model, piece)})));
    for (index, call) in items(&choice["message"]["tool_calls"]).iter().enumerate() {
        let (id, function) = (&call["id"], &call["function"]);
        let mut start = json!({"index": index, "id": id, "function": {"name": function["name"]}});
        start["extra_content"] = call["extra_content"].clone();
        let rest = input_pieces(&function["arguments"]).into_iter();
        let rest = rest.map(|piece| json!({"index": index, "function": {"arguments": piece}}));
        deltas.extend([start].into_iter().chain(rest).map(|piece| json!({"tool_calls": [piece]})));
    }
    let chunk = |delta: &Value, finish: &Value| {
        json!({"choices": [{"index": 0, "delta": delta, "finish_reason": finish}]}).to_string()
    };
    let mut events: Vec<String> = deltas.iter().map(|delta| chunk(delta, &Value::Null)).collect();
    match fault {
        Some(Fault::CutStream) => {}
        Some(Fault::BreakStream) => {
            events.extend([
                json!({"error": {"message": "Out of memory"}}).to_string(),
                "[DONE]".into(),
            ]);
        }
        _ => events.extend([
            chunk(&json!({}), &choice["finish_reason"]),
            json!({"choices": [], "usage": completion["usage"]}).to_string(),
            "[DONE]".into(),
        ]),
    }
    let frames = events.iter().map(|data| format!("data: {data}\n\n").into_bytes()).collect();
    ([(CONTENT_TYPE, "text/event-stream")], Gate::body(gate, frames, 1)).into_response()
}
