//! Tickets: reading them, the staff's work on them, and what their requesters write.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::ids::TicketId;
use frontdesk_core::{Desk, Engine, views};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{Answer, Created};
use crate::extract::{Body, Id, IdempotencyKey, IfMatch, Query, Verified, typed};
use crate::wire::queue::{Filter, Queue, StaffMember};
use crate::wire::ticket::{Suggestion, Ticket};
use crate::wire::work::{NewComment, NewTicket, TicketWork};
use crate::wire::{List, Paging};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Whose {
    /// All that you may work on (staff, and members of teams). Without it, only `status` applies,
    /// and it thins out each page: follow `next` until it is null.
    #[serde(default, deserialize_with = "typed::switch")]
    all: bool,
}

/// List your tickets, or everyone's
#[utoipa::path(get, path = "/v1/tickets", tag = "tickets", params(Whose, Filter, Paging),
    responses((status = OK, description = "By default newest first", body = List<Ticket>)))]
pub(super) async fn list_tickets(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(whose): Query<Whose>,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Answer<List<Ticket>> {
    let filter = views::Filter::from(filter);
    if whose.all {
        return List::read(paging, |paging| desk.ticket_queue(&caller, filter.clone(), paging))
            .await;
    }
    let own = |paging| async {
        let mut page = desk.tickets(&caller, paging).await?;
        page.items.retain(|ticket| filter.status.is_none_or(|status| ticket.status == status));
        Ok(page)
    };
    List::read(paging, own).await
}

/// List the queue as rows, with counts (staff)
///
/// It has the open tickets, and with `q` or a closed `status` the closed ones too. A ticket that is
/// joined to an open one is left out, unless it is searched for or its requester has written since.
#[utoipa::path(get, path = "/v1/queue", tag = "tickets", params(Filter, Paging),
    responses((status = OK, description = "By default by priority", body = Queue)))]
pub(super) async fn list_queue(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Answer<Queue> {
    Ok(Json(desk.queue(&caller, filter.into(), paging.into()).await?.into()))
}

/// List the people whom a ticket can be assigned to (staff)
///
/// They are all who have called this route, which enters the caller.
#[utoipa::path(get, path = "/v1/staff", tag = "tickets",
    responses((status = OK, description = "By name", body = List<StaffMember>)))]
pub(super) async fn list_staff(
    State(desk): State<Desk>,
    Verified(caller): Verified,
) -> Answer<List<StaffMember>> {
    Ok(Json(List::whole(desk.staff(&caller).await?)))
}

/// Open a ticket on someone's behalf (staff)
#[utoipa::path(post, path = "/v1/tickets", tag = "tickets", params(IdempotencyKey), request_body = NewTicket,
    responses((status = CREATED, description = "The ticket", body = Ticket)))]
pub(super) async fn open_ticket(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    key: IdempotencyKey,
    Body(new): Body<NewTicket>,
) -> Created<Ticket> {
    let new = views::NewTicket { idempotency_key: key.0, ..new.into() };
    Ok((StatusCode::CREATED, Json(desk.open_on_behalf(&caller, new).await?.into())))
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

/// Work on a ticket (staff)
///
/// `Pending` moves to `Resolving`, and that to `Finished`; either of the first two moves to
/// `Canceled`. Any other move, any change to a closed ticket, and starting work on someone else's
/// gives 409.
#[utoipa::path(patch, path = "/v1/tickets/{id}", tag = "tickets",
    params(("id" = String, Path), IdempotencyKey, IfMatch), request_body = TicketWork,
    responses((status = OK, description = "The ticket after the change", body = Ticket)))]
pub(super) async fn work_ticket(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
    key: IdempotencyKey,
    IfMatch(version): IfMatch,
    Body(work): Body<TicketWork>,
) -> Answer<Ticket> {
    let work = views::TicketWork { idempotency_key: key.0, version, ..work.into() };
    Ok(Json(desk.work_ticket(&caller, &id, work).await?.into()))
}

/// Write on your own ticket
///
/// On a closed ticket, this opens one that `follows` it, or adds to that if it is open. A report of
/// misconduct opens one for the confidential team.
#[utoipa::path(post, path = "/v1/tickets/{id}/comments", tag = "tickets",
    params(("id" = String, Path), IdempotencyKey), request_body = NewComment,
    responses((status = CREATED, description = "The ticket that has the words", body = Ticket)))]
pub(super) async fn comment_on_ticket(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
    key: IdempotencyKey,
    Body(NewComment { text, attachments }): Body<NewComment>,
) -> Created<Ticket> {
    let ticket =
        desk.comment_on_ticket(&caller, &id, &text, &attachments, key.0.as_deref()).await?;
    Ok((StatusCode::CREATED, Json(ticket.into())))
}

/// Remove the text and the files of a comment for good (staff)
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

/// Draft a reply (staff)
///
/// Nothing is sent or stored. It counts as one of the caller's turns.
#[utoipa::path(post, path = "/v1/tickets/{id}/suggestion", tag = "tickets", params(("id" = String, Path)),
    responses((status = OK, description = "The draft", body = Suggestion)))]
pub(super) async fn suggest_reply(
    State(engine): State<Engine>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
) -> Answer<Suggestion> {
    Ok(Json(engine.suggest_reply(&caller, &id).await?.into()))
}
