//! Outside writes that wait for staff. Nothing said in a chat decides them.

use axum::Json;
use axum::extract::State;
use frontdesk_core::Desk;
use frontdesk_core::ids::ActionId;
use serde::Deserialize;
use utoipa::IntoParams;

use super::Answer;
use crate::extract::{Body, Id, Query, Verified, typed};
use crate::wire::approval::{Approval, Outcome, StaffDecision};
use crate::wire::{List, Paging};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
    /// Everyone's that are `Waiting` or `Unknown` (staff).
    #[serde(default, deserialize_with = "typed::switch")]
    all: bool,
}

/// List your requests for approval, or all that need staff
#[utoipa::path(get, path = "/v1/approvals", tag = "approvals", params(Filter, Paging),
    responses((status = OK, description = "Newest first", body = List<Approval>)))]
pub(super) async fn list_approvals(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Answer<List<Approval>> {
    match filter.all {
        true => List::read(paging, |paging| desk.approval_queue(&caller, paging)).await,
        false => List::read(paging, |paging| desk.approvals(&caller, paging)).await,
    }
}

/// Approve or reject a `Waiting` request (staff, but not the requester)
///
/// The write runs, and the requester is told, in a new turn of their conversation.
#[utoipa::path(post, path = "/v1/approvals/{id}/decision", tag = "approvals",
    params(("id" = String, Path)), request_body = StaffDecision,
    responses((status = OK, description = "The request, decided", body = Approval)))]
pub(super) async fn decide_approval(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ActionId>,
    Body(StaffDecision { approve, comment }): Body<StaffDecision>,
) -> Answer<Approval> {
    Ok(Json(desk.decide_approval(&caller, &id, approve, comment).await?.into()))
}

/// Record what became of a write whose outcome is `Unknown` (staff, but not the requester)
///
/// Nothing is sent again. The requester is told in a new turn of their conversation.
#[utoipa::path(post, path = "/v1/approvals/{id}/outcome", tag = "approvals",
    params(("id" = String, Path)), request_body = Outcome,
    responses((status = OK, description = "The request, `Done` or `Failed`", body = Approval)))]
pub(super) async fn record_outcome(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ActionId>,
    Body(Outcome { happened, comment }): Body<Outcome>,
) -> Answer<Approval> {
    Ok(Json(desk.record_outcome(&caller, &id, happened, comment).await?.into()))
}
