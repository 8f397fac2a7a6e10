//! Reading tickets, and the staff's work on them. Users change theirs through the chat.

use axum::Json;
use axum::extract::State;
use frontdesk_core::ids::TicketId;
use frontdesk_core::{Desk, views};
use serde::Deserialize;
use utoipa::IntoParams;

use super::Answer;
use crate::extract::{Body, Id, IdempotencyKey, Query, Verified, typed};
use crate::wire::ticket::{Ticket, TicketStatus, TicketWork};
use crate::wire::{List, Paging};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
    /// All that you may work on (staff, and members of teams).
    #[serde(default, deserialize_with = "typed::switch")]
    all: bool,
    /// Without `all`, this thins out each page, so follow `next` until it is null.
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    status: Option<TicketStatus>,
    /// With `all`, only this team's.
    team: Option<String>,
}

/// List your tickets, or everyone's
#[utoipa::path(get, path = "/v1/tickets", tag = "tickets", params(Filter, Paging),
    responses((status = OK, description = "Newest first", body = List<Ticket>)))]
pub(super) async fn list_tickets(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Answer<List<Ticket>> {
    let status = filter.status.map(Into::into);
    if filter.all {
        return Ok(Json(
            desk.ticket_queue(&caller, status, filter.team.as_deref(), paging.into()).await?.into(),
        ));
    }
    let mut page = desk.tickets(&caller, paging.into()).await?;
    page.items.retain(|ticket| status.is_none_or(|status| ticket.status == status));
    Ok(Json(page.into()))
}

/// Read a ticket
#[utoipa::path(get, path = "/v1/tickets/{id}", tag = "tickets",
    params(("id" = String, Path, description = "In any letter case, with or without `TICKET-`")),
    responses((status = OK, description = "The ticket", body = Ticket)))]
pub(super) async fn get_ticket(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
) -> Answer<Ticket> {
    Ok(Json(desk.ticket(&caller, &id).await?.into()))
}

/// Move, rank or comment on a ticket, or pass it to another team (staff)
///
/// `Pending` moves to `Resolving`, and that to `Finished`; either of the first two moves to
/// `Canceled`. Any other move, and any change to a closed ticket, gives 409.
#[utoipa::path(patch, path = "/v1/tickets/{id}", tag = "tickets",
    params(("id" = String, Path), IdempotencyKey), request_body = TicketWork,
    responses((status = OK, description = "The ticket after the change", body = Ticket)))]
pub(super) async fn work_ticket(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
    key: IdempotencyKey,
    Body(work): Body<TicketWork>,
) -> Answer<Ticket> {
    let work = views::TicketWork { idempotency_key: key.0, ..work.into() };
    Ok(Json(desk.work_ticket(&caller, &id, work).await?.into()))
}

/// Remove the text of a comment for good (staff)
///
/// A closed ticket allows this too. It is audited.
#[utoipa::path(post, path = "/v1/tickets/{id}/comments/{position}/redact", tag = "tickets",
    params(("id" = String, Path), ("position" = usize, Path, description = "In `comments`, from 0")),
    responses((status = OK, description = "The ticket after the change", body = Ticket)))]
pub(super) async fn redact_comment(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
    Id(position): Id<usize>,
) -> Answer<Ticket> {
    Ok(Json(desk.redact_comment(&caller, &id, position).await?.into()))
}
