//! A booking and a room.

use frontdesk_core::{bookings, config};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Customer, Time, mirror};

/// `time` and `end` carry the offset of the zone in which the room was booked.
#[derive(Serialize, ToSchema)]
pub(crate) struct Booking {
    #[schema(example = "BOOKING-7K2M9QX4")]
    booking_id: String,
    reason: String,
    time: Time,
    end: Time,
    /// The room's id.
    room: String,
    room_name: String,
    attendees: Option<u32>,
    note: Option<String>,
    status: BookingStatus,
    #[serde(flatten)]
    customer: Customer,
    user_id: String,
    created_at: Time,
    updated_at: Time,
}

mirror! {
    BookingStatus = bookings::BookingStatus { Scheduled, Finished, Canceled }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Room {
    id: String,
    name: String,
    capacity: u32,
}

impl From<bookings::Booking> for Booking {
    fn from(booking: bookings::Booking) -> Self {
        let booking = booking.into_fields();
        Self {
            booking_id: booking.id.to_string(),
            reason: booking.reason,
            time: Time::in_zone(booking.start, &booking.contact.timezone),
            end: Time::in_zone(booking.end, &booking.contact.timezone),
            room: booking.room,
            room_name: booking.room_name,
            attendees: booking.attendees,
            note: booking.note,
            status: booking.status.into(),
            customer: booking.contact.into(),
            user_id: booking.owner.to_string(),
            created_at: booking.created_at.into(),
            updated_at: booking.updated_at.into(),
        }
    }
}

impl From<&config::Room> for Room {
    fn from(room: &config::Room) -> Self {
        Self { id: room.id.clone(), name: room.name.clone(), capacity: room.capacity }
    }
}
