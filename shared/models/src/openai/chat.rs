//! One model of an OpenAI-compatible server. It makes one attempt; the chain does the rest.

use std::io;
use std::pin::pin;
use std::sync::{Mutex, MutexGuard, PoisonError};

use async_trait::async_trait;
use frontdesk_core::config::Models;
use frontdesk_core::ports::{Model, ModelError, ModelRequest, ModelResponse, Progress};
use futures_util::{Stream, StreamExt, TryStreamExt};
use reqwest::Response;
use reqwest::header::CONTENT_TYPE;
use serde_json::Value;
use sse_stream::SseStream;

use super::complaint::Complaint;
use super::dialect::Dialect;
use super::response::Assembly;
use super::{Server, request};
use crate::reply::MAX_REPLY_BYTES;

/// Each token of a stream comes wrapped in a few hundred bytes.
const MAX_BODY_BYTES: usize = 32 * MAX_REPLY_BYTES;
/// One for each thing that a server can object to.
const MAX_ADAPTATIONS: usize = 6;

pub(super) struct Chat {
    server: Server,
    id: String,
    dialect: Mutex<Dialect>,
}

enum Failure {
    Complaint(Complaint),
    Unreadable,
}

impl Chat {
    pub(super) fn new(server: Server, id: &str, settings: &Models) -> Self {
        Self { server, id: id.to_owned(), dialect: Mutex::new(Dialect::guess(id, settings)) }
    }

    fn dialect(&self) -> MutexGuard<'_, Dialect> {
        self.dialect.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends again without whatever the server objects to, and remembers what has worked.
    async fn send(
        &self,
        request: &ModelRequest,
    ) -> Result<Result<Response, Complaint>, ModelError> {
        let (mut dialect, mut adapted) = (*self.dialect(), 0);
        loop {
            let body = request::body(&self.id, request, &dialect);
            let response = self.server.post(&self.id, &body).await?;
            let status = response.status();
            if status.is_success() {
                // A limit is given up only for the prompt that left no room for it.
                let mut known = self.dialect();
                let Dialect { limit, thinks_unopened, .. } = *known;
                *known = Dialect { limit, thinks_unopened, ..dialect };
                return Ok(Ok(response));
            }
            let body = read(response).await.unwrap_or_default();
            let complaint = Complaint::new(status.as_u16(), &String::from_utf8_lossy(&body));
            if complaint.is_block() || adapted == MAX_ADAPTATIONS || !dialect.adapt(&complaint) {
                return Ok(Err(complaint));
            }
            tracing::info!(model = self.id, %complaint, "the request is adapted to the server");
            adapted += 1;
        }
    }

    async fn assemble(
        &self,
        response: Response,
        progress: Progress<'_>,
    ) -> Result<Assembly, Failure> {
        let kind = response.headers().get(CONTENT_TYPE);
        let assembly = if kind.is_some_and(|it| it.as_bytes().starts_with(b"text/event-stream")) {
            let may_be_thinking = self.dialect().thinks_unopened != Some(false);
            streamed(response, progress, may_be_thinking).await?
        } else {
            whole(response).await.ok_or(Failure::Unreadable)?
        };
        let mut dialect = self.dialect();
        if dialect.thinks_unopened != Some(true) {
            dialect.thinks_unopened = assembly.thought_unopened().or(dialect.thinks_unopened);
        }
        Ok(assembly)
    }
}

#[async_trait]
impl Model for Chat {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let assembled = match self.send(request).await? {
            Ok(response) => self.assemble(response, progress).await,
            Err(complaint) => Err(Failure::Complaint(complaint)),
        };
        let finished = match assembled {
            Ok(assembly) => assembly.finish(&self.id),
            Err(Failure::Complaint(complaint)) if complaint.is_block() => {
                tracing::warn!(model = self.id, %complaint, "the server's filter blocked a request");
                Assembly::blocked().finish(&self.id)
            }
            Err(Failure::Complaint(complaint)) => return Err(complaint.for_model(&self.id)),
            Err(Failure::Unreadable) => None,
        };
        let cause = "the reply broke off or is not a chat completion";
        finished.ok_or_else(|| ModelError::Unavailable(format!("{}: {cause}", self.id)))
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

async fn streamed(
    response: Response,
    progress: Progress<'_>,
    may_be_thinking: bool,
) -> Result<Assembly, Failure> {
    let mut events = pin!(SseStream::from_bytes_stream(bounded(response)));
    let mut assembly = Assembly::default();
    while let Some(event) = events.next().await {
        let data = event.or(Err(Failure::Unreadable))?.data.unwrap_or_default();
        match data.trim() {
            "" => {}
            "[DONE]" => {
                assembly.close();
                break;
            }
            data => {
                let chunk: Value = data.parse().or(Err(Failure::Unreadable))?;
                if !chunk["error"].is_null() || chunk["object"] == "error" {
                    return Err(Failure::Complaint(Complaint::new(200, data)));
                }
                if assembly.add(&chunk) {
                    progress(assembly.draft(may_be_thinking));
                }
            }
        }
    }
    Ok(assembly)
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
