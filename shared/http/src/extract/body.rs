//! Reads a JSON body, whatever its `Content-Type` says: `curl -d` calls everything a form.
//!
//! That gives a foreign page's form nothing. A deployed desk needs a bearer token, which a browser
//! never adds by itself, and the local program refuses a foreign `Origin`.

use std::time::Duration;

use axum::body::{BodyDataStream, HttpBody};
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use futures_util::StreamExt;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::Problem;

const MAX_JSON_BYTES: usize = 256 * 1024;
const DISCARD_FOR: Duration = Duration::from_secs(5);

/// A JSON object.
pub(crate) struct Body<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequest<S> for Body<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self, Problem> {
        parse(&read_body(request.into_body(), MAX_JSON_BYTES).await?).map(Self)
    }
}

pub(crate) async fn read_body(body: axum::body::Body, limit: usize) -> Result<Vec<u8>, Problem> {
    let announced = body.size_hint().lower();
    let mut chunks = body.into_data_stream();
    if announced > limit as u64 {
        return Err(refuse_oversized(chunks, limit));
    }
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| Problem::malformed("the body broke off before its end"))?;
        if bytes.len() + chunk.len() > limit {
            return Err(refuse_oversized(chunks, limit));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// Answers at once, and discards the rest meanwhile. Closing on a client that is still sending
/// would show it a broken pipe in place of the answer.
fn refuse_oversized(mut rest: BodyDataStream, limit: usize) -> Problem {
    let discard = async move { while let Some(Ok(_)) = rest.next().await {} };
    tokio::spawn(tokio::time::timeout(DISCARD_FOR, discard));
    let detail = format!("the body is larger than the limit of {} KiB", limit / 1024);
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Problem> {
    let text = str::from_utf8(bytes).map_err(|error| {
        let offset = error.valid_up_to();
        Problem::malformed(format!("the body is not UTF-8: byte {offset} is invalid"))
    })?;
    let text = text.trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err(Problem::malformed("the body is empty; send a JSON object"));
    }
    let malformed = |error| Problem::malformed(format!("the body is not valid JSON: {error}"));
    // Syntax comes first, or a wrong field would hide that the body is cut off.
    serde_json::from_str::<IgnoredAny>(text).map_err(malformed)?;
    // Serde would also fill a struct from an array, by position.
    if !text.trim_start().starts_with('{') {
        return Err(Problem::invalid("the body must be a JSON object"));
    }
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
        .map_err(|error| Problem::invalid(error.to_string()))
}
