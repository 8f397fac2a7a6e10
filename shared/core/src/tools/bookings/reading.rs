//! Looks up a user's bookings.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{own, summary};
use crate::conversation::Dialog;
use crate::records::{Booking, BookingStatus};
use crate::storage::{Shelf, keys};
use crate::tools::times::write_time;
use crate::tools::{Read, Scene, ToolError};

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

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let booking = own(scene.dialog, &self.booking_id).await?;
        let mut result = listed(scene.dialog, &booking);
        (result["attendees"], result["note"]) = (json!(booking.attendees), json!(booking.note));
        Ok(result)
    }
}

/// List the employee's bookings: the scheduled ones first, soonest first.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct ListBookings {}

impl Read for ListBookings {
    const NAME: &'static str = "list_bookings";

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let (dialog, desk) = (&scene.dialog, &scene.dialog.ledger.desk);
        let page = Shelf::merge::<Booking>(
            &[keys::bookings_of(&dialog.head.owner)],
            desk.store(),
            None,
            READ,
        )
        .await?;
        let mut bookings = page.map(|booking| booking.seen_at(desk.now())).items;
        bookings.sort_by_key(|booking| match booking.status {
            BookingStatus::Scheduled => (false, Some(booking.start)),
            _ => (true, None),
        });
        let shown: Vec<Value> =
            bookings.iter().take(LISTED).map(|booking| listed(dialog, booking)).collect();
        Ok(json!({ "bookings": shown, "more": bookings.len() > LISTED }))
    }
}

fn listed(dialog: &Dialog, booking: &Booking) -> Value {
    json!({
        "booking_id": booking.id,
        "reason": booking.reason,
        "time": write_time(dialog, booking.start),
        "end": write_time(dialog, booking.end),
        "room": booking.room,
        "status": booking.status,
        "summary": summary(dialog, booking),
    })
}
