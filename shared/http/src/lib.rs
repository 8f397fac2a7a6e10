//! Frontdesk's HTTP API and web page, served alike by the local program and the `api` Lambda.
//! Only this crate knows the wire format.
//!
//! It does not decide who is calling. The host verifies that, and puts a
//! [`Caller`](frontdesk_core::views::Caller) in the request's extensions; a request without one
//! reaches only the public routes.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod extract;
mod observe;
mod openapi;
mod page;
mod problem;
mod routes;
mod wire;

use axum::http::{Method, StatusCode};
use axum::{Router, middleware};
use frontdesk_core::{Desk, Engine};
use utoipa_axum::router::OpenApiRouter;

pub use extract::BasePath;
pub use page::{Oidc, Page};
pub use problem::Problem;
pub use routes::MailIntake;

/// Every route of the desk. Only a suggested reply uses the engine's model.
pub fn router(engine: Engine, page: Page) -> Router {
    assemble(routes::all(engine), page)
}

/// The same, and `POST /v1/mail`, for a desk that has no mail server in front of it.
pub fn router_with_intake(intake: MailIntake, page: Page) -> Router {
    let api = routes::all(intake.engine.clone());
    assemble(api.merge(routes::intake().with_state(intake)), page)
}

/// Gives each caller the chats that they have joined. It costs a read a request, so a stack without
/// chats leaves it out.
pub fn with_joined_chats(router: Router, desk: Desk) -> Router {
    router.layer(middleware::map_request_with_state(desk, routes::add_joined))
}

fn assemble(api: OpenApiRouter, page: Page) -> Router {
    let (api, document) = api.split_for_parts();
    api.merge(openapi::routes(document))
        .merge(page::routes(page))
        .fallback(unknown_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(middleware::from_fn(observe::request))
}

async fn unknown_route() -> Problem {
    Problem::new(StatusCode::NOT_FOUND, "no such route; /openapi.json lists them")
}

async fn wrong_method(method: Method) -> Problem {
    let detail = format!("this route does not take {method}; the Allow header lists what it takes");
    Problem::new(StatusCode::METHOD_NOT_ALLOWED, detail)
}
