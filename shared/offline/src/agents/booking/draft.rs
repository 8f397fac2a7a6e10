//! What a booking task has gathered, worked out again from its entries.

use frontdesk_core::conversation::Event;
use jiff::ZonedDateTime;
use jiff::civil::{Date, DateTime};
use serde_json::Value;

use super::BOOKINGS;
use super::clash::{self, Alternative};
use crate::agents::intent::{self, Action};
use crate::agents::target::{self, Target};
use crate::phrases::Phrase;
use crate::read::{Bare, Contact, Reader, Slot, When, answer};
use crate::scene::{Beat, Heard, Scene, field};
use crate::text::{Cue, Kind, Text};

const VERBS: [(Cue, Action); 5] = [
    (Cue::Create, Action::Create),
    (Cue::Cancel, Action::Cancel),
    (Cue::Change, Action::Update),
    (Cue::Track, Action::Track),
    (Cue::List, Action::List),
];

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
    /// The error whose alternatives are on offer.
    clash: Option<Value>,
}

impl Draft {
    pub(super) fn gather(scene: &Scene<'_>) -> Self {
        let mut draft = Self::default();
        for beat in &scene.beats {
            match beat {
                Beat::Heard(heard) => draft.hear(scene, heard),
                Beat::Did(Event::Proposed { tool, arguments }) => {
                    draft.adopt(scene, tool, arguments)
                }
                Beat::Did(Event::Refused { error, .. }) => draft.learn_from(scene, error),
                Beat::Did(Event::Wrote { .. }) => draft = Self::default(),
                Beat::Did(event) => {
                    event.calls().for_each(|(_, result)| draft.learn_from(scene, &result.content))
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
    fn adopt(&mut self, scene: &Scene<'_>, tool: &str, arguments: &Value) {
        let given = |name: &str| arguments[name].as_str().map(str::to_owned);
        let count =
            |name: &str| arguments[name].as_i64().and_then(|count| i32::try_from(count).ok());
        self.action = match tool {
            "book_room" => Action::Create,
            "cancel_booking" => Action::Cancel,
            _ => Action::Update,
        };
        self.target.id = given("booking_id");
        self.times.extend(scene.wall_clock(&arguments["time"]).map(Timing::Start));
        self.times.extend(count("duration_minutes").map(|minutes| Timing::Length(Some(minutes))));
        self.reason = given("reason").or(self.reason.take());
        self.note = given("note").or(self.note.take());
        self.attendees = count("attendees").or(self.attendees);
        self.contact.merge(Contact::from_arguments(arguments));
    }

    /// Drops what a tool refused, so that it is asked for again.
    fn learn_from(&mut self, scene: &Scene<'_>, error: &Value) {
        match field(error, "error") {
            "room_taken" => self.clash = Some(error.clone()),
            "time_in_past" | "time_does_not_exist" => {
                self.times.push(Timing::Refused(scene.brief.now.date()))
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

    fn hear(&mut self, scene: &Scene<'_>, heard: &Heard<'_>) {
        let text = &heard.text;
        match self.clash.take().as_ref().and_then(|error| clash::choice(scene, error, text)) {
            Some(Alternative::Room(room)) => return self.room = Some(field(room, "id").to_owned()),
            Some(Alternative::Time(start)) => return self.times.push(Timing::Start(start)),
            None => self.choose_action(scene, heard),
        }
        match self.action {
            Action::Create | Action::Find => self.read(scene, heard, Reader::new(text)),
            Action::Update if !heard.answers(BOOKINGS.ask_which) => {
                // In "move my 3pm booking to 4pm", what comes before "to" says which booking.
                let verb = intent::first_verb(text, &VERBS[2..3]).map(|(_, verb)| verb);
                let split = verb.and_then(|verb| {
                    text.all(Cue::To)
                        .find(|to| to.start >= verb.end && text.is(to.start, Kind::Word))
                });
                let split = split.filter(|to| {
                    !matches!(text.word(to.start), "until" | "till" | "den" | "toi")
                        || !text.has(Cue::Longer)
                });
                let mut reader = Reader::new(text);
                let labelled = [Cue::Note, Cue::Party]
                    .into_iter()
                    .filter_map(|cue| text.find(cue))
                    .map(|hit| hit.start)
                    .min();
                let before = split.map_or(0, |to| {
                    to.end.min(labelled.filter(|i| text.word(*i) != "for").unwrap_or(to.end))
                });
                reader.take(0..before);
                self.read(scene, heard, reader);
                self.target.hear(scene, &BOOKINGS, heard, text.slice(0..before));
            }
            _ => self.target.hear(scene, &BOOKINGS, heard, text.as_str()),
        }
    }

    fn choose_action(&mut self, scene: &Scene<'_>, heard: &Heard<'_>) {
        let text = &heard.text;
        let verb = intent::first_verb(text, &VERBS).map(|(action, _)| action);
        let names_record = intent::names_record(text, Cue::Booking);
        let is_correction = !names_record
            && !matches!(verb, Some(Action::Cancel | Action::Track | Action::List))
            && !(text.has(Cue::Room)
                && (verb == Some(Action::Create)
                    || text.has_any(&[Cue::Want, Cue::Free, Cue::Vacant]))
                && !text.has(Cue::Instead));
        if !heard.is_request {
            let action = opening_action(text, verb);
            if names_record
                && verb.is_some()
                && action != self.action
                && !heard.answers(Phrase::AskPurpose)
            {
                *self = Self { action, ..Self::default() };
            } else if self.action == Action::Find && heard.answers(Phrase::AskToBook) {
                let asks_again =
                    text.has_any(&[Cue::Vacant, Cue::FollowUp]) && verb != Some(Action::Create);
                self.action = if asks_again { Action::Find } else { Action::Create };
            } else if self.action == Action::Cancel && verb == Some(Action::Update) {
                self.action = Action::Update;
            }
        } else if let Some((tool, arguments)) =
            target::declined(scene).filter(|(tool, _)| is_correction && tool.contains("book"))
        {
            self.adopt(scene, tool, arguments);
            if self.action == Action::Cancel {
                self.action = Action::Update;
            }
        } else {
            let follows_receipt = is_correction
                && text.has(Cue::Instead)
                && target::last_mentioned(scene, BOOKINGS.prefix).is_some();
            let action = if follows_receipt { Action::Update } else { opening_action(text, verb) };
            if action != self.action {
                *self = Self { action, ..Self::default() };
            }
            self.asks_if_free = action == Action::Find && text.has(Cue::Vacant);
        }
    }

    fn read(&mut self, scene: &Scene<'_>, heard: &Heard<'_>, mut reader: Reader<'_>) {
        let text = &heard.text;
        let asked = question(heard);
        self.contact.merge(reader.contact());
        self.note = reader.labelled(Cue::Note).or(self.note.take());
        let labelled_reason = reader.labelled(Cue::ReasonField);
        let counted = reader.counted_people();
        if text.has(Cue::AnyRoom) {
            self.room = None;
        }
        self.room = reader.room(&scene.config.rooms).or(self.room.take());
        let bare = match asked {
            Some(Phrase::AskWhen) => Bare::Hour,
            Some(Phrase::AskLength) => Bare::Length,
            _ => Bare::Nothing,
        };
        let when = reader.when(&heard.at, bare);
        let is_number = text.content(0..text.len(), &[Cue::No, Cue::Instead]).len() == 1;
        let is_count =
            asked == Some(Phrase::AskPeople) || is_number && asked != Some(Phrase::AskPurpose);
        self.attendees = counted.or_else(|| reader.bare_people(is_count)).or(self.attendees);
        let has_time = !when.is_empty();
        self.times.extend(has_time.then(|| Timing::Said(Box::new(when), heard.at.clone())));

        [Cue::Room, Cue::AnyRoom].into_iter().for_each(|cue| reader.take_all(cue));
        if self.action == Action::Update {
            self.reason = labelled_reason.or(self.reason.take());
            return;
        }
        let asked_purpose = asked == Some(Phrase::AskPurpose);
        if !asked_purpose {
            self.note = self.note.take().or(reader.equipment());
        }
        let told = labelled_reason.or_else(|| reader.purpose(asked_purpose));
        // "Move the meeting to 4" is no reason to replace "Budget review".
        let told = told.filter(|told| {
            self.reason.is_none() || !Text::new(told).is_only(&[Cue::Occasion]) || !has_time
        });
        let declines =
            asked_purpose && (answer(text).is_some() || text.has(Cue::Skip)) && !has_time;
        self.reason = told
            .or(self.reason.take())
            .or(declines.then(|| scene.phrase(Phrase::DefaultPurpose).to_owned()));
    }
}

/// What the message answers. The question may be a language model's, known only by its words.
fn question(heard: &Heard<'_>) -> Option<Phrase> {
    let about_time =
        [Phrase::AskWhen, Phrase::AskTime, Phrase::AskRealTime, Phrase::AskAlternative];
    if about_time.iter().any(|question| heard.answers(*question)) {
        return Some(Phrase::AskWhen);
    }
    let own = [
        Phrase::AskPurpose,
        Phrase::AskPeople,
        Phrase::AskLength,
        Phrase::AskDay,
        Phrase::AskRoom,
        Phrase::AskBookingChange,
    ];
    own.into_iter().find(|question| heard.answers(*question)).or_else(|| {
        let asked = Text::new(heard.after.lines().rfind(|line| line.contains('?'))?);
        let kinds = [Phrase::AskWhen, Phrase::AskLength, Phrase::AskPeople, Phrase::AskPurpose];
        kinds.get(usize::try_from(asked.find(Cue::AsksFor)?.value).ok()?).copied()
    })
}

fn opening_action(text: &Text, verb: Option<Action>) -> Action {
    let has_id = text.first(Kind::Code).is_some();
    let is_own = intent::names_record(text, Cue::Booking)
        || text.has(Cue::Booking) && !text.has(Cue::Room) && verb.is_some();
    let asks_about_own = is_own && text.opens_with(Cue::Asking) && !text.has(Cue::Want);
    match verb {
        Some(action @ (Action::Cancel | Action::Update)) => action,
        Some(Action::Create) if !(has_id || asks_about_own) => {
            let asks_first = text
                .find(Cue::Vacant)
                .zip(text.find(Cue::Create))
                .is_some_and(|(free, book)| free.start < book.start);
            if asks_first && text.is_question() { Action::Find } else { Action::Create }
        }
        _ if has_id && text.has_any(&[Cue::Add, Cue::Note]) => Action::Update,
        _ if is_own && text.has(Cue::Add) => Action::Update,
        _ if is_own && text.has(Cue::Several) && !has_id => Action::List,
        _ if is_own => Action::Track,
        _ if text.has_any(&[Cue::Free, Cue::Vacant]) || verb.is_some() && text.has(Cue::Room) => {
            Action::Find
        }
        Some(Action::Track) => Action::Track,
        Some(Action::List) => Action::List,
        _ => Action::Create,
    }
}
