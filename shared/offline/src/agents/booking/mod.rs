//! The booking agent.

mod action;
mod clash;
mod details;
mod draft;

use jiff::civil::DateTime;
use serde_json::{Value, json};

use super::intent::Action;
use super::records::{self, Records};
use super::{ask, ask_after};
use crate::next_move::NextMove;
use crate::phrases::{self, Phrase};
use crate::read::{Missing, Slot};
use crate::task::{TaskView, field, items};
use crate::text::Cue;
use draft::Draft;

const BOOKINGS: Records = Records {
    noun: Cue::Booking,
    prefix: "BOOKING-",
    id: "booking_id",
    list_tool: "list_bookings",
    list: "bookings",
    described_by: &["reason", "room"],
    ask_which: Phrase::AskWhichBooking,
    yours: Phrase::YourBookings,
    none: Phrase::NoBookings,
    none_open: Phrase::NoOpenBookings,
};

pub(super) fn step(view: &TaskView<'_>) -> NextMove {
    let draft = Draft::gather(view);
    match records::failure(view) {
        Some(error) => explain(view, &draft, error),
        None => advance(view, &draft).unwrap_or_else(|first| first),
    }
}

/// `Err` is a step that must come first.
fn advance(view: &TaskView<'_>, draft: &Draft) -> Result<NextMove, NextMove> {
    let ids = || draft.target.resolve(view, &BOOKINGS, draft.action);
    match draft.action {
        Action::Create => create(view, draft),
        Action::Find => find(view, draft),
        Action::List => records::list(view, &BOOKINGS),
        Action::Track => Ok(NextMove::conclude(field(fetch(view, &ids()?[0])?, "summary"))),
        Action::Cancel => Ok(records::cancel(&BOOKINGS, "cancel_booking", &ids()?)),
        Action::Update | Action::Reply => update(view, draft, &ids()?[0]),
    }
}

fn fetch<'a>(view: &TaskView<'a>, id: &str) -> Result<&'a Value, NextMove> {
    let open = records::open(view, &BOOKINGS).unwrap_or_default();
    match open.iter().find(|booking| booking[BOOKINGS.id] == id) {
        Some(booking) => Ok(booking),
        None => records::fetch(view, &BOOKINGS, "track_booking", id),
    }
}

/// The start as the tools take it, or the question that it still needs.
fn start(view: &TaskView<'_>, slot: &Slot) -> Result<String, NextMove> {
    let written = |start: DateTime| start.strftime("%Y-%m-%dT%H:%M").to_string();
    slot.start(&view.data.now).map(written).map_err(|missing| match (missing, slot.date()) {
        (Missing::Time, Some(date)) => {
            ask(view, Phrase::AskTime, &[&phrases::day(date, view.language())])
        }
        (Missing::Day, _) => ask(view, Phrase::AskDay, &[]),
        (Missing::Impossible, _) => ask(view, Phrase::AskRealTime, &[]),
        _ => ask(view, Phrase::AskWhen, &[]),
    })
}

fn details(draft: &Draft, time: Option<String>, minutes: Option<i32>) -> Value {
    draft.contact.added_to(json!({
        "reason": draft.reason,
        "time": time,
        "duration_minutes": minutes,
        "room": draft.room,
        "attendees": draft.attendees,
        "note": draft.note,
    }))
}

fn create(view: &TaskView<'_>, draft: &Draft) -> Result<NextMove, NextMove> {
    let slot = draft.slot(Slot::default());
    let time = start(view, &slot)?;
    if draft.reason.is_none() {
        if slot.start(&view.data.now).is_ok_and(|start| start <= view.data.now.datetime()) {
            return Ok(NextMove::say(format!(
                "{} {}",
                view.phrase(Phrase::Passed),
                view.phrase(Phrase::AskWhen)
            )));
        }
        return Ok(ask(view, Phrase::AskPurpose, &[]));
    }
    let booking = NextMove::call("book_room", details(draft, Some(time), slot.minutes));
    Ok(booking.and_finish(draft.left_out.as_deref()))
}

fn find(view: &TaskView<'_>, draft: &Draft) -> Result<NextMove, NextMove> {
    let slot = draft.slot(Slot::default());
    let time = if draft.times.is_empty() && !draft.asks_if_free {
        None
    } else {
        Some(start(view, &slot)?)
    };
    let Some(found) = view.result("find_rooms") else {
        let wanted =
            json!({"time": time, "duration_minutes": slot.minutes, "attendees": draft.attendees});
        return Ok(NextMove::call("find_rooms", wanted));
    };
    let summary = field(&found.content, "summary");
    let any_free = items(&found.content, "rooms").iter().any(|room| room["free"] == true);
    Ok(NextMove::say(if any_free {
        format!("{summary} {}", view.phrase(Phrase::AskToBook))
    } else {
        summary.to_owned()
    }))
}

fn update(view: &TaskView<'_>, draft: &Draft, id: &str) -> Result<NextMove, NextMove> {
    let (mut time, mut minutes) = (None, None);
    if !draft.times.is_empty() {
        // "Make it 4pm" keeps the day, and "move it to Friday" keeps the time.
        let booking = fetch(view, id)?;
        let [begins, ends] = ["time", "end"].map(|name| view.wall_clock(&booking[name]));
        let mut old = Slot::default();
        if let Some((begins, ends)) = begins.zip(ends) {
            old.set_start(begins);
            old.minutes = i32::try_from(begins.duration_until(ends).as_secs() / 60).ok();
        }
        let new = draft.slot(old.clone());
        let new_start = start(view, &new)?;
        minutes = new.minutes.filter(|_| new.minutes != old.minutes);
        time = (minutes.is_none() || Some(&new_start) != start(view, &old).ok().as_ref())
            .then_some(new_start);
    }
    let mut changes = details(draft, time, minutes);
    if changes.as_object().is_some_and(|changes| changes.values().all(Value::is_null)) {
        return Ok(ask(view, Phrase::AskBookingChange, &[]));
    }
    changes["booking_id"] = id.into();
    Ok(NextMove::call("update_booking", changes).and_finish(draft.left_out.as_deref()))
}

fn explain(view: &TaskView<'_>, draft: &Draft, error: &Value) -> NextMove {
    let question = match field(error, "error") {
        "room_taken" => return clash::offer(view, error),
        "time_in_past" | "time_does_not_exist" => Phrase::AskWhen,
        "bad_duration" => Phrase::AskLength,
        "room_too_small" if draft.attendees.is_none() => Phrase::AskPeople,
        "room_too_small" | "unknown_room" => Phrase::AskRoom,
        _ => return records::explain(view, error),
    };
    ask_after(view, error, question, &[])
}
