//! The routes under `/_`, by which a test in another process steers the server.

use std::sync::Arc;

use axum::extract::State;
use axum::routing::{get, post};
use axum::{Json, Router};
use frontdesk_core::testing::lock;
use serde::Deserialize;

use super::Service;
use crate::fault::Injection;
use crate::reply::Reply;

type Shared = State<Arc<Service>>;

#[derive(Deserialize)]
struct Held {
    agent: String,
}

pub(super) fn routes() -> Router<Arc<Service>> {
    let script = async |service: Shared, Json(texts): Json<Vec<String>>| {
        service.controls.script(texts.into_iter().map(Reply::text));
    };
    let inject =
        async |service: Shared, Json(fault): Json<Injection>| service.controls.inject(fault);
    let hold = async |service: Shared, Json(held): Json<Held>| {
        lock(&service.holds).push(service.controls.hold(&held.agent));
    };
    let learn = async |service: Shared, Json(toml): Json<String>| service.controls.configure(&toml);
    Router::new()
        .route("/_config", post(learn))
        .route("/_requests", get(async |service: Shared| Json(service.controls.requests())))
        .route("/_refusals", get(async |service: Shared| Json(service.controls.refusals())))
        .route("/_script", post(script))
        .route("/_faults", post(inject).delete(async |service: Shared| service.controls.heal()))
        .route("/_hold", post(hold).delete(async |service: Shared| lock(&service.holds).clear()))
}
