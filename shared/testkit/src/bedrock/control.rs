//! The routes under `/_`, by which a test in another process steers the server.

use std::sync::Arc;

use axum::extract::State;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;

use super::Service;
use crate::fault::Injection;
use crate::reply::Reply;
use crate::server::lock;

type Shared = State<Arc<Service>>;

#[derive(Deserialize)]
struct Held {
    agent: String,
}

pub(super) fn routes() -> Router<Arc<Service>> {
    let script = async |service: Shared, Json(texts): Json<Vec<String>>| {
        service.stage.script(texts.into_iter().map(Reply::text));
    };
    let inject = async |service: Shared, Json(fault): Json<Injection>| service.stage.inject(fault);
    let hold = async |service: Shared, Json(held): Json<Held>| {
        lock(&service.holds).push(service.stage.hold(&held.agent));
    };
    Router::new()
        .route("/_requests", get(async |service: Shared| Json(service.stage.requests())))
        .route("/_refusals", get(async |service: Shared| Json(service.stage.refusals())))
        .route("/_script", post(script))
        .route("/_faults", post(inject).delete(async |service: Shared| service.stage.heal()))
        .route("/_hold", post(hold).delete(async |service: Shared| lock(&service.holds).clear()))
}
