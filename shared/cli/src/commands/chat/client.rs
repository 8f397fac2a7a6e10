//! Calls the HTTP API. Every call can be repeated safely, so a passing failure is tried again.

use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::body::{Bytes, to_bytes};
use axum::http::{HeaderMap, HeaderValue, Method, Request, Response, StatusCode, header};
use frontdesk_core::ports::Entropy;
use frontdesk_telemetry::SystemEntropy;
use reqwest::Url;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower::ServiceExt;

use super::transcript::{Message, Page, Turn};
use crate::access::USER_HEADER;
use crate::arguments::ChatOptions;
use crate::console::note;

const ATTEMPTS: u32 = 3;
const RETRY_PAUSE: Duration = Duration::from_secs(1);
/// The rate limit clears within a minute. A longer wait is a spent budget, and is reported.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// Above the longest wait that the API allows.
const TIMEOUT: Duration = Duration::from_secs(40);

pub(super) enum Transport {
    InProcess(Router),
    Remote { http: reqwest::Client, base: String },
}

impl Transport {
    pub(super) fn remote(url: &Url) -> Result<Self> {
        let http = reqwest::Client::builder().timeout(TIMEOUT);
        // A proxy's loopback is not ours.
        let is_local = matches!(url.host_str(), Some("localhost" | "127.0.0.1"));
        let http = if is_local { http.no_proxy() } else { http }.build()?;
        let base = format!("{}{}", url.origin().ascii_serialization(), url.path());
        Ok(Self::Remote { http, base: base.trim_end_matches('/').to_owned() })
    }

    async fn send(&self, request: Request<String>) -> Result<Response<Bytes>> {
        let (parts, body) = match self {
            Self::InProcess(router) => {
                let (parts, body) = router.clone().oneshot(request).await?.into_parts();
                (parts, to_bytes(body, usize::MAX).await?)
            }
            Self::Remote { http, base } => {
                let (parts, body) = request.into_parts();
                let request = http.request(parts.method, format!("{base}{}", parts.uri));
                let response = request.headers(parts.headers).body(body).send().await;
                let response =
                    response.with_context(|| format!("cannot reach a desk at {base}"))?;
                let (mut parts, ()) = Response::new(()).into_parts();
                (parts.status, parts.headers) = (response.status(), response.headers().clone());
                (parts, response.bytes().await?)
            }
        };
        Ok(Response::from_parts(parts, body))
    }
}

/// The desk answered, and said no.
#[derive(Debug)]
pub(super) struct Refusal {
    status: StatusCode,
    detail: String,
}

impl Refusal {
    fn new(response: &Response<Bytes>) -> Self {
        let body: Value = serde_json::from_slice(response.body()).unwrap_or_default();
        let detail = match (body["detail"].as_str(), response.status()) {
            (Some(detail), _) => detail,
            (None, StatusCode::UNAUTHORIZED) => "pass a valid token with --token",
            (None, _) => "is that the URL of a desk?",
        };
        Self { status: response.status(), detail: detail.to_owned() }
    }

    /// Whether the next message may fare better.
    pub(super) fn concerns_one_message(&self) -> bool {
        matches!(self.status.as_u16(), 409 | 413 | 422 | 429)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.status, self.detail)
    }
}

impl std::error::Error for Refusal {}

pub(super) struct Client {
    transport: Transport,
    headers: HeaderMap,
}

impl Client {
    pub(super) fn new(transport: Transport, options: &ChatOptions) -> Result<Self> {
        let mut headers = HeaderMap::new();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
        if let Some(user) = &options.user {
            headers.insert(USER_HEADER, HeaderValue::from_bytes(user.as_str().as_bytes())?);
        }
        if let Some(token) = &options.token {
            let bearer = format!("Bearer {}", token.trim().trim_start_matches("Bearer "));
            headers.insert(header::AUTHORIZATION, bearer.parse().context("--token")?);
        }
        Ok(Self { transport, headers })
    }

    /// Sends one request to the chat, and waits until its turn has settled.
    pub(super) async fn chat(&self, body: &Value) -> Result<Turn> {
        let mut turn: Turn = self.call(Method::POST, "/v1/chat?wait=25", body.to_string()).await?;
        while turn.status == "working" {
            let Turn { conversation_id, turn_id, .. } = &turn;
            let path = format!("/v1/conversations/{conversation_id}/turns/{turn_id}?wait=25");
            turn = self.call(Method::GET, &path, String::new()).await?;
        }
        Ok(turn)
    }

    /// The latest messages, newest first.
    pub(super) async fn messages(&self, conversation: &str) -> Result<Vec<Message>> {
        let path = format!("/v1/conversations/{conversation}/messages");
        Ok(self.call::<Page>(Method::GET, &path, String::new()).await?.items)
    }

    async fn call<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        body: String,
    ) -> Result<T> {
        let key = format!("{:016x}{:016x}", SystemEntropy.next_u64(), SystemEntropy.next_u64());
        let mut request = Request::builder().method(method).uri(path).body(body)?;
        *request.headers_mut() = self.headers.clone();
        request.headers_mut().insert("idempotency-key", key.parse()?);

        let mut outcome = self.transport.send(request.clone()).await;
        for _ in 1..ATTEMPTS {
            let Some(pause) = pause_before_retry(&outcome) else { break };
            tokio::time::sleep(pause).await;
            outcome = self.transport.send(request.clone()).await;
        }
        let response = outcome?;
        if !response.status().is_success() {
            return Err(Refusal::new(&response).into());
        }
        serde_json::from_slice(response.body()).context("the answer is not a desk's")
    }
}

fn pause_before_retry(outcome: &Result<Response<Bytes>>) -> Option<Duration> {
    let Ok(response) = outcome else { return Some(RETRY_PAUSE) };
    if response.status() != StatusCode::TOO_MANY_REQUESTS {
        return response.status().is_server_error().then_some(RETRY_PAUSE);
    }
    let seconds = response.headers().get(header::RETRY_AFTER);
    let seconds = seconds.and_then(|value| value.to_str().ok()?.parse().ok());
    let pause = seconds.map_or(RETRY_PAUSE, Duration::from_secs);
    (pause <= LONGEST_PAUSE).then(|| {
        note(format_args!("{}; waiting {} s", Refusal::new(response), pause.as_secs()));
        pause
    })
}
