//! A loopback Tavily search API.

use std::sync::{Arc, Mutex};

use axum::extract::State;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::post;
use axum::{Json, Router};
use frontdesk_core::testing::lock;
use serde_json::{Value, json};

use crate::request::text;
use crate::server::Server;

pub struct Tavily {
    server: Server,
    service: Arc<Mutex<Service>>,
}

struct Service {
    results: Value,
    queries: Vec<String>,
    /// A status, and how many more requests get it.
    failure: (u16, usize),
}

impl Tavily {
    /// The only key that it accepts.
    pub const KEY: &str = "tvly-loopback-key";

    pub fn start() -> Self {
        Self::start_on(0)
    }

    pub fn start_on(port: u16) -> Self {
        let results = json!([{
            "title": "First steps for a device that misbehaves",
            "url": "https://support.example.com/first-steps",
            "content": "Restart the device and install any pending updates. Then try again.",
            "score": 0.9,
        }]);
        let service =
            Arc::new(Mutex::new(Service { results, queries: Vec::new(), failure: (0, 0) }));
        let routes = Router::new().route("/search", post(search)).with_state(service.clone());
        Self { server: Server::start(port, routes), service }
    }

    pub fn url(&self) -> &str {
        &self.server.url
    }

    /// The variables that point a child process here.
    pub fn env(&self) -> Vec<(&'static str, String)> {
        vec![("TAVILY_BASE_URL", self.url().to_owned()), ("TAVILY_API_KEY", Self::KEY.to_owned())]
    }

    /// What every search finds from now on: a list of `{title, url, content}`.
    pub fn results(&self, results: Value) {
        lock(&self.service).results = results;
    }

    /// Every search gets this status from now on.
    pub fn fail(&self, status: u16) {
        self.fail_times(status, usize::MAX);
    }

    pub fn fail_times(&self, status: u16, times: usize) {
        lock(&self.service).failure = (status, times);
    }

    /// Oldest first, failed ones included.
    pub fn queries(&self) -> Vec<String> {
        lock(&self.service).queries.clone()
    }
}

async fn search(
    State(service): State<Arc<Mutex<Service>>>,
    headers: HeaderMap,
    Json(body): Json<Value>,
) -> (StatusCode, Json<Value>) {
    let mut service = lock(&service);
    let query = text(&body["query"]);
    service.queries.push(query.to_owned());
    let expected = format!("Bearer {}", Tavily::KEY);
    let status = if headers.get(AUTHORIZATION).is_none_or(|key| *key != expected) {
        401
    } else if !(1..=400).contains(&query.chars().count()) {
        400
    } else if let (status, times @ 1..) = service.failure {
        service.failure.1 = times - 1;
        status
    } else {
        let found = json!({"query": query, "answer": null, "results": service.results, "response_time": 0.1});
        return (StatusCode::OK, Json(found));
    };
    // It quotes the query, so that a test can show that the text is not logged.
    let error = json!({"detail": {"error": format!("Cannot search for {query}")}});
    (StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR), Json(error))
}
