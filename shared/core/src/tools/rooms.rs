//! Finds a room: by its name, or one that fits and is free.

use jiff::SignedDuration;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::arguments::invalid;
use super::times::{DEFAULT_MINUTES, Period, read_time, require_future, write_time};
use super::{Read, Scene, ToolError};
use crate::config::Room;
use crate::conversation::Dialog;
use crate::ids::BookingId;
use crate::language::{fold, words};
use crate::storage::Slot;

/// After a clash, later starts are tried at this step, this many times, for a few to offer.
const OFFER_STEP: SignedDuration = SignedDuration::from_mins(30);
const OFFER_STEPS: i32 = 48;
const OFFERS: usize = 3;

/// By id or name, in any case, with or without diacritics and the word "room".
pub(super) fn find_room(dialog: &Dialog, typed: &str) -> Result<Room, ToolError> {
    let bare = |text: &str| {
        words(&fold(text))
            .filter(|word| !matches!(*word, "the" | "room" | "phong"))
            .collect::<String>()
    };
    let rooms = &dialog.config().rooms;
    let exact = rooms.iter().find(|room| room.id == typed || room.name == typed);
    let found = exact.or_else(|| {
        rooms.iter().find(|room| bare(&room.id) == bare(typed) || bare(&room.name) == bare(typed))
    });
    let unknown = || dialog.phrases().unknown_room.fill(&[("rooms", &all_rooms(dialog))]);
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
    pub(super) async fn choose(&self, dialog: &mut Dialog) -> Result<Room, ToolError> {
        let phrases = dialog.phrases();
        let fitting = self.fitting(dialog)?;
        let acceptable = |room: &Room| self.room.as_ref().is_none_or(|named| named == room);
        let candidates: Vec<Room> =
            fitting.iter().filter(|room| acceptable(room)).cloned().collect();
        if let Some(room) = self.free(dialog, &candidates, self.period).await?.into_iter().next() {
            return Ok(room);
        }
        let other_rooms = self.free(dialog, &fitting, self.period).await?;
        let mut other_times = Vec::new();
        for step in 1..=OFFER_STEPS {
            let later = Period {
                start: self.period.start + OFFER_STEP * step,
                end: self.period.end + OFFER_STEP * step,
            };
            if other_times.len() < OFFERS
                && !self.free(dialog, &candidates, later).await?.is_empty()
            {
                other_times.push(later.start);
            }
        }
        let time = self.period.describe(dialog);
        let mut sentences: Vec<String> = self
            .room
            .iter()
            .map(|room| phrases.room_taken.fill(&[("room", &room.name), ("time", &time)]))
            .collect();
        sentences.push(availability(dialog, &other_rooms, self.period));
        if !other_times.is_empty() {
            let zone = dialog.zone().time_zone();
            let times: Vec<String> = other_times
                .iter()
                .map(|at| phrases.moment(&at.to_zoned_datetime(zone.clone())))
                .collect();
            sentences.push(phrases.other_times.fill(&[("times", &times.join("; "))]));
        }
        let other_times: Vec<String> =
            other_times.into_iter().map(|at| write_time(dialog, at)).collect();
        Err(ToolError::Refused(
            json!({ "error": "room_taken", "message": sentences.join(" "), "other_rooms": other_rooms, "other_times": other_times }),
        ))
    }

    /// Smallest first.
    fn fitting(&self, dialog: &Dialog) -> Result<Vec<Room>, ToolError> {
        if self.attendees == Some(0) {
            return Err(invalid(dialog, "attendees: expected 1 or more"));
        }
        let mut rooms = dialog.config().rooms.clone();
        if rooms.is_empty() {
            return Err(ToolError::new("unknown_room", dialog.phrases().no_rooms.text()));
        }
        rooms.retain(|room| room.capacity >= self.attendees.unwrap_or(1));
        rooms.sort_by_key(|room| room.capacity);
        if self.room.as_ref().map_or(rooms.is_empty(), |named| !rooms.contains(named)) {
            let phrases = dialog.phrases();
            let room = self.room.as_ref().map_or(phrases.any_room.text(), |room| &room.name);
            return Err(ToolError::new(
                "room_too_small",
                phrases.room_too_small.fill(&[("room", &room), ("rooms", &all_rooms(dialog))]),
            ));
        }
        Ok(rooms)
    }

    async fn free(
        &self,
        dialog: &mut Dialog,
        rooms: &[Room],
        period: Period,
    ) -> Result<Vec<Room>, ToolError> {
        let ids: Vec<&str> = rooms.iter().map(|room| room.id.as_str()).collect();
        let taken = dialog.ledger.slots(&ids, period.start, period.end).await?;
        let is_free = |slots: &[Slot]| slots.iter().all(|slot| Some(&slot.booking) == self.moving);
        Ok(rooms
            .iter()
            .zip(taken)
            .filter(|(_, slots)| is_free(slots))
            .map(|(room, _)| room.clone())
            .collect())
    }
}

fn names(dialog: &Dialog, rooms: &[Room]) -> String {
    let name = |room: &Room| {
        dialog.phrases().room_summary.fill(&[("name", &room.name), ("capacity", &room.capacity)])
    };
    rooms.iter().map(name).collect::<Vec<_>>().join(", ")
}

fn all_rooms(dialog: &Dialog) -> String {
    match &dialog.config().rooms[..] {
        [] => dialog.phrases().no_rooms.text().into(),
        rooms => dialog.phrases().rooms.fill(&[("rooms", &names(dialog, rooms))]),
    }
}

fn availability(dialog: &Dialog, free: &[Room], period: Period) -> String {
    let phrase = if free.is_empty() {
        &dialog.phrases().rooms_none_free
    } else {
        &dialog.phrases().rooms_free
    };
    phrase.fill(&[("time", &period.describe(dialog)), ("rooms", &names(dialog, free))])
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

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let dialog = &mut *scene.dialog;
        let start = self.time.as_ref().map(|text| read_time(dialog, text)).transpose()?;
        let period = Period::new(
            dialog,
            start.unwrap_or(dialog.now().timestamp()),
            self.duration_minutes.unwrap_or(DEFAULT_MINUTES),
        )?;
        let wanted = Wanted { period, room: None, attendees: self.attendees, moving: None };
        let fitting = wanted.fitting(dialog)?;
        if start.is_none() {
            return Ok(
                json!({ "summary": dialog.phrases().rooms.fill(&[("rooms", &names(dialog, &fitting))]), "rooms": fitting }),
            );
        }
        require_future(dialog, period.end)?;
        let free = wanted.free(dialog, &fitting, period).await?;
        let listed = |room: &Room| json!({ "id": room.id, "name": room.name, "capacity": room.capacity, "free": free.contains(room) });
        Ok(
            json!({ "rooms": fitting.iter().map(listed).collect::<Vec<_>>(), "summary": availability(dialog, &free, period) }),
        )
    }
}
