//! Staff look over how mail was sorted.

use axum::Json;
use axum::extract::State;
use frontdesk_core::Desk;
use frontdesk_core::ids::TicketId;

use super::Answer;
use crate::extract::{Body, Id, Query, Verified};
use crate::wire::mail::{Correction, NewCategory};
use crate::wire::ticket::Ticket;
use crate::wire::{List, Paging};

/// List the spam and automatic mail that is kept out of the queue (staff)
#[utoipa::path(get, path = "/v1/mail/set-aside", tag = "mail", params(Paging),
    responses((status = OK, description = "Newest first", body = List<Ticket>)))]
pub(super) async fn list_set_aside(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(paging): Query<Paging>,
) -> Answer<List<Ticket>> {
    List::read(paging, |paging| desk.mail_set_aside(&caller, paging)).await
}

/// Set the category of a ticket that came by mail (staff)
///
/// That rescues it if it was set aside, or sets it aside.
#[utoipa::path(put, path = "/v1/tickets/{id}/category", tag = "mail",
    params(("id" = String, Path)), request_body = NewCategory,
    responses((status = OK, description = "The ticket after the change", body = Ticket)))]
pub(super) async fn correct_category(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
    Body(NewCategory { category }): Body<NewCategory>,
) -> Answer<Ticket> {
    Ok(Json(desk.correct_category(&caller, &id, &category).await?.into()))
}

/// List the mail whose category staff have set, as an evaluation set (staff)
#[utoipa::path(get, path = "/v1/mail/corrections", tag = "mail", params(Paging),
    responses((status = OK, description = "Newest first", body = List<Correction>)))]
pub(super) async fn list_corrections(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(paging): Query<Paging>,
) -> Answer<List<Correction>> {
    List::read(paging, |paging| desk.mail_corrections(&caller, paging)).await
}
