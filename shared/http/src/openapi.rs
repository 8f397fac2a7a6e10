//! Serves the OpenAPI document, with what all routes have in common written once.

use std::sync::Arc;

use axum::extract::State;
use axum::routing::get;
use axum::{Json, Router};
use utoipa::OpenApi as _;
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, ResponseBuilder, Server};

use crate::problem::{self, Document};
use crate::{BasePath, Page};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Frontdesk",
        description = "A company's help desk as one chat. A deployed desk needs a bearer token. \
            The local program has no login: it reads `X-User-Id` (default `local`) and \
            `X-User-Groups: staff`."
    ),
    security(("bearer" = [])),
    components(schemas(Document, Page))
)]
struct Common;

pub(crate) fn routes(operations: OpenApi) -> Router {
    Router::new().route("/openapi.json", get(document)).with_state(Arc::new(operations))
}

async fn document(State(operations): State<Arc<OpenApi>>, base: BasePath) -> Json<OpenApi> {
    let mut document = Common::openapi().merge_from(OpenApi::clone(&operations));
    document.servers = Some(vec![Server::new(if base.0.is_empty() { "/" } else { &base.0 })]);

    let bearer = HttpBuilder::new().scheme(HttpAuthScheme::Bearer).bearer_format("JWT").build();
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("bearer", SecurityScheme::Http(bearer));

    let problem = ResponseBuilder::new()
        .description("A problem document whose `detail` names the cause")
        .content(problem::MEDIA_TYPE, Content::new(Some(Ref::from_schema_name("Problem"))))
        .build();
    for path in document.paths.paths.values_mut() {
        let methods =
            [&mut path.get, &mut path.post, &mut path.put, &mut path.patch, &mut path.delete];
        for operation in methods.into_iter().flatten() {
            operation.responses.responses.insert("default".into(), problem.clone().into());
        }
    }
    Json(document)
}
