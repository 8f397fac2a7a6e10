//! What a booking task has gathered, worked out again from its entries.

use frontdesk_core::transcript::Event;
use jiff::ZonedDateTime;
use jiff::civil::{Date, DateTime};
use serde_json::Value;

use super::BOOKINGS;
use super::action::change_start;
use super::clash::{self, Alternative};
use crate::agents::intent::Action;
use crate::agents::target::Target;
use crate::read::{Contact, Reader, Slot, When};
use crate::task::{Heard, TaskEvent, TaskView, field};

/// One thing that was said or settled about the time. They are kept apart because, for a change,
/// they apply to a booking that has not been fetched yet.
#[derive(Debug)]
pub(super) enum Timing {
    Said(Box<When>, ZonedDateTime),
    Start(DateTime),
    Length(Option<i32>),
    /// The start was refused on this day.
    Refused(Date),
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub action: Action,
    pub target: Target,
    pub times: Vec<Timing>,
    pub asks_if_free: bool,
    pub reason: Option<String>,
    pub room: Option<String>,
    pub attendees: Option<i32>,
    pub note: Option<String>,
    pub contact: Contact,
    /// Words since the latest card that may matter, and that no detail holds.
    pub left_out: Option<String>,
    /// The error whose alternatives are on offer.
    pub clash: Option<Value>,
}

impl Draft {
    pub(super) fn gather(view: &TaskView<'_>) -> Self {
        let mut draft = Self::default();
        for item in &view.events {
            match item {
                TaskEvent::Heard(heard) => draft.hear(view, heard),
                TaskEvent::Did(Event::Proposed { tool, arguments }) => {
                    draft.adopt(view, tool, arguments)
                }
                TaskEvent::Did(Event::Refused { error, .. }) => draft.learn_from(view, error),
                TaskEvent::Did(Event::Wrote { .. }) => draft = Self::default(),
                TaskEvent::Did(event) => {
                    event.calls().for_each(|(_, result)| draft.learn_from(view, &result.content))
                }
            }
        }
        draft
    }

    pub(super) fn slot(&self, mut slot: Slot) -> Slot {
        for timing in &self.times {
            match timing {
                Timing::Said(when, at) => slot.apply(when, at),
                Timing::Start(start) => slot.set_start(*start),
                Timing::Length(minutes) => slot.minutes = *minutes,
                Timing::Refused(today) => slot.forget_start(*today),
            }
        }
        slot
    }

    /// Goes on from what the user was shown, which a language model may have written. The room is
    /// left out, since the desk may have chosen it for a time or a party that is about to change.
    pub(super) fn adopt(&mut self, view: &TaskView<'_>, tool: &str, arguments: &Value) {
        let given = |name: &str| arguments[name].as_str().map(str::to_owned);
        let count =
            |name: &str| arguments[name].as_i64().and_then(|count| i32::try_from(count).ok());
        self.action = match tool {
            "book_room" => Action::Create,
            "cancel_booking" => Action::Cancel,
            _ => Action::Update,
        };
        (self.target.id, self.left_out) = (given("booking_id"), None);
        self.times.extend(view.wall_clock(&arguments["time"]).map(Timing::Start));
        self.times.extend(count("duration_minutes").map(|minutes| Timing::Length(Some(minutes))));
        self.reason = given("reason").or(self.reason.take());
        self.note = given("note").or(self.note.take());
        self.attendees = count("attendees").or(self.attendees);
        self.contact.merge(Contact::from_arguments(arguments));
    }

    /// Drops what a tool refused, so that it is asked for again.
    fn learn_from(&mut self, view: &TaskView<'_>, error: &Value) {
        match field(error, "error") {
            "room_taken" => self.clash = Some(error.clone()),
            "time_in_past" | "time_does_not_exist" => {
                self.times.push(Timing::Refused(view.data.now.date()))
            }
            "bad_duration" => self.times.push(Timing::Length(None)),
            "room_too_small" if self.room.is_none() && self.action != Action::Update => {
                self.attendees = None
            }
            "room_too_small" | "unknown_room" => self.room = None,
            "invalid_arguments" | "email_not_given" => self.contact = Contact::default(),
            _ => {}
        }
    }

    fn hear(&mut self, view: &TaskView<'_>, heard: &Heard<'_>) {
        let text = &heard.text;
        match self.clash.take().as_ref().and_then(|error| clash::choice(view, error, text)) {
            Some(Alternative::Room(room)) => return self.room = Some(field(room, "id").to_owned()),
            Some(Alternative::Time(start)) => return self.times.push(Timing::Start(start)),
            None => self.choose_action(view, heard),
        }
        match self.action {
            Action::Create | Action::Find => self.read(view, heard, Reader::new(text)),
            Action::Update if !heard.answers(BOOKINGS.ask_which) => {
                let (before, mut reader) = (change_start(text), Reader::new(text));
                reader.take(0..before);
                self.read(view, heard, reader);
                self.target.hear(view, &BOOKINGS, heard, text.slice(0..before));
            }
            _ => self.target.hear(view, &BOOKINGS, heard, text.as_str()),
        }
    }
}
