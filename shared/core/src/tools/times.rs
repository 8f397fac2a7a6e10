//! A booking's times, as a model gives them and as the user's zone shows them.

use jiff::civil::DateTime;
use jiff::tz::AmbiguousOffset;
use jiff::{SignedDuration, Timestamp};

use super::ToolError;
use super::arguments::invalid;
use crate::conversation::Dialog;

pub(super) const DEFAULT_MINUTES: u32 = 60;
const MAX_MINUTES: u32 = 24 * 60;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Period {
    pub(super) start: Timestamp,
    pub(super) end: Timestamp,
}

impl Period {
    pub(super) fn new(dialog: &Dialog, start: Timestamp, minutes: u32) -> Result<Self, ToolError> {
        if !(1..=MAX_MINUTES).contains(&minutes) {
            return Err(ToolError::new("bad_duration", dialog.phrases().bad_duration.text()));
        }
        Ok(Self { start, end: start + SignedDuration::from_mins(minutes.into()) })
    }

    pub(super) fn minutes(self) -> u32 {
        self.end.duration_since(self.start).as_mins().try_into().unwrap_or(MAX_MINUTES)
    }

    pub(super) fn describe(self, dialog: &Dialog) -> String {
        let zone = dialog.zone().time_zone();
        dialog
            .phrases()
            .period(&self.start.to_zoned_datetime(zone.clone()), &self.end.to_zoned_datetime(zone))
    }
}

/// A time without an offset is in the user's zone. Of one that occurs twice, the first is meant.
pub(super) fn read_time(dialog: &Dialog, text: &str) -> Result<Timestamp, ToolError> {
    let malformed = || invalid(dialog, "time: expected a date and time such as 2030-01-31T15:00");
    let at = match text.parse::<Timestamp>() {
        Ok(at) => at,
        Err(_) => {
            let local: DateTime = text
                .parse()
                .ok()
                .filter(|_| text.contains(':') && !text.contains('['))
                .ok_or_else(malformed)?;
            let candidates = dialog.zone().time_zone().to_ambiguous_timestamp(local);
            if matches!(candidates.offset(), AmbiguousOffset::Gap { .. }) {
                let message =
                    dialog.phrases().time_does_not_exist.fill(&[("zone", &dialog.zone())]);
                return Err(ToolError::new("time_does_not_exist", message));
            }
            candidates.earlier().map_err(|_| malformed())?
        }
    };
    // Keeps all later arithmetic far from the ends of the calendar.
    const YEAR_9000: i64 = 221_845_392_000;
    let second = Some(at.as_second())
        .filter(|second| (0..YEAR_9000).contains(second))
        .ok_or_else(malformed)?;
    Timestamp::from_second(second - second % 60).map_err(|_| malformed())
}

pub(super) fn write_time(dialog: &Dialog, at: Timestamp) -> String {
    at.display_with_offset(dialog.zone().time_zone().to_offset(at)).to_string()
}

pub(super) fn require_future(dialog: &Dialog, at: Timestamp) -> Result<(), ToolError> {
    let (now, phrases) = (dialog.now(), dialog.phrases());
    match at > now.timestamp() {
        true => Ok(()),
        false => Err(ToolError::new(
            "time_in_past",
            phrases.time_in_past.fill(&[("now", &phrases.moment(&now))]),
        )),
    }
}
