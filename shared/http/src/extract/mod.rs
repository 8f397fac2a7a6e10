//! Reads the parts of a request. Each refusal is a [`Problem`] that names the cause.

mod body;
pub(crate) mod typed;

use std::convert::Infallible;
use std::str::FromStr;

use axum::extract::{FromRequestParts, Path};
use axum::http::StatusCode;
use axum::http::request::Parts;
use frontdesk_core::ids::{
    ActionId, ArticleId, AttachmentId, BookingId, ConversationId, TicketId, TurnId,
};
use frontdesk_core::views::{Caller, DeskError};
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

pub(crate) use body::{Body, read_body};

use crate::Problem;

/// What clients put before every route, such as an API Gateway stage: `/v1`, or empty.
///
/// The host takes it off the request's path and puts it in the extensions. Links start with it.
#[derive(Debug, Clone, Default)]
pub struct BasePath(pub String);

impl<S: Sync> FromRequestParts<S> for BasePath {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(parts.extensions.get().cloned().unwrap_or_default())
    }
}

/// The caller that the host has verified.
pub(crate) struct Verified(pub Caller);

impl<S: Sync> FromRequestParts<S> for Verified {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let missing = || Problem::new(StatusCode::UNAUTHORIZED, "this route needs a bearer token");
        parts.extensions.remove().map(Self).ok_or_else(missing)
    }
}

#[derive(IntoParams)]
#[into_params(names("Idempotency-Key"), parameter_in = Header)]
pub(crate) struct IdempotencyKey(
    /// The same key and body from the same user are carried out once, however often they are sent.
    #[param(nullable = false)]
    pub Option<String>,
);

impl<S: Sync> FromRequestParts<S> for IdempotencyKey {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let Some(value) = parts.headers.get("idempotency-key") else { return Ok(Self(None)) };
        let key = str::from_utf8(value.as_bytes())
            .map_err(|_| Problem::malformed("the Idempotency-Key header is not UTF-8"))?;
        Ok(Self((!key.is_empty()).then(|| key.to_owned())))
    }
}

#[derive(IntoParams)]
#[into_params(names("If-Match"), parameter_in = Header)]
pub(crate) struct IfMatch(
    /// The `version` that you have seen. 412 if the record has changed since.
    #[param(nullable = false)]
    pub Option<u64>,
);

impl<S: Sync> FromRequestParts<S> for IfMatch {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let value = parts.headers.get("if-match").map(|it| String::from_utf8_lossy(it.as_bytes()));
        let text =
            value.as_deref().map(|text| text.trim_start_matches("W/").trim_matches(['"', ' ']));
        let version = text.filter(|text| !matches!(*text, "" | "*")).map(str::parse).transpose();
        version.map(Self).map_err(|_| Problem::malformed("If-Match must be a `version`, such as 3"))
    }
}

/// The query string. A parameter without a value counts as absent.
pub(crate) struct Query<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let given = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(pairs.filter(|(_, value)| !value.trim().is_empty()))
            .finish();
        let query = serde_urlencoded::Deserializer::new(form_urlencoded::parse(given.as_bytes()));
        serde_path_to_error::deserialize(query)
            .map(Self)
            .map_err(|error| Problem::malformed(format!("in the query, {error}")))
    }
}

/// An id that a route's path can hold.
pub(crate) trait PathId: FromStr {
    /// What it names.
    const NOUN: &'static str;
    /// Its place among the path's parameters.
    const PLACE: usize = 0;

    /// Text that is not an id names nothing, like an id that is someone else's.
    fn read(text: &str) -> Result<Self, Problem> {
        text.trim().parse().map_err(|_| DeskError::NotFound(Self::NOUN).into())
    }
}

impl PathId for ConversationId {
    const NOUN: &'static str = "conversation";
}

impl PathId for TurnId {
    const NOUN: &'static str = "turn";
    const PLACE: usize = 1;
}

impl PathId for TicketId {
    const NOUN: &'static str = "ticket";
}

impl PathId for BookingId {
    const NOUN: &'static str = "booking";
}

impl PathId for ActionId {
    const NOUN: &'static str = "approval";
}

impl PathId for AttachmentId {
    const NOUN: &'static str = "attachment";
}

impl PathId for ArticleId {
    const NOUN: &'static str = "article";
}

impl PathId for String {
    const NOUN: &'static str = "link";
}

impl PathId for usize {
    const NOUN: &'static str = "comment";
    const PLACE: usize = 1;
}

/// An id in the path.
pub(crate) struct Id<T>(pub T);

impl<S: Send + Sync, T: PathId> FromRequestParts<S> for Id<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let path = Path::<Vec<String>>::from_request_parts(parts, state).await;
        let Path(segments) = path.map_err(|_| Problem::malformed("the path is not UTF-8"))?;
        T::read(segments.get(T::PLACE).map_or("", String::as_str)).map(Self)
    }
}
