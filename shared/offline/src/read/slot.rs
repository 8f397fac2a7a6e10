//! A start and a length, put together from what several messages said.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{ToSpan, ZonedDateTime};

use super::When;
use super::date::Day;

const DEFAULT_MINUTES: i32 = 60;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Slot {
    day: Option<Day>,
    week: Option<Date>,
    part: Option<i16>,
    /// In minutes from midnight.
    start: Option<i32>,
    /// The zone of the day and the start, if one was named.
    zone: Option<TimeZone>,
    impossible: bool,
    pub minutes: Option<i32>,
}

/// Why a slot has no start yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missing {
    Everything,
    Day,
    Time,
    /// The date or the time that was given does not exist.
    Impossible,
}

impl Slot {
    pub(crate) fn set_start(&mut self, start: DateTime) {
        let minutes = i32::from(start.hour()) * 60 + i32::from(start.minute());
        let day = Some(Day::On(start.date()));
        *self = Self { day, start: Some(minutes), minutes: self.minutes, ..Self::default() };
    }

    /// Drops the time of day, and the day too if it is over.
    pub(crate) fn forget_start(&mut self, today: Date) {
        self.start = None;
        if self.date().is_some_and(|date| date < today) {
            (self.day, self.week) = (None, None);
        }
    }

    /// What was said last wins, and the rest stays.
    pub(crate) fn apply(&mut self, when: &When, now: &ZonedDateTime) {
        if when.moves_start() {
            self.impossible = when.impossible || when.day == Some(Day::Impossible);
        }
        match (when.day, when.week) {
            (Some(Day::Impossible), _) => self.day = None,
            (Some(day @ Day::On(_)), _) => (self.day, self.week) = (Some(day), None),
            (Some(day), week) => (self.day, self.week) = (Some(day), week.or(self.week)),
            (None, Some(week)) => {
                self.day = self.date().map(|date| Day::Coming(date.weekday(), date));
                self.week = Some(week);
            }
            (None, None) => {}
        }
        if let Some(clock) = when.start {
            self.start = Some(clock.resolve(when.part.or(self.part.take())));
            self.zone.clone_from(&when.zone);
        } else if when.impossible {
            self.start = None;
        } else if let Some(part) = when.part {
            self.part = Some(part);
            self.start = self.start.filter(|start| is_in_part(*start, part));
        }
        let until = when.end.zip(self.start).map(|(end, start)| end.minutes_after(start));
        self.minutes = until.or(when.minutes).or(self.minutes);
        if when.longer != 0 {
            self.minutes =
                Some(self.minutes.unwrap_or(DEFAULT_MINUTES).saturating_add(when.longer));
        }
        if when.later != 0
            && let Ok(start) = self.start(now)
            && let Ok(moved) = start.checked_add(when.later.minutes())
        {
            self.set_start(moved);
        }
    }

    pub(crate) fn date(&self) -> Option<Date> {
        match self.day? {
            Day::On(date) => Some(date),
            Day::Coming(weekday, from) => {
                let from = self.week.unwrap_or(from);
                from.checked_add(i32::from(from.weekday().until(weekday)).days()).ok()
            }
            Day::Impossible => None,
        }
    }

    /// The start on the user's clock. Whether their zone has such a time is for the tool to say.
    pub(crate) fn start(&self, now: &ZonedDateTime) -> Result<DateTime, Missing> {
        let Some(zone) = &self.zone else { return self.start_as_said(now) };
        let said = self.start_as_said(&now.timestamp().to_zoned_datetime(zone.clone()))?;
        let instant = zone.to_timestamp(said).map_err(|_| Missing::Impossible)?;
        Ok(now.time_zone().to_datetime(instant))
    }

    fn start_as_said(&self, now: &ZonedDateTime) -> Result<DateTime, Missing> {
        let minutes = match (self.start, self.date()) {
            _ if self.impossible => return Err(Missing::Impossible),
            (Some(minutes), _) => minutes,
            (None, Some(_)) => return Err(Missing::Time),
            (None, None) if self.week.is_some() => return Err(Missing::Day),
            (None, None) => return Err(Missing::Everything),
        };
        let midnight = self.date().unwrap_or(now.date()).to_datetime(Time::midnight());
        let start = midnight.checked_add(minutes.minutes()).map_err(|_| Missing::Impossible)?;
        let has_passed = start <= now.datetime();
        match (self.day, self.week) {
            (None, week) if has_passed || week.is_some() => Err(Missing::Day),
            (Some(Day::Coming(..)), None) if has_passed => {
                start.checked_add(7.days()).map_err(|_| Missing::Impossible)
            }
            _ => Ok(start),
        }
    }

    /// Whether this describes a booking that starts then. `None` when it describes nothing.
    pub(crate) fn describes(&self, start: DateTime) -> Option<bool> {
        let minutes = i32::from(start.hour()) * 60 + i32::from(start.minute());
        let day = match self.day {
            Some(Day::Coming(weekday, _)) if self.week.is_none() => {
                Some(weekday == start.weekday())
            }
            _ => self.date().map(|date| date == start.date()),
        };
        let checks = [
            day,
            self.start.map(|own| own == minutes),
            self.part.map(|part| is_in_part(minutes, part)),
        ];
        checks.into_iter().flatten().reduce(|all, check| all && check)
    }
}

fn is_in_part(minutes: i32, part: i16) -> bool {
    let hours = match part {
        8 => 0..12,
        12 => 11..14,
        15 => 12..19,
        _ => 17..25,
    };
    hours.contains(&(minutes / 60))
}
