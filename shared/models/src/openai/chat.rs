//! One model of an OpenAI-compatible server. It makes one attempt; the chain does the rest.

use std::io;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};

use async_trait::async_trait;
use frontdesk_core::ports::{Model, ModelError, ModelRequest, ModelResponse, Progress};
use futures_util::{Stream, StreamExt, TryStreamExt};
use reqwest::header::CONTENT_TYPE;
use reqwest::{Client, Response, Url};
use serde_json::Value;
use sse_stream::SseStream;

use super::request;
use super::response::Assembly;
use crate::reply::{self, MAX_REPLY_BYTES};

/// Each token of a stream comes wrapped in a few hundred bytes.
const MAX_BODY_BYTES: usize = 32 * MAX_REPLY_BYTES;

pub(super) struct Chat {
    client: Client,
    url: Url,
    id: String,
    max_tokens: u32,
    /// Cleared when the server says that it cannot stream with tools.
    streams: AtomicBool,
    /// Cleared when the server wants `max_completion_tokens`, which Ollama would ignore.
    takes_max_tokens: AtomicBool,
}

impl Chat {
    pub(super) fn new(client: Client, url: Url, id: &str, max_tokens: u32) -> Self {
        let (streams, takes_max_tokens) = (AtomicBool::new(true), AtomicBool::new(true));
        Self { client, url, id: id.to_owned(), max_tokens, streams, takes_max_tokens }
    }

    /// Gives up each optional feature that the server objects to, so it loops at most three times.
    async fn send(&self, request: &ModelRequest) -> Result<Response, ModelError> {
        loop {
            let stream = reply::worth_streaming(request) && self.streams.load(Ordering::Relaxed);
            let max_tokens = self.takes_max_tokens.load(Ordering::Relaxed);
            let mut body = request::body(&self.id, request, stream);
            body[if max_tokens { "max_tokens" } else { "max_completion_tokens" }] =
                self.max_tokens.into();
            let sent = self.client.post(self.url.clone()).json(&body).send().await;
            let origin = self.url.origin().ascii_serialization();
            let response = sent.map_err(|_| self.unavailable(&format!("cannot reach {origin}")))?;
            if response.status().is_success() {
                return Ok(response);
            }
            let status = response.status().as_u16();
            let complaint = read(response).await.unwrap_or_default();
            let complaint = String::from_utf8_lossy(&complaint).to_lowercase();
            let objects_to = |word| matches!(status, 400 | 422 | 500) && complaint.contains(word);
            if stream && objects_to("stream") && !complaint.contains("upstream") {
                self.streams.store(false, Ordering::Relaxed);
            } else if max_tokens && objects_to("use 'max_completion_tokens'") {
                self.takes_max_tokens.store(false, Ordering::Relaxed);
            } else {
                return Err(self.refusal(status, &complaint));
            }
        }
    }

    /// The server's own words can quote the request or the key, so they are not passed on.
    fn refusal(&self, status: u16, complaint: &str) -> ModelError {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| complaint.contains(phrase));
        let cause = match status {
            401 | 403 => "the server refused the key: check OPENAI_API_KEY",
            300..=308 | 404 | 405 => {
                "no such model or path: check OPENAI_MODEL and OPENAI_BASE_URL"
            }
            _ if says(&["--jinja"]) => "start llama-server with --jinja",
            _ if says(&["--enable-auto-tool-choice"]) => {
                "start vLLM with --enable-auto-tool-choice and --tool-call-parser"
            }
            _ if says(&["does not support tools"]) => "it does not support tools",
            _ if says(&["insufficient_quota"]) => "the account has no quota left",
            _ if says(&["context size", "context length"]) => "its context window is too small",
            408 | 429 | 500.. => return self.unavailable(&format!("HTTP {status}")),
            _ => return ModelError::Rejected(format!("{}: HTTP {status}", self.id)),
        };
        ModelError::Misconfigured {
            model: self.id.clone(),
            cause: format!("HTTP {status}: {cause}"),
        }
    }

    fn unavailable(&self, cause: &str) -> ModelError {
        ModelError::Unavailable(format!("{}: {cause}", self.id))
    }
}

#[async_trait]
impl Model for Chat {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let response = self.send(request).await?;
        let kind = response.headers().get(CONTENT_TYPE);
        let assembly = if kind.is_some_and(|kind| kind.as_bytes().starts_with(b"text/event-stream"))
        {
            streamed(response, progress).await
        } else {
            whole(response).await
        };
        assembly
            .and_then(|assembly| assembly.finish(&self.id))
            .ok_or_else(|| self.unavailable("the reply broke off or is not a chat completion"))
    }
}

async fn whole(response: Response) -> Option<Assembly> {
    let body: Value = serde_json::from_slice(&read(response).await.ok()?).ok()?;
    body.pointer("/choices/0/message")?;
    let mut assembly = Assembly::default();
    assembly.add(&body);
    assembly.close();
    Some(assembly)
}

async fn streamed(response: Response, progress: Progress<'_>) -> Option<Assembly> {
    let mut events = pin!(SseStream::from_bytes_stream(bounded(response)));
    let mut assembly = Assembly::default();
    while let Some(event) = events.next().await {
        let data = event.ok()?.data.unwrap_or_default();
        match data.trim() {
            "" => {}
            "[DONE]" => {
                assembly.close();
                break;
            }
            data => {
                let chunk: Value = serde_json::from_str(data).ok()?;
                if !chunk["error"].is_null() || chunk["object"] == "error" {
                    return None;
                }
                if assembly.add(&chunk) {
                    progress(assembly.draft());
                }
            }
        }
    }
    Some(assembly)
}

async fn read(response: Response) -> io::Result<Vec<u8>> {
    bounded(response).map_ok(Vec::from).try_concat().await
}

fn bounded(response: Response) -> impl Stream<Item = io::Result<bytes::Bytes>> {
    let mut total = 0;
    response.bytes_stream().map(move |piece| {
        let piece = piece.map_err(io::Error::other)?;
        total += piece.len();
        if total > MAX_BODY_BYTES { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(piece) }
    })
}
