//! Follows each request: its trace id, its one log line, and the headers that every answer has.

use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;
use tracing::field::Empty;

/// The response header that names the trace.
pub(crate) const TRACE_ID: HeaderName = HeaderName::from_static("x-trace-id");

/// Logs the route's pattern and never the URL, which can hold whatever a user typed.
pub(crate) async fn request(request: Request, next: Next) -> Response {
    let started = Instant::now();
    let method = request.method().clone();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let given_trace = trace_id(request.headers()).and_then(|id| HeaderValue::from_str(id).ok());

    // A turn's trace id is known only from the answer, so it is recorded last.
    let span =
        tracing::info_span!("request", otel.kind = "server", http.route = route, trace_id = Empty);
    let mut response = next.run(request).instrument(span.clone()).await;

    let headers = response.headers_mut();
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if let Some(id) = given_trace {
        headers.entry(TRACE_ID).or_insert(id);
    }
    let trace_id = response.headers().get(TRACE_ID).and_then(|id| id.to_str().ok());
    span.record("trace_id", trace_id);
    tracing::info!(
        %method,
        route,
        status = response.status().as_u16(),
        elapsed_ms = started.elapsed().as_millis() as u64,
        trace_id,
        "request"
    );
    response
}

/// The trace id of a W3C `traceparent` header. The standard says to ignore a malformed one.
pub(crate) fn trace_id(headers: &HeaderMap) -> Option<&str> {
    let parts: Vec<&str> = headers.get("traceparent")?.to_str().ok()?.split('-').collect();
    let [version, trace, parent, flags, ..] = parts[..] else { return None };
    let hex = |text: &str, length| {
        text.len() == length && text.bytes().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f'))
    };
    let id = |text: &str, length| hex(text, length) && text.bytes().any(|b| b != b'0');
    (hex(version, 2) && version != "ff" && id(trace, 32) && id(parent, 16) && hex(flags, 2))
        .then_some(trace)
}
