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
use crate::phrases::{self, Phrase};
use crate::read::{Missing, Slot};
use crate::scene::{Scene, field, items};
use crate::step::Step;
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

pub(super) fn step(scene: &Scene<'_>) -> Step {
    let draft = Draft::gather(scene);
    match records::failure(scene) {
        Some(error) => explain(scene, &draft, error),
        None => advance(scene, &draft).unwrap_or_else(|first| first),
    }
}

/// `Err` is a step that must come first.
fn advance(scene: &Scene<'_>, draft: &Draft) -> Result<Step, Step> {
    let ids = || draft.target.resolve(scene, &BOOKINGS, draft.action);
    match draft.action {
        Action::Create => create(scene, draft),
        Action::Find => find(scene, draft),
        Action::List => records::list(scene, &BOOKINGS),
        Action::Track => Ok(Step::conclude(field(fetch(scene, &ids()?[0])?, "summary"))),
        Action::Cancel => Ok(records::cancel(&BOOKINGS, "cancel_booking", &ids()?)),
        Action::Update => update(scene, draft, &ids()?[0]),
    }
}

fn fetch<'a>(scene: &Scene<'a>, id: &str) -> Result<&'a Value, Step> {
    records::fetch(scene, &BOOKINGS, "track_booking", id)
}

/// The start as the tools take it, or the question that it still needs.
fn start(scene: &Scene<'_>, slot: &Slot) -> Result<String, Step> {
    let written = |start: DateTime| start.strftime("%Y-%m-%dT%H:%M").to_string();
    slot.start(&scene.brief.now).map(written).map_err(|missing| match (missing, slot.date()) {
        (Missing::Time, Some(date)) => {
            ask(scene, Phrase::AskTime, &[&phrases::day(date, scene.language())])
        }
        (Missing::Day, _) => ask(scene, Phrase::AskDay, &[]),
        (Missing::Impossible, _) => ask(scene, Phrase::AskRealTime, &[]),
        _ => ask(scene, Phrase::AskWhen, &[]),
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

fn create(scene: &Scene<'_>, draft: &Draft) -> Result<Step, Step> {
    let slot = draft.slot(Slot::default());
    let time = start(scene, &slot)?;
    if draft.reason.is_none() {
        if slot.start(&scene.brief.now).is_ok_and(|start| start <= scene.brief.now.datetime()) {
            return Ok(Step::say(format!(
                "{} {}",
                scene.phrase(Phrase::Passed),
                scene.phrase(Phrase::AskWhen)
            )));
        }
        return Ok(ask(scene, Phrase::AskPurpose, &[]));
    }
    Ok(Step::call("book_room", details(draft, Some(time), slot.minutes)))
}

fn find(scene: &Scene<'_>, draft: &Draft) -> Result<Step, Step> {
    let slot = draft.slot(Slot::default());
    let time = if draft.times.is_empty() && !draft.asks_if_free {
        None
    } else {
        Some(start(scene, &slot)?)
    };
    let Some(found) = scene.result("find_rooms") else {
        let wanted =
            json!({"time": time, "duration_minutes": slot.minutes, "attendees": draft.attendees});
        return Ok(Step::call("find_rooms", wanted));
    };
    let summary = field(&found.content, "summary");
    let any_free = items(&found.content, "rooms").iter().any(|room| room["free"] == true);
    Ok(Step::say(if any_free {
        format!("{summary} {}", scene.phrase(Phrase::AskToBook))
    } else {
        summary.to_owned()
    }))
}

fn update(scene: &Scene<'_>, draft: &Draft, id: &str) -> Result<Step, Step> {
    let (mut time, mut minutes) = (None, None);
    if !draft.times.is_empty() {
        // "Make it 4pm" keeps the day, and "move it to Friday" keeps the time.
        let booking = fetch(scene, id)?;
        let [begins, ends] = ["time", "end"].map(|name| scene.wall_clock(&booking[name]));
        let mut old = Slot::default();
        if let Some((begins, ends)) = begins.zip(ends) {
            old.set_start(begins);
            old.minutes = i32::try_from(begins.duration_until(ends).as_secs() / 60).ok();
        }
        let new = draft.slot(old.clone());
        let new_start = start(scene, &new)?;
        minutes = new.minutes.filter(|_| new.minutes != old.minutes);
        time = (minutes.is_none() || Some(&new_start) != start(scene, &old).ok().as_ref())
            .then_some(new_start);
    }
    let mut changes = details(draft, time, minutes);
    if changes.as_object().is_some_and(|changes| changes.values().all(Value::is_null)) {
        return Ok(ask(scene, Phrase::AskBookingChange, &[]));
    }
    changes["booking_id"] = id.into();
    Ok(Step::call("update_booking", changes))
}

fn explain(scene: &Scene<'_>, draft: &Draft, error: &Value) -> Step {
    let question = match field(error, "error") {
        "room_taken" => return clash::offer(scene, error),
        "time_in_past" | "time_does_not_exist" => Phrase::AskWhen,
        "bad_duration" => Phrase::AskLength,
        "room_too_small" if draft.attendees.is_none() => Phrase::AskPeople,
        "room_too_small" | "unknown_room" => Phrase::AskRoom,
        _ => return records::explain(scene, error),
    };
    ask_after(scene, error, question, &[])
}
