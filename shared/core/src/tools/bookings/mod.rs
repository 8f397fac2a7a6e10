//! The booking agent's tools, and how they find and describe a user's booking.

mod reading;
mod writing;

pub(super) use reading::{ListBookings, TrackBooking};
pub(super) use writing::{BookRoom, CancelBooking, UpdateBooking};

use super::ToolError;
use super::times::Period;
use crate::conversation::Dialog;
use crate::ids::BookingId;
use crate::records::Booking;

fn not_found(dialog: &Dialog) -> ToolError {
    ToolError::new("not_found", dialog.phrases().booking_not_found.text())
}

fn id(dialog: &Dialog, typed: &str) -> Result<BookingId, ToolError> {
    typed.parse().map_err(|_| not_found(dialog))
}

/// Another user's booking looks like one that does not exist.
async fn own(dialog: &mut Dialog, typed: &str) -> Result<Booking, ToolError> {
    let booking = dialog.ledger.booking(&id(dialog, typed)?).await?;
    booking.filter(|booking| booking.owner == dialog.head.owner).ok_or_else(|| not_found(dialog))
}

fn period(booking: &Booking) -> Period {
    Period { start: booking.start, end: booking.end }
}

fn summary(dialog: &Dialog, booking: &Booking) -> String {
    let (phrases, time) = (dialog.phrases(), period(booking).describe(dialog));
    let status = phrases.booking_statuses.nth(booking.status as usize);
    phrases.booking_summary.fill(&[
        ("id", &booking.id),
        ("status", &status),
        ("room", &booking.room_name),
        ("time", &time),
        ("reason", &booking.reason),
    ])
}
