//! The service's HTTP routes, and its errors.

use std::sync::Arc;

use axum::extract::{self, Path, State};
use axum::http::StatusCode;
use axum::http::header::AUTHORIZATION;
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Json, Router};
use frontdesk_core::testing::lock;
use serde_json::{Value, json};

use super::{Service, catalog, control, embeddings, guardrail, message, rules, stream};
use crate::fault::Fault;
use crate::hold::Gate;
use crate::request::{Operation, Request};

type Shared = State<Arc<Service>>;

/// A status, an error type and a message.
struct Exception(StatusCode, &'static str, String);

pub(super) fn all(service: Arc<Service>) -> Router {
    let chat = |operation| {
        post(move |State(service): Shared, Path(model): Path<String>, body: String| async move {
            converse(&service, Request::new(operation, model, body)).await
        })
    };
    Router::new()
        .route("/model/{model}/converse", chat(Operation::Converse))
        .route("/model/{model}/converse-stream", chat(Operation::ConverseStream))
        .route("/model/{model}/invoke", post(invoke))
        .route("/guardrail/{id}/version/{version}/apply", post(apply_guardrail))
        .route_layer(from_fn(require_credentials))
        .merge(control::routes())
        .with_state(service)
}

async fn require_credentials(request: extract::Request, next: Next) -> Result<Response, Exception> {
    if !request.headers().contains_key(AUTHORIZATION) {
        let code = "MissingAuthenticationTokenException";
        return Err(Exception(StatusCode::FORBIDDEN, code, "No credentials were sent.".into()));
    }
    Ok(next.run(request).await)
}

async fn converse(service: &Service, request: Request) -> Result<Response, Exception> {
    let fault = admit(service, &request, rules::check).await?;
    catalog::check_chat_model(&request.model).map_err(Exception::invalid)?;
    let reply = service.controls.answer(&request).await;
    if let Some(response) = reply.raw_response() {
        return Ok(response);
    }
    let body = message::body(&request, &reply, &mut lock(&service.cache));
    let gate = service.controls.gate(&request);
    if request.operation == Operation::ConverseStream {
        return Ok(stream::respond(&body, fault, gate));
    }
    Gate::pass(gate).await;
    Ok(Json(body).into_response())
}

async fn invoke(
    State(service): Shared,
    Path(model): Path<String>,
    body: String,
) -> Result<Json<Value>, Exception> {
    if !embeddings::knows(&model) {
        return Err(Exception::invalid(catalog::UNKNOWN.into()));
    }
    let request = Request::new(Operation::InvokeModel, model, body);
    admit(&service, &request, embeddings::check).await?;
    Ok(Json(embeddings::answer(&request)))
}

async fn apply_guardrail(
    State(service): Shared,
    Path((id, version)): Path<(String, String)>,
    body: String,
) -> Result<Json<Value>, Exception> {
    let request = Request::new(Operation::ApplyGuardrail, id, body);
    admit(&service, &request, |request| guardrail::check(request, &version)).await?;
    Ok(Json(lock(&service.policy).apply(&request)))
}

/// Returns the fault that is to strike the stream, if there is one.
async fn admit(
    service: &Service,
    request: &Request,
    check: impl FnOnce(&Request) -> Result<(), String>,
) -> Result<Option<Fault>, Exception> {
    let denied = |action: &str| {
        let message = format!("Not authorized to perform bedrock:{action} on {}", request.model);
        Exception(StatusCode::FORBIDDEN, "AccessDeniedException", message)
    };
    let busy = |status, code| Exception(status, code, "Try again later.".into());
    Err(match service.controls.admit(request, check).await.map_err(Exception::invalid)? {
        Some(Fault::Throttle) => busy(StatusCode::TOO_MANY_REQUESTS, "ThrottlingException"),
        Some(Fault::Unavailable) => {
            busy(StatusCode::SERVICE_UNAVAILABLE, "ServiceUnavailableException")
        }
        Some(Fault::UnknownModel) => Exception::invalid(catalog::UNKNOWN.into()),
        Some(Fault::AccessDenied) => denied("InvokeModel"),
        Some(Fault::NoStreaming) => denied("InvokeModelWithResponseStream"),
        later => return Ok(later),
    })
}

impl Exception {
    fn invalid(message: String) -> Self {
        Self(StatusCode::BAD_REQUEST, "ValidationException", message)
    }
}

impl IntoResponse for Exception {
    fn into_response(self) -> Response {
        let Self(status, code, message) = self;
        (status, [("x-amzn-errortype", code)], Json(json!({"message": message}))).into_response()
    }
}
