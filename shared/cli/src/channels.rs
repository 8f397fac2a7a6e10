//! Slack and Teams in the local program, set up by its variables.

use std::sync::Arc;

use anyhow::{Error, Result};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path};
use axum::http::HeaderMap;
use axum::response::IntoResponse;
use axum::routing::post;
use axum::{Json, Router};
use frontdesk_channels::{Channels, MAX_REQUEST_BYTES};
use frontdesk_core::Desk;
use frontdesk_core::config::Config;

use crate::console::note;

pub(crate) fn from_env(config: &Config, page: &str) -> Result<Arc<Channels>> {
    let channels =
        Channels::new(|name| std::env::var(name).ok(), page.into()).map_err(Error::msg)?;
    if let Some(fault) = unreachable_team(config, &channels.names()) {
        note(format_args!("warning: {fault}, so its notices will wait"));
    }
    Ok(Arc::new(channels))
}

/// Tells of a team whose channel is in none of these chats.
pub(crate) fn unreachable_team(config: &Config, chats: &[&str]) -> Option<String> {
    config.teams.iter().find_map(|(name, team)| {
        let chat = Some(team.channel.as_ref()?.chat()).filter(|chat| !chats.contains(chat))?;
        Some(format!("teams.{name}.channel is in {chat}, which is not set up"))
    })
}

/// A signature is the proof here, so these take any `Host`, such as a tunnel's.
pub(crate) fn routes(channels: Arc<Channels>, desk: Desk) -> Router {
    let answer = move |Path(chat): Path<String>, headers: HeaderMap, body: Bytes| async move {
        match channels.answer(&desk, &chat, &headers, &body).await {
            (status, Some(body)) => (status, Json(body)).into_response(),
            (status, None) => status.into_response(),
        }
    };
    Router::new()
        .route("/channels/{chat}", post(answer))
        .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
}
