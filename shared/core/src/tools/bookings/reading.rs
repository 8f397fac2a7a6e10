//! Looks up a user's bookings.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{own, summary};
use crate::bookings::{Booking, BookingStatus};
use crate::ports::StoreError;
use crate::storage::{KeyRange, keys};
use crate::tools::times::write_time;
use crate::tools::{OPEN_RECORDS, Read, Result, ToolContext};

/// Of the latest `READ` bookings, `LISTED` are shown, the scheduled ones first.
const READ: usize = 100;
const LISTED: usize = 20;

/// Read one of the employee's bookings.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TrackBooking {
    booking_id: String,
}

impl Read for TrackBooking {
    const NAME: &'static str = "track_booking";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        let booking = own(context, &self.booking_id).await?;
        let mut result = listed(context, &booking);
        (result["attendees"], result["note"]) = (json!(booking.attendees), json!(booking.note));
        Ok(result)
    }
}

/// List the employee's bookings: the scheduled ones first, soonest first.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct ListBookings {}

impl Read for ListBookings {
    const NAME: &'static str = "list_bookings";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        Ok(listing(context, &latest(context).await?, LISTED))
    }
}

pub(crate) async fn open_bookings(context: &ToolContext<'_>) -> Result<Value, StoreError> {
    let mut bookings = latest(context).await?;
    bookings.retain(|booking| booking.status == BookingStatus::Scheduled);
    Ok(listing(context, &bookings, OPEN_RECORDS))
}

async fn latest(context: &ToolContext<'_>) -> Result<Vec<Booking>, StoreError> {
    let (caller, services) = (context.conversation.caller(), &context.tx.services);
    let own = Vec::from_iter(caller.accounts().map(keys::bookings_of));
    let page = KeyRange::merge::<Booking>(&own, services, None, READ).await?;
    let mut bookings = page.map(|booking| booking.seen_at(services.now())).items;
    bookings.sort_by_key(|booking| match booking.status {
        BookingStatus::Scheduled => (false, Some(booking.start)),
        _ => (true, None),
    });
    Ok(bookings)
}

fn listing(context: &ToolContext<'_>, bookings: &[Booking], limit: usize) -> Value {
    let shown = Vec::from_iter(bookings.iter().take(limit).map(|it| listed(context, it)));
    json!({ "bookings": shown, "more": bookings.len() > limit })
}

fn listed(context: &ToolContext<'_>, booking: &Booking) -> Value {
    json!({
        "booking_id": booking.id,
        "reason": booking.reason,
        "time": write_time(context, booking.start),
        "end": write_time(context, booking.end),
        "room": booking.room,
        "status": booking.status,
        "summary": summary(context, booking),
    })
}
