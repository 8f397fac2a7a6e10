//! Every error as an RFC 9457 problem document.

use std::time::Duration;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use frontdesk_core::language::clip;
use frontdesk_core::ports::StoreError;
use frontdesk_core::views::DeskError;
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) const MEDIA_TYPE: &str = "application/problem+json";

/// A parser's message may quote its input, which may be as long as a whole body.
const MAX_DETAIL_CHARS: usize = 500;

/// A refused or failed request.
#[derive(Debug)]
pub struct Problem {
    status: StatusCode,
    detail: String,
    retry_after: Option<Duration>,
}

/// An RFC 9457 problem document.
#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub(crate) struct Document {
    /// Always `about:blank`: the status says what kind of problem it is.
    r#type: &'static str,
    title: &'static str,
    status: u16,
    /// Names the cause.
    detail: String,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl AsRef<str>) -> Self {
        Self { status, detail: clip(detail.as_ref(), MAX_DETAIL_CHARS), retry_after: None }
    }

    /// The request cannot be read.
    pub(crate) fn malformed(detail: impl AsRef<str>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    /// The request can be read, but breaks a rule.
    pub(crate) fn invalid(detail: impl AsRef<str>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail)
    }

    /// The same request may succeed in a moment.
    pub(crate) fn unavailable(detail: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, format!("{detail}; send the request again"))
            .retry_after(Duration::from_secs(1))
    }

    fn retry_after(self, wait: Duration) -> Self {
        Self { retry_after: Some(wait), ..self }
    }
}

impl From<DeskError> for Problem {
    fn from(error: DeskError) -> Self {
        let detail = error.to_string();
        match error {
            DeskError::Invalid(_) => Self::invalid(detail),
            DeskError::NotFound(_) => Self::new(StatusCode::NOT_FOUND, detail),
            DeskError::Forbidden(_) => Self::new(StatusCode::FORBIDDEN, detail),
            DeskError::Conflict(_) => Self::new(StatusCode::CONFLICT, detail),
            DeskError::Stale(_) => Self::new(StatusCode::PRECONDITION_FAILED, detail),
            DeskError::TooMany { retry_after, .. } => {
                Self::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(retry_after)
            }
            DeskError::Unfinished(_) => Self::unavailable(&detail),
            DeskError::Store(cause) => store_failed(&cause),
        }
    }
}

/// The store's own words go to the log: they can name tables and accounts.
fn store_failed(cause: &StoreError) -> Problem {
    tracing::error!(%cause, "the store failed a request");
    let internal = StatusCode::INTERNAL_SERVER_ERROR;
    match cause {
        StoreError::Conflict(_) | StoreError::Unavailable(_) => {
            Problem::unavailable("the store is busy or unavailable")
        }
        StoreError::NewerFormat { .. } => Problem::new(internal, cause.to_string()),
        StoreError::Refused(_) => Problem::new(internal, "the store refused the request"),
        StoreError::Corrupt(_) => Problem::new(internal, "a stored item cannot be read"),
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let document = Document {
            r#type: "about:blank",
            title: self.status.canonical_reason().unwrap_or("Error"),
            status: self.status.as_u16(),
            detail: self.detail,
        };
        let mut response =
            (self.status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(document)).into_response();
        let headers = response.headers_mut();
        if let Some(wait) = self.retry_after {
            // Rounded up, so that a client that obeys it is not refused again.
            let seconds = wait.as_secs() + u64::from(wait.subsec_nanos() > 0);
            headers.insert(header::RETRY_AFTER, seconds.max(1).into());
        }
        if self.status == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
