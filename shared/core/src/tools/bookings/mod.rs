//! The booking agent's tools, and how they find and describe a user's booking.

mod reading;
mod writing;

pub(super) use reading::{ListBookings, TrackBooking, open_bookings};
pub(super) use writing::{BookRoom, CancelBooking, UpdateBooking};

use super::times::Period;
use super::{Result, ToolContext, ToolError};
use crate::bookings::{Booking, BookingError};
use crate::ids::BookingId;

fn not_found(context: &ToolContext<'_>) -> ToolError {
    ToolError::new("not_found", context.phrases().booking_not_found.text())
}

fn id(context: &ToolContext<'_>, typed: &str) -> Result<BookingId> {
    typed.parse().map_err(|_| not_found(context))
}

/// Another user's booking looks like one that does not exist.
async fn own(context: &mut ToolContext<'_>, typed: &str) -> Result<Booking> {
    let booking = Booking::load(context.tx, &id(context, typed)?).await?;
    booking
        .filter(|it| context.conversation.caller().owns(&it.owner))
        .ok_or_else(|| not_found(context))
}

fn refusal(context: &ToolContext<'_>, error: BookingError) -> ToolError {
    let phrases = context.phrases();
    match error {
        BookingError::Closed(id, status) => {
            ToolError::closed(phrases, id, phrases.booking_statuses.nth(status as usize))
        }
        BookingError::Unchanged => ToolError::unchanged(phrases),
    }
}

fn period(booking: &Booking) -> Period {
    Period { start: booking.start, end: booking.end }
}

fn summary(context: &ToolContext<'_>, booking: &Booking) -> String {
    let (phrases, time) = (context.phrases(), period(booking).describe(context));
    let status = phrases.booking_statuses.nth(booking.status as usize);
    phrases.booking_summary.fill(&[
        ("id", &booking.id),
        ("status", &status),
        ("room", &booking.room_name),
        ("time", &time),
        ("reason", &booking.reason),
    ])
}
