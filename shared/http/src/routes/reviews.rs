//! Thumbs up or down, and the replies that staff should look at.

use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::Desk;
use frontdesk_core::ids::{ConversationId, TurnId};
use serde::Deserialize;
use utoipa::IntoParams;

use super::Answer;
use crate::Problem;
use crate::extract::{Body, Id, Query, Verified, typed};
use crate::wire::review::{Feedback, Review, ReviewKind};
use crate::wire::{List, Paging};

/// Rate a turn's reply
#[utoipa::path(put, path = "/v1/conversations/{id}/turns/{turn_id}/feedback", tag = "reviews",
    params(("id" = String, Path), ("turn_id" = String, Path)), request_body = Feedback,
    responses((status = NO_CONTENT, description = "The rating replaces any earlier one")))]
pub(super) async fn rate_turn(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(conversation): Id<ConversationId>,
    Id(turn): Id<TurnId>,
    Body(Feedback { rating, comment }): Body<Feedback>,
) -> Result<StatusCode, Problem> {
    desk.rate(&caller, &conversation, &turn, rating.map(Into::into), comment).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
    /// `downvoted`, if not given.
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    kind: Option<ReviewKind>,
}

/// List downvoted replies, or questions that the documents did not answer (staff)
#[utoipa::path(get, path = "/v1/reviews", tag = "reviews", params(Filter, Paging),
    responses((status = OK, description = "Newest first", body = List<Review>)))]
pub(super) async fn list_reviews(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Answer<List<Review>> {
    let kind = filter.kind.unwrap_or(ReviewKind::Downvoted);
    List::read(paging, |paging| desk.reviews(&caller, kind.into(), paging)).await
}
