//! What the reader and their calendar get.

use frontdesk_core::bookings::BookingStatus;
use frontdesk_core::contact::Contact;
use frontdesk_core::language::Language;
use frontdesk_core::notices::{Change, Notice};
use frontdesk_core::outbox::DeliveryError;
use frontdesk_core::tickets::TicketStatus;
use frontdesk_mail::compose;

use crate::notices::{booking, ticket};
use crate::{calendar, letter, parse};

fn worked(status: TicketStatus, status_changed: bool, comment: Option<&str>) -> Notice {
    let change = Change::Worked { status_changed, comment: comment.map(str::to_owned) };
    ticket(change, |ticket| ticket.status = status)
}

fn every_kind(language: Language) -> String {
    let notices = [
        ticket(Change::Created, |_| ()),
        ticket(Change::Updated, |ticket| ticket.contact = Contact::default()),
        worked(TicketStatus::Resolving, true, None),
        worked(TicketStatus::Resolving, false, Some("The panel is ordered.\nIt takes two days.")),
        worked(TicketStatus::Finished, true, Some("Replaced.")),
        ticket(Change::Canceled, |ticket| ticket.status = TicketStatus::Canceled),
        booking(Change::Created, |_| ()),
        booking(Change::Updated, |booking| (booking.note, booking.attendees) = (None, None)),
        booking(Change::Canceled, |booking| booking.status = BookingStatus::Canceled),
    ];
    let read = |notice| {
        let letter = letter(&Notice { language, ..notice });
        let message = parse(&letter);
        format!("Subject: {}\n\n{}", message.subject().unwrap(), message.body_text(0).unwrap())
    };
    notices.map(read).join("\n========\n")
}

#[test]
fn every_kind_in_english() {
    insta::assert_snapshot!(every_kind(Language::English));
}

#[test]
fn every_kind_in_vietnamese() {
    insta::assert_snapshot!(every_kind(Language::Vietnamese));
}

#[test]
fn a_whole_booking_mail() {
    let letter = letter(&booking(Change::Created, |_| ()));
    insta::assert_snapshot!(String::from_utf8(letter.raw).unwrap());
}

#[test]
fn a_comment_in_html() {
    let letter = letter(&worked(TicketStatus::Finished, true, Some("Replaced.\nPick it up at 3.")));
    insta::assert_snapshot!(parse(&letter).body_html(0).unwrap());
}

#[test]
fn later_mails_move_and_cancel_the_same_event() {
    let moved = booking(Change::Updated, |b| b.start = "2027-01-05T09:00:00Z".parse().unwrap());
    let canceled = booking(Change::Canceled, |booking| booking.status = BookingStatus::Canceled);
    for (sequence, notice, method, line) in [
        (0, booking(Change::Created, |_| ()), "REQUEST", "DTSTART:20270105T080000Z"),
        (1, moved, "REQUEST", "DTSTART:20270105T090000Z"),
        (2, canceled, "CANCEL", "STATUS:CANCELLED"),
    ] {
        let letter = letter(&Notice { sequence, ..notice });
        let lines = calendar(&parse(&letter));
        let (method_line, sequence) = (format!("METHOD:{method}"), format!("SEQUENCE:{sequence}"));
        for wanted in ["UID:BOOKING-4TW8H2ZD@frontdesk", &method_line, &sequence, line] {
            assert!(lines.iter().any(|line| line == wanted), "{wanted} in {lines:?}");
        }
        assert!(String::from_utf8_lossy(&letter.raw).contains(&format!("method=\"{method}\"")));
    }
}

#[test]
fn show_both_ends_across_midnight_or_a_clock_change() {
    for (start, end, expected) in [
        (
            "2027-01-05T22:00:00Z",
            "2027-01-06T00:00:00Z",
            "5 January 2027, 23:00 – Wednesday, 6 January 2027, 01:00 Europe/Berlin, UTC+01:00",
        ),
        (
            "2027-10-31T00:30:00Z",
            "2027-10-31T01:30:00Z",
            "02:30 (Europe/Berlin, UTC+02:00) – Sunday, 31 October 2027, 02:30 (Europe/Berlin, UTC+01:00)",
        ),
    ] {
        let notice = booking(Change::Created, |booking| {
            (booking.start, booking.end) = (start.parse().unwrap(), end.parse().unwrap());
        });
        let letter = letter(&Notice { timezone: "Europe/Berlin".into(), ..notice });
        let text = parse(&letter).body_text(0).unwrap().replace("\r\n  ", " ");
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn write_addresses_in_ascii() {
    let to = "an?x@bücher.example".parse().unwrap();
    let notice = Notice { to, ..booking(Change::Created, |_| ()) };
    let letter = compose(&notice, &"desk@việt.example".parse().unwrap(), None).unwrap();
    assert_eq!(letter.from, "desk@xn--vit-5kz.example");
    assert_eq!(letter.to, "an?x@xn--bcher-kva.example");
    let lines = calendar(&parse(&letter));
    assert!(lines.iter().any(|line| line.ends_with(":mailto:an%3Fx@xn--bcher-kva.example")));
}

#[test]
fn reject_a_domain_with_no_ascii_form_without_quoting_it() {
    let notice =
        Notice { to: "an@xn--a.example".parse().unwrap(), ..ticket(Change::Created, |_| ()) };
    assert_eq!(
        compose(&notice, &"desk@lotus.example".parse().unwrap(), None),
        Err(DeliveryError::Rejected("the recipient's domain is not a valid name".into()))
    );
}
