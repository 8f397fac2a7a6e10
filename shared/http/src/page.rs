//! Serves the web page, whose files in `page/` are embedded in the binary and joined as they are served.

mod bundle;
mod files;
mod policy;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use frontdesk_core::config::Config;
use serde::Serialize;
use tower_http::compression::CompressionLayer;
use utoipa::ToSchema;

use crate::{BasePath, Problem};

const REVALIDATE: &str = "no-cache";
const KEEP: &str = "public, max-age=31536000, immutable";

/// What the page must know before anyone has signed in. All of it is public, at `/config.json`.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = Settings)]
pub struct Page {
    company: String,
    /// Without it, the page offers a switch between an employee and a member of staff.
    oidc: Option<Oidc>,
    /// For that switch: each team's group, by the team's name. A deployed desk tells none.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    teams: BTreeMap<String, String>,
}

/// Sign-in by authorization code with PKCE, as a public client.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Oidc {
    /// The page finds the endpoints in this issuer's discovery document.
    pub issuer: String,
    pub client_id: String,
    /// Separated by spaces.
    pub scopes: String,
    /// With one, the page asks for an access token for it. Without, it sends the ID token.
    pub audience: Option<String>,
    /// What else the page calls: a token endpoint apart from the issuer, and the bucket of attachments.
    #[serde(skip)]
    pub origins: Vec<String>,
}

impl Page {
    /// The page of the local program, which has no sign-in.
    pub fn local(config: &Config) -> Self {
        let teams = config.teams.keys().map(|it| (it.to_string(), config.group_of(it).into()));
        Self { company: config.company.name.clone(), oidc: None, teams: teams.collect() }
    }

    /// The page of a deployed desk.
    pub fn with_oidc(company: impl Into<String>, oidc: Oidc) -> Self {
        Self { company: company.into(), oidc: Some(oidc), teams: BTreeMap::new() }
    }
}

pub(crate) fn routes(page: Page) -> Router {
    Router::new()
        .route("/", get(index))
        .route("/assets/{version}/{*file}", get(asset))
        .route("/config.json", get(settings))
        .layer(CompressionLayer::new())
        .with_state(Arc::new(page))
}

async fn index(State(page): State<Arc<Page>>, base: BasePath, request: HeaderMap) -> Response {
    let html = files::index(&base.0);
    let tag = files::digest([html.as_bytes()]);
    let mut response = unless_cached(&request, &tag, REVALIDATE, "text/html; charset=utf-8", html);
    response.headers_mut().extend(policy::headers(page.oidc.as_ref()));
    response
}

async fn asset(Path((version, file)): Path<(String, String)>, request: HeaderMap) -> Response {
    let Some((media_type, bytes)) = files::asset(&file) else {
        return Problem::new(StatusCode::NOT_FOUND, "the page has no such file").into_response();
    };
    // During a deployment a page can ask for another version than ours. It must not keep the answer.
    let caching = if version == files::version() { KEEP } else { REVALIDATE };
    let mut response = unless_cached(&request, files::version(), caching, media_type, bytes);
    response.headers_mut().extend(policy::headers(None));
    response
}

async fn settings(State(page): State<Arc<Page>>) -> Json<Page> {
    Json(Page::clone(&page))
}

fn unless_cached(
    request: &HeaderMap,
    tag: &str,
    caching: &str,
    media_type: &'static str,
    body: impl IntoResponse,
) -> Response {
    let tag = format!("\"{tag}\"");
    let held = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    let is_cached =
        held.is_some_and(|tags| tags.split(',').any(|held| held.trim().ends_with(&tag)));
    // Weak, since the compressed answer has it too.
    let tag = format!("W/{tag}");
    let headers = [(header::ETAG, tag.as_str()), (header::CACHE_CONTROL, caching)];
    if is_cached {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    (headers, [(header::CONTENT_TYPE, media_type)], body).into_response()
}
