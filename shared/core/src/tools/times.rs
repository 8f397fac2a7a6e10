//! A booking's times, as a model gives them and as the user's zone shows them.

use jiff::civil::DateTime;
use jiff::tz::AmbiguousOffset;
use jiff::{SignedDuration, Timestamp};

use super::arguments::invalid;
use super::{Result, ToolContext, ToolError};

pub(super) const DEFAULT_MINUTES: u32 = 60;
const MAX_MINUTES: u32 = 24 * 60;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Period {
    pub(super) start: Timestamp,
    pub(super) end: Timestamp,
}

impl Period {
    pub(super) fn new(context: &ToolContext<'_>, start: Timestamp, minutes: u32) -> Result<Self> {
        if !(1..=MAX_MINUTES).contains(&minutes) {
            return Err(ToolError::new("bad_duration", context.phrases().bad_duration.text()));
        }
        Ok(Self { start, end: start + SignedDuration::from_mins(minutes.into()) })
    }

    pub(super) fn minutes(self) -> u32 {
        self.end.duration_since(self.start).as_mins().try_into().unwrap_or(MAX_MINUTES)
    }

    pub(super) fn describe(self, context: &ToolContext<'_>) -> String {
        let zone = context.zone().time_zone();
        let [start, end] = [self.start, self.end].map(|at| at.to_zoned_datetime(zone.clone()));
        context.phrases().period(&start, &end)
    }
}

/// A time without an offset is in the user's zone. Of one that occurs twice, the first is meant.
pub(super) fn read_time(context: &ToolContext<'_>, text: &str) -> Result<Timestamp> {
    let malformed = || invalid(context, "time: expected a date and time such as 2030-01-31T15:00");
    let at = match text.parse::<Timestamp>() {
        Ok(at) => at,
        Err(_) => {
            let is_local = text.contains(':') && !text.contains('[');
            let local: DateTime = text.parse().ok().filter(|_| is_local).ok_or_else(malformed)?;
            let candidates = context.zone().time_zone().to_ambiguous_timestamp(local);
            if matches!(candidates.offset(), AmbiguousOffset::Gap { .. }) {
                let message =
                    context.phrases().time_does_not_exist.fill(&[("zone", &context.zone())]);
                return Err(ToolError::new("time_does_not_exist", message));
            }
            candidates.earlier().map_err(|_| malformed())?
        }
    };
    // Keeps all later arithmetic far from the ends of the calendar.
    const YEAR_9000: i64 = 221_845_392_000;
    let second = Some(at.as_second()).filter(|second| (0..YEAR_9000).contains(second));
    let second = second.ok_or_else(malformed)?;
    Timestamp::from_second(second - second % 60).map_err(|_| malformed())
}

pub(super) fn write_time(context: &ToolContext<'_>, at: Timestamp) -> String {
    at.display_with_offset(context.zone().time_zone().to_offset(at)).to_string()
}

pub(super) fn require_future(context: &ToolContext<'_>, at: Timestamp) -> Result<()> {
    let (now, phrases) = (context.now(), context.phrases());
    match at > now.timestamp() {
        true => Ok(()),
        false => Err(ToolError::new(
            "time_in_past",
            phrases.time_in_past.fill(&[("now", &phrases.moment(&now))]),
        )),
    }
}
