//! Finds a room: by its name, or one that fits and is free.

use jiff::SignedDuration;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::arguments::invalid;
use super::times::{DEFAULT_MINUTES, Period, read_time, require_future, write_time};
use super::{Read, Result, ToolContext, ToolError};
use crate::bookings::{Slot, slots};
use crate::config::Room;
use crate::ids::BookingId;
use crate::language::{fold, words};

/// After a clash, later starts are tried at this step, this many times, for a few to offer.
const OFFER_STEP: SignedDuration = SignedDuration::from_mins(30);
const OFFER_STEPS: i32 = 48;
const OFFERS: usize = 3;

/// By id or name, in any case, with or without diacritics and the word "room".
pub(super) fn find_room(context: &ToolContext<'_>, typed: &str) -> Result<Room> {
    let bare = |text: &str| {
        words(&fold(text))
            .filter(|word| !matches!(*word, "the" | "room" | "phong"))
            .collect::<String>()
    };
    let rooms = &context.config().rooms;
    let exact = rooms.iter().find(|room| room.id == typed || room.name == typed);
    let found = exact.or_else(|| {
        rooms.iter().find(|room| bare(&room.id) == bare(typed) || bare(&room.name) == bare(typed))
    });
    let unknown = || context.phrases().unknown_room.fill(&[("rooms", &all_rooms(context))]);
    found.cloned().ok_or_else(|| ToolError::new("unknown_room", unknown()))
}

/// Who wants a room, and when.
pub(super) struct Wanted<'a> {
    pub(super) period: Period,
    pub(super) room: Option<Room>,
    pub(super) attendees: Option<u32>,
    /// A booking that is being moved does not clash with itself.
    pub(super) moving: Option<&'a BookingId>,
}

impl Wanted<'_> {
    /// The room that was named or else the smallest that fits, if it is free. Otherwise, what is.
    pub(super) async fn choose(&self, context: &mut ToolContext<'_>) -> Result<Room> {
        let phrases = context.phrases();
        let fitting = self.fitting(context)?;
        let acceptable = |room: &Room| self.room.as_ref().is_none_or(|named| named == room);
        let candidates: Vec<Room> =
            fitting.iter().filter(|room| acceptable(room)).cloned().collect();
        if let Some(room) = self.free(context, &candidates, self.period).await?.into_iter().next() {
            return Ok(room);
        }
        let other_rooms = self.free(context, &fitting, self.period).await?;
        let mut other_times = Vec::new();
        for step in 1..=OFFER_STEPS {
            let later = Period {
                start: self.period.start + OFFER_STEP * step,
                end: self.period.end + OFFER_STEP * step,
            };
            if other_times.len() < OFFERS
                && !self.free(context, &candidates, later).await?.is_empty()
            {
                other_times.push(later.start);
            }
        }
        let time = self.period.describe(context);
        let taken = |room: &Room| phrases.room_taken.fill(&[("room", &room.name), ("time", &time)]);
        let mut sentences: Vec<String> = self.room.iter().map(taken).collect();
        sentences.push(availability(context, &other_rooms, self.period));
        if !other_times.is_empty() {
            let zone = context.zone().time_zone();
            let times = other_times.iter().map(|at| at.to_zoned_datetime(zone.clone()));
            let times: Vec<String> = times.map(|at| phrases.moment(&at)).collect();
            sentences.push(phrases.other_times.fill(&[("times", &times.join("; "))]));
        }
        let other_times: Vec<String> =
            other_times.into_iter().map(|at| write_time(context, at)).collect();
        Err(ToolError::Refused(
            json!({ "error": "room_taken", "message": sentences.join(" "), "other_rooms": other_rooms, "other_times": other_times }),
        ))
    }

    /// Smallest first.
    fn fitting(&self, context: &ToolContext<'_>) -> Result<Vec<Room>> {
        if self.attendees == Some(0) {
            return Err(invalid(context, "attendees: expected 1 or more"));
        }
        let mut rooms = context.config().rooms.clone();
        if rooms.is_empty() {
            return Err(ToolError::new("unknown_room", context.phrases().no_rooms.text()));
        }
        rooms.retain(|room| room.capacity >= self.attendees.unwrap_or(1));
        rooms.sort_by_key(|room| room.capacity);
        if self.room.as_ref().map_or(rooms.is_empty(), |named| !rooms.contains(named)) {
            let phrases = context.phrases();
            let room = self.room.as_ref().map_or(phrases.any_room.text(), |room| &room.name);
            let told =
                phrases.room_too_small.fill(&[("room", &room), ("rooms", &all_rooms(context))]);
            return Err(ToolError::new("room_too_small", told));
        }
        Ok(rooms)
    }

    async fn free(
        &self,
        context: &mut ToolContext<'_>,
        rooms: &[Room],
        period: Period,
    ) -> Result<Vec<Room>> {
        let ids: Vec<&str> = rooms.iter().map(|room| room.id.as_str()).collect();
        let taken = slots(context.tx, &ids, period.start, period.end).await?;
        let is_free = |slots: &[Slot]| slots.iter().all(|slot| Some(&slot.booking) == self.moving);
        let free = rooms.iter().zip(taken).filter(|(_, slots)| is_free(slots));
        Ok(free.map(|(room, _)| room.clone()).collect())
    }
}

fn names(context: &ToolContext<'_>, rooms: &[Room]) -> String {
    let name = |room: &Room| {
        context.phrases().room_summary.fill(&[("name", &room.name), ("capacity", &room.capacity)])
    };
    rooms.iter().map(name).collect::<Vec<_>>().join(", ")
}

fn all_rooms(context: &ToolContext<'_>) -> String {
    match &context.config().rooms[..] {
        [] => context.phrases().no_rooms.text().into(),
        rooms => context.phrases().rooms.fill(&[("rooms", &names(context, rooms))]),
    }
}

fn availability(context: &ToolContext<'_>, free: &[Room], period: Period) -> String {
    let phrases = context.phrases();
    let phrase = if free.is_empty() { &phrases.rooms_none_free } else { &phrases.rooms_free };
    phrase.fill(&[("time", &period.describe(context)), ("rooms", &names(context, free))])
}

/// List the meeting rooms that fit and, given a time, which of them are free. It books nothing.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct FindRooms {
    /// The start, as YYYY-MM-DDTHH:MM in the employee's time zone.
    time: Option<String>,
    /// 60 if not given.
    duration_minutes: Option<u32>,
    attendees: Option<u32>,
}

impl Read for FindRooms {
    const NAME: &'static str = "find_rooms";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        let start = self.time.as_ref().map(|text| read_time(context, text)).transpose()?;
        let minutes = self.duration_minutes.unwrap_or(DEFAULT_MINUTES);
        let period = Period::new(context, start.unwrap_or(context.tx.now()), minutes)?;
        let wanted = Wanted { period, room: None, attendees: self.attendees, moving: None };
        let fitting = wanted.fitting(context)?;
        if start.is_none() {
            return Ok(
                json!({ "summary": context.phrases().rooms.fill(&[("rooms", &names(context, &fitting))]), "rooms": fitting }),
            );
        }
        require_future(context, period.end)?;
        let free = wanted.free(context, &fitting, period).await?;
        let listed = |room: &Room| json!({ "id": room.id, "name": room.name, "capacity": room.capacity, "free": free.contains(room) });
        Ok(
            json!({ "rooms": fitting.iter().map(listed).collect::<Vec<_>>(), "summary": availability(context, &free, period) }),
        )
    }
}
