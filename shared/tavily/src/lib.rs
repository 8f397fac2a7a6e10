//! The IT agent's web search, through Tavily.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod results;

use std::sync::OnceLock;
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::ports::{Unavailable, WebResult, WebSearch};
use reqwest::header::{AUTHORIZATION, HeaderValue};
use reqwest::{Client, Url, redirect};
use serde_json::{Value, json};

const DEFAULT_BASE_URL: &str = "https://api.tavily.com";
const MAX_QUERY_CHARS: usize = 400;
const MAX_RESULTS: usize = 5;
const MAX_BODY_BYTES: usize = 1 << 20;
const ATTEMPTS: u32 = 3;
const FIRST_BACKOFF_MS: u64 = 250;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// For all attempts together. The company's own pages answer when it has passed.
const TIMEOUT: Duration = Duration::from_secs(10);

pub struct Tavily {
    url: Url,
    bearer: HeaderValue,
    /// Built at the first search, since loading the root certificates would slow a cold start.
    client: OnceLock<reqwest::Result<Client>>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SetupError {
    #[error("the Tavily key is empty, or holds characters that an HTTP header cannot carry")]
    BadKey,
    #[error("TAVILY_BASE_URL must be an http or https address, such as {DEFAULT_BASE_URL}")]
    BadBaseUrl,
}

/// Tavily's own error texts can quote the query, so these are ours.
enum Failure {
    Transient(String),
    Final(String),
}

impl Tavily {
    pub fn new(key: &str, base_url: Option<&str>) -> Result<Self, SetupError> {
        let bearer = HeaderValue::try_from(format!("Bearer {}", key.trim())).ok();
        let mut bearer = bearer.filter(|_| !key.trim().is_empty()).ok_or(SetupError::BadKey)?;
        bearer.set_sensitive(true);
        let base = base_url.map(str::trim).filter(|base| !base.is_empty());
        let base = base.unwrap_or(DEFAULT_BASE_URL).trim_end_matches('/');
        let url = results::web_url(&format!("{base}/search")).ok_or(SetupError::BadBaseUrl)?;
        Ok(Self { url, bearer, client: OnceLock::new() })
    }

    /// From `TAVILY_API_KEY` and `TAVILY_BASE_URL`. `None` without a key.
    pub fn from_env() -> Result<Option<Self>, SetupError> {
        let key = std::env::var("TAVILY_API_KEY").ok().filter(|key| !key.trim().is_empty());
        let base_url = std::env::var("TAVILY_BASE_URL").ok();
        key.map(|key| Self::new(&key, base_url.as_deref())).transpose()
    }

    async fn with_retries(&self, body: &Value) -> Result<Vec<WebResult>, String> {
        let mut attempt = 1;
        loop {
            match self.attempt(body).await {
                Ok(results) => return Ok(results),
                Err(Failure::Transient(_)) if attempt < ATTEMPTS => {}
                Err(Failure::Transient(cause) | Failure::Final(cause)) => return Err(cause),
            }
            let pause = fastrand::u64(..FIRST_BACKOFF_MS << (attempt - 1));
            tokio::time::sleep(Duration::from_millis(pause)).await;
            attempt += 1;
        }
    }

    async fn attempt(&self, body: &Value) -> Result<Vec<WebResult>, Failure> {
        let client = self.client.get_or_init(|| {
            let builder = Client::builder().connect_timeout(CONNECT_TIMEOUT);
            builder.redirect(redirect::Policy::none()).build()
        });
        let client = client.as_ref().map_err(|error| Failure::Final(error.to_string()))?;
        let broken = |_| Failure::Transient("the connection failed".into());
        let request = client.post(self.url.clone()).header(AUTHORIZATION, &self.bearer).json(body);
        let mut response = request.send().await.map_err(broken)?;
        match response.status().as_u16() {
            200 => {}
            status @ (429 | 500..) => return Err(Failure::Transient(format!("HTTP {status}"))),
            401 => return Err(Failure::Final("HTTP 401: the key was refused".into())),
            status @ (432 | 433) => {
                return Err(Failure::Final(format!("HTTP {status}: the usage limit is reached")));
            }
            status => return Err(Failure::Final(format!("HTTP {status}"))),
        }
        let mut bytes = Vec::new();
        while let Some(piece) = response.chunk().await.map_err(broken)? {
            bytes.extend_from_slice(&piece);
            if bytes.len() > MAX_BODY_BYTES {
                return Err(Failure::Final("the answer is larger than 1 MiB".into()));
            }
        }
        results::parse(&bytes).ok_or_else(|| Failure::Final("the answer holds no results".into()))
    }
}

#[async_trait]
impl WebSearch for Tavily {
    async fn search(&self, query: &str) -> Result<Vec<WebResult>, Unavailable> {
        let query = results::clip(query, MAX_QUERY_CHARS);
        if query.is_empty() {
            return Ok(Vec::new());
        }
        let body = json!({
            "query": query,
            "max_results": MAX_RESULTS,
            "search_depth": "basic",
            "topic": "general",
        });
        tokio::time::timeout(TIMEOUT, self.with_retries(&body))
            .await
            .unwrap_or_else(|_| Err(format!("no answer in {TIMEOUT:?}")))
            .map_err(|cause| Unavailable(format!("Tavily: {cause}")))
    }
}
