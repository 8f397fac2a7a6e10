//! Calls the HTTP API. Every call can be repeated safely, so a transient failure is tried again.

use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::body::{Body, Bytes, to_bytes};
use axum::http::{HeaderMap, HeaderValue, Method, Request, Response, StatusCode, header};
use frontdesk_core::ports::Entropy;
use frontdesk_telemetry::SystemEntropy;
use reqwest::Url;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower::ServiceExt;

use crate::console::note;

const ATTEMPTS: u32 = 3;
const RETRY_PAUSE: Duration = Duration::from_secs(1);
/// The rate limit clears within a minute. A longer wait is a spent budget, and is reported.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// Above the longest wait that the API allows.
const TIMEOUT: Duration = Duration::from_secs(40);

pub(crate) enum Transport {
    InProcess(Router),
    Remote { http: reqwest::Client, base: String },
}

impl Transport {
    pub(crate) fn remote(url: &Url) -> Result<Self> {
        let http = reqwest::Client::builder().timeout(TIMEOUT);
        // A proxy's loopback is not ours.
        let is_local = matches!(url.host_str(), Some("localhost" | "127.0.0.1"));
        let http = if is_local { http.no_proxy() } else { http }.build()?;
        let base = format!("{}{}", url.origin().ascii_serialization(), url.path());
        Ok(Self::Remote { http, base: base.trim_end_matches('/').to_owned() })
    }

    async fn send(&self, request: Request<Bytes>) -> Result<Response<Bytes>> {
        let (parts, body) = match self {
            Self::InProcess(router) => {
                let (parts, body) =
                    router.clone().oneshot(request.map(Body::from)).await?.into_parts();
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
pub(crate) struct Refusal {
    status: StatusCode,
    detail: String,
}

impl Refusal {
    fn new(response: &Response<Bytes>) -> Self {
        let body: Value = serde_json::from_slice(response.body()).unwrap_or_default();
        let detail = match (body["detail"].as_str(), response.status()) {
            (Some(detail), _) => detail,
            (None, StatusCode::UNAUTHORIZED) => "the desk needs a valid token",
            (None, _) => "is that the URL of a desk?",
        };
        Self { status: response.status(), detail: detail.to_owned() }
    }

    /// Whether the desk refused only what this request held, so that the next may fare better.
    pub(crate) fn concerns_one_request(error: &anyhow::Error) -> bool {
        let status = error.downcast_ref::<Self>().map(|refusal| refusal.status.as_u16());
        matches!(status, Some(409 | 413 | 422 | 429))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.status, self.detail)
    }
}

impl std::error::Error for Refusal {}

pub(crate) struct Client {
    transport: Transport,
    headers: HeaderMap,
}

impl Client {
    pub(crate) fn new(transport: Transport) -> Self {
        Self { transport, headers: HeaderMap::new() }
    }

    /// Sends this header with every call.
    pub(crate) fn with_header(mut self, name: &'static str, value: &str) -> Result<Self> {
        let value = HeaderValue::from_bytes(value.as_bytes());
        self.headers.insert(name, value.with_context(|| format!("the {name} header"))?);
        Ok(self)
    }

    pub(crate) async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.call(Method::GET, path, Bytes::new()).await
    }

    pub(crate) async fn post<T: DeserializeOwned>(
        &self,
        path: &str,
        body: impl Into<Bytes>,
    ) -> Result<T> {
        self.call(Method::POST, path, body.into()).await
    }

    async fn call<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        body: Bytes,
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
