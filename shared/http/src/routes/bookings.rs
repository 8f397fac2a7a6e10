//! Reading bookings and rooms. Users change their bookings through the chat.

use axum::Json;
use axum::extract::State;
use frontdesk_core::Desk;
use frontdesk_core::contact::Zone;
use frontdesk_core::ids::BookingId;
use jiff::civil::Date;
use serde::Deserialize;
use utoipa::IntoParams;

use super::Answer;
use crate::extract::{Id, Query, Verified};
use crate::wire::booking::{Booking, Room};
use crate::wire::{List, Paging};

/// List your bookings
#[utoipa::path(get, path = "/v1/bookings", tag = "bookings", params(Paging),
    responses((status = OK, description = "Newest first", body = List<Booking>)))]
pub(super) async fn list_bookings(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(paging): Query<Paging>,
) -> Answer<List<Booking>> {
    List::read(paging, |paging| desk.bookings(&caller, paging)).await
}

/// Read a booking
#[utoipa::path(get, path = "/v1/bookings/{id}", tag = "bookings",
    params(("id" = String, Path, description = "In any letter case, with or without `BOOKING-`")),
    responses((status = OK, description = "The booking", body = Booking)))]
pub(super) async fn get_booking(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<BookingId>,
) -> Answer<Booking> {
    Ok(Json(desk.booking(&caller, &id).await?.into()))
}

/// List the rooms
#[utoipa::path(get, path = "/v1/rooms", tag = "bookings",
    responses((status = OK, description = "Every room, on one page", body = List<Room>)))]
pub(super) async fn list_rooms(State(desk): State<Desk>, _: Verified) -> Json<List<Room>> {
    Json(List::whole(&desk.config().rooms))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Day {
    /// Today, if not given.
    #[param(value_type = Option<String>, format = Date)]
    date: Option<Date>,
    /// An IANA zone. The company's, if not given.
    #[param(value_type = Option<String>)]
    timezone: Option<Zone>,
    /// The `next` of the page before.
    #[param(value_type = Option<String>)]
    cursor: Option<usize>,
}

/// List everyone's bookings on one day (staff)
#[utoipa::path(get, path = "/v1/schedule", tag = "bookings", params(Day),
    responses((status = OK, description = "Earliest first, on one page unless they pass 5 MB", body = List<Booking>)))]
pub(super) async fn get_schedule(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(Day { date, timezone, cursor }): Query<Day>,
) -> Answer<List<Booking>> {
    let zone = timezone.as_ref().unwrap_or(&desk.config().company.timezone).time_zone();
    let date = date.unwrap_or_else(|| zone.to_datetime(desk.now()).date());
    Ok(Json(List::rest(desk.schedule(&caller, date, timezone).await?, cursor)))
}
