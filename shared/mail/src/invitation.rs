//! A booking as an iCalendar invitation (RFC 5546). Its UID never changes and its SEQUENCE rises,
//! so a calendar updates its one entry whatever the order of the mails, and ignores a repeat.

use frontdesk_core::bookings::{Booking, BookingStatus};
use frontdesk_core::language::tidy;
use frontdesk_core::notices::Notice;
use icalendar::{Calendar, Component, Event, EventLike, EventStatus, Property};
use jiff::Timestamp;

use crate::address::Address;
use crate::content::tidy_line;

pub(crate) struct Invitation {
    pub method: &'static str,
    pub text: String,
}

impl Invitation {
    pub(crate) fn new(notice: &Notice, booking: &Booking, from: &Address, to: &Address) -> Self {
        let (method, status) = match booking.status {
            BookingStatus::Canceled => ("CANCEL", EventStatus::Cancelled),
            BookingStatus::Scheduled | BookingStatus::Finished => {
                ("REQUEST", EventStatus::Confirmed)
            }
        };
        let note = booking.note.as_deref().unwrap_or_default();
        // A parameter has no way to hold a double quote.
        let organizer = tidy_line(&notice.company).replace('"', "'");
        let event = Event::new()
            .uid(&format!("{}@frontdesk", booking.id))
            .add_property("SEQUENCE", notice.sequence.to_string())
            .add_property("DTSTAMP", utc(notice.at))
            .add_property("DTSTART", utc(booking.start))
            .add_property("DTEND", utc(booking.end))
            .status(status)
            .summary(&tidy_line(&booking.reason))
            .location(&tidy_line(&booking.room_name))
            .description(&tidy(&format!("{}\n{note}", booking.id)))
            .append_property(
                Property::new("ORGANIZER", from.mailto()).add_parameter("CN", &organizer),
            )
            .append_property(
                // The reader asked for the room, and no one reads replies to an invitation.
                Property::new("ATTENDEE", to.mailto())
                    .add_parameter("ROLE", "REQ-PARTICIPANT")
                    .add_parameter("PARTSTAT", "ACCEPTED")
                    .add_parameter("RSVP", "FALSE"),
            )
            .done();
        let text = Calendar::empty()
            .append_property(("VERSION", "2.0"))
            .append_property(("PRODID", "-//Frontdesk//Bookings//EN"))
            .append_property(("METHOD", method))
            .push(event)
            .to_string();
        Self { method, text }
    }
}

fn utc(time: Timestamp) -> String {
    time.strftime("%Y%m%dT%H%M%SZ").to_string()
}
