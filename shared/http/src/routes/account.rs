//! The caller's own account: who they are, their audit trail, export and erasure.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::Desk;
use frontdesk_core::ids::UserId;
use serde::Deserialize;
use utoipa::IntoParams;

use super::Answer;
use crate::Problem;
use crate::extract::{Query, Verified};
use crate::wire::account::{AuditRecord, Export, Me};
use crate::wire::{List, Paging};

/// Read who you are, and which desk this is
#[utoipa::path(get, path = "/v1/me", tag = "account",
    responses((status = OK, description = "The caller", body = Me)))]
pub(super) async fn get_me(State(desk): State<Desk>, Verified(caller): Verified) -> Json<Me> {
    Json(Me::new(&caller, desk.config()))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Part {
    /// The `next` of the part before.
    cursor: Option<String>,
}

/// Export all of your data
///
/// An export of more than about 2 MB comes in parts, and each but the last has `next`.
#[utoipa::path(get, path = "/v1/me/export", tag = "account", params(Part),
    responses((status = OK, description = "All that is stored about the caller", body = Export)))]
pub(super) async fn export_me(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(part): Query<Part>,
) -> Answer<Export> {
    Ok(Json(Export::new(&caller, desk.export(&caller, part.cursor.as_deref()).await?)))
}

/// Erase all of your data
///
/// Your rooms become free. After a 503, send the request again: it goes on where it stopped.
#[utoipa::path(delete, path = "/v1/me", tag = "account",
    responses((status = NO_CONTENT, description = "Erased")))]
pub(super) async fn erase_me(
    State(desk): State<Desk>,
    Verified(caller): Verified,
) -> Result<StatusCode, Problem> {
    desk.erase(&caller).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Whose {
    /// The owner of the records (staff). The caller, if not given.
    #[param(value_type = Option<String>)]
    user_id: Option<UserId>,
}

/// List the writes and approvals on a user's records
#[utoipa::path(get, path = "/v1/audit", tag = "account", params(Whose, Paging),
    responses((status = OK, description = "Newest first", body = List<AuditRecord>)))]
pub(super) async fn list_audit(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(whose): Query<Whose>,
    Query(paging): Query<Paging>,
) -> Answer<List<AuditRecord>> {
    let user = whose.user_id.as_ref().unwrap_or(&caller.user);
    List::read(paging, |paging| desk.audit(&caller, user, paging)).await
}
