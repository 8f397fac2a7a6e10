//! Joining a chat, such as Slack or Teams, to the caller's account.

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use frontdesk_core::Desk;
use frontdesk_core::views::Caller;

use super::Answer;
use crate::Problem;
use crate::extract::{Id, Verified};
use crate::wire::account::ChatUser;

/// Read whose chat a one-time link would join to your account
#[utoipa::path(get, path = "/v1/links/{token}", tag = "account", params(("token" = String, Path)),
    responses((status = OK, description = "Who asked for the link", body = ChatUser)))]
pub(super) async fn get_link(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(token): Id<String>,
) -> Answer<ChatUser> {
    Ok(Json(desk.link(&caller, &token).await?.into()))
}

/// Join that chat to your account
///
/// The chat then has your groups, and each of the two has the other's records.
#[utoipa::path(post, path = "/v1/links/{token}", tag = "account", params(("token" = String, Path)),
    responses((status = NO_CONTENT, description = "Joined")))]
pub(super) async fn confirm_link(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(token): Id<String>,
) -> Result<StatusCode, Problem> {
    desk.confirm_link(&caller, &token).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(crate) async fn add_joined(
    State(desk): State<Desk>,
    mut request: Request,
) -> Result<Request, Problem> {
    let is_api = request.uri().path().starts_with("/v1/");
    if let Some(caller) = request.extensions_mut().get_mut::<Caller>().filter(|_| is_api) {
        *caller = desk.with_joined(caller).await?;
    }
    Ok(request)
}
