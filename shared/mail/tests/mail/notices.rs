//! A ticket and a booking to write about.

use frontdesk_core::bookings::{Booking, BookingFields, BookingStatus};
use frontdesk_core::config::Priority;
use frontdesk_core::contact::Contact;
use frontdesk_core::language::Language;
use frontdesk_core::notices::{Change, Notice, Record};
use frontdesk_core::tickets::{Ticket, TicketFields};
use jiff::Timestamp;

const NOW: Timestamp = Timestamp::constant(1_798_768_800, 0);

pub(crate) fn ticket(change: Change, edit: impl FnOnce(&mut TicketFields)) -> Notice {
    let (id, owner) = ("TICKET-7K2M9QX4".parse().unwrap(), "an".parse().unwrap());
    let (title, description) =
        ("Cracked laptop screen", "It fell off my desk.\nThe lower half stays black.");
    let ticket =
        Ticket::open(id, owner, title.into(), description.into(), Priority::High, contact(), NOW);
    let mut ticket = ticket.into_fields();
    edit(&mut ticket);
    notice(change, Record::Ticket(Ticket::unchecked(ticket)))
}

pub(crate) fn booking(change: Change, edit: impl FnOnce(&mut BookingFields)) -> Notice {
    let mut booking = BookingFields {
        id: "BOOKING-4TW8H2ZD".parse().unwrap(),
        owner: "an".parse().unwrap(),
        reason: "Sprint review".into(),
        start: "2027-01-05T08:00:00Z".parse().unwrap(),
        end: "2027-01-05T09:30:00Z".parse().unwrap(),
        room: "orchid".into(),
        room_name: "Orchid".into(),
        attendees: Some(6),
        note: Some("Projector, please".into()),
        status: BookingStatus::Scheduled,
        contact: contact(),
        created_at: NOW,
        updated_at: NOW,
    };
    edit(&mut booking);
    notice(change, Record::Booking(Booking::unchecked(booking)))
}

fn contact() -> Contact {
    Contact {
        name: "An Lê".parse().ok(),
        phone: "+84 90 000 0000".parse().ok(),
        ..Contact::default()
    }
}

fn notice(change: Change, record: Record) -> Notice {
    Notice {
        to: "an@example.com".parse().unwrap(),
        company: "Lotus Labs".into(),
        language: Language::English,
        timezone: "Asia/Ho_Chi_Minh".into(),
        change,
        record,
        sequence: 0,
        at: NOW,
    }
}
