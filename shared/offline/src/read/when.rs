//! Everything that one message says about a time, before it is joined to what is already known.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{ToSpan, ZonedDateTime};

use super::clock::{Clock, DAY, clock};
use super::date::{Day, day, monday};
use super::length::length;
use super::{Reader, number, zone};
use crate::text::{Cue, Kind};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct When {
    pub(super) day: Option<Day>,
    /// The Monday of a week that was named.
    pub(super) week: Option<Date>,
    /// A part of the day, by the hour at its middle.
    pub(super) part: Option<i16>,
    pub(super) start: Option<Clock>,
    pub(super) end: Option<Clock>,
    /// The zone that `start` was given in, if it is not left to be the user's.
    pub(super) zone: Option<TimeZone>,
    pub(super) minutes: Option<i32>,
    /// Minutes by which the start moves.
    pub(super) later: i32,
    /// Minutes by which the length grows.
    pub(super) longer: i32,
    /// It names a time that no clock shows.
    pub(super) impossible: bool,
}

/// What a number without a unit means, which depends on the question that it answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bare {
    Nothing,
    Hour,
    Length,
}

impl When {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn has_hour(&self) -> bool {
        self.start.is_some()
    }

    pub(crate) fn moves_start(&self) -> bool {
        !Self { end: None, minutes: None, longer: 0, ..self.clone() }.is_empty()
    }

    fn set_instant(&mut self, instant: &ZonedDateTime) {
        let time = instant.time();
        self.day = Some(Day::On(instant.date()));
        self.start = Some(Clock::exactly(i32::from(time.hour()) * 60 + i32::from(time.minute())));
    }
}

impl Reader<'_> {
    /// `now` is when the message was written, in the user's zone.
    pub(crate) fn when(&mut self, now: &ZonedDateTime, bare: Bare) -> When {
        let (mut when, mut i, mut asks_for_now) = (When::default(), 0, None);
        while i < self.text.len() {
            if !self.is_free(i) {
                i += 1;
            } else if let Some(idiom) = self.text.at(i, Cue::Idiom) {
                i = idiom.end;
            } else if let Some(mut end) =
                self.ruled_out(i, now).or_else(|| self.piece(i, now, bare, &mut when))
            {
                if when.start.is_some()
                    && let Some((zone, after)) = zone::of_time(self.text, end)
                {
                    (when.zone, end) = (Some(zone), after);
                }
                self.take(i..end);
                i = end.max(i + 1);
            } else {
                asks_for_now = asks_for_now.or(self.text.at(i, Cue::Now));
                i += 1;
            }
        }
        // "Now" is often only a figure of speech, so any other time wins. A start must be in the
        // future when it is confirmed, hence the next five-minute mark but one.
        if let Some(hit) =
            asks_for_now.filter(|hit| !when.moves_start() && (hit.start > 0 || bare == Bare::Hour))
            && let Ok(soon) = now.checked_add((10 - i32::from(now.time().minute()) % 5).minutes())
        {
            when.set_instant(&soon);
            self.take(hit.start..hit.end);
        }
        when
    }

    /// Passes over the "not 3pm" of "4pm, not 3pm".
    fn ruled_out(&self, i: usize, now: &ZonedDateTime) -> Option<usize> {
        let not = self.text.at(i, Cue::Not)?;
        let start = self.text.skip(not.end, &[Cue::Dangling]);
        self.piece(start, now, Bare::Hour, &mut When::default())
    }

    fn piece(&self, i: usize, now: &ZonedDateTime, bare: Bare, when: &mut When) -> Option<usize> {
        self.calendar(i, now, when)
            .or_else(|| self.span(i, now, bare, when))
            .or_else(|| self.times(i, bare, when))
            .or_else(|| self.part(i, now, when))
    }

    fn calendar(&self, i: usize, now: &ZonedDateTime, when: &mut When) -> Option<usize> {
        let text = self.text;
        if let Some(week) = text.at(i, Cue::Week) {
            when.week = monday(now.date(), week.value);
            return Some(week.end);
        }
        let this = usize::from(text.word(i) == "this" && text.at(i + 1, Cue::Weekday).is_some());
        let next = text.at(i, Cue::Next);
        let (found, end) = day(text, next.map_or(i + this, |hit| hit.end), now)?;
        if next.is_some() {
            when.week = monday(now.date(), 1);
        }
        when.part = text.at(i, Cue::Part).map(|part| part.value).or(when.part);
        // In "Thursday 24/12" the date decides.
        if !matches!((when.day, found), (Some(Day::On(_)), Day::Coming(..))) {
            when.day = Some(found);
        }
        Some(end)
    }

    /// A length, which may also be a distance from now or a change to a booking.
    fn span(&self, i: usize, now: &ZonedDateTime, bare: Bare, when: &mut When) -> Option<usize> {
        let text = self.text;
        let lead = text.any_at(i, &[Cue::In, Cue::For]);
        let start = text.skip(lead.map_or(i, |hit| hit.end), &[Cue::At]);
        if lead.is_none() && start > i {
            return None;
        }
        let (minutes, end) = length(text, start, true).or_else(|| {
            let (count, end) = number(text, start).filter(|_| bare == Bare::Length)?;
            let is_time = clock(text, start).is_some_and(|(_, after)| after > end);
            (!is_time).then_some((if count <= 8 { count * 60 } else { count }, end))
        })?;
        let from_now = text.at(end, Cue::FromNow);
        let is_target = text.before(i, &[Cue::To]).is_some();
        let change =
            [Cue::Earlier, Cue::Shorter, Cue::Longer, Cue::Later].into_iter().find(|cue| {
                !is_target
                    && (i.saturating_sub(6)..=end).any(|near| text.at(near, *cue).is_some())
                    && lead.is_none_or(|lead| lead.cue == Cue::For && *cue == Cue::Longer)
            });
        let is_plain_length = length(text, start, false).is_some();
        let is_expected = lead.is_some()
            || from_now.is_some()
            || bare == Bare::Length
            || when.start.is_some() && !is_target && text.before(i, &[Cue::At]).is_none();
        let names_part = text.any_at(end, &[Cue::Part, Cue::Meridiem]).is_some();
        if !is_plain_length && (!is_expected || names_part) {
            return None;
        }
        match change {
            Some(Cue::Earlier) => when.later = -minutes,
            Some(Cue::Later) => when.later = minutes,
            Some(Cue::Shorter) => when.longer = -minutes,
            Some(_) => when.longer = minutes,
            None if from_now.is_none() && lead.is_none_or(|lead| lead.cue == Cue::For) => {
                when.minutes = Some(minutes);
            }
            None if minutes >= DAY && minutes % DAY == 0 => {
                when.day = Some(Day::On(now.date().checked_add((minutes / DAY).days()).ok()?));
            }
            None => when.set_instant(&now.checked_add(minutes.minutes()).ok()?),
        }
        Some(from_now.map_or(end, |hit| hit.end))
    }

    /// A time of day, a range of two, or an end alone.
    fn times(&self, i: usize, bare: Bare, when: &mut When) -> Option<usize> {
        let text = self.text;
        let lead = text.any_at(i, &[Cue::At, Cue::Until]);
        let start = lead.map_or(i, |hit| hit.end);
        let free_clock = |i: usize| {
            let is_counted = |end: usize| {
                text.at(end, Cue::People).is_some() || length(text, i, false).is_some()
            };
            let is_in_word = text.is_glued(i)
                && text.is(i.wrapping_sub(1), Kind::Word)
                && text.word(i - 1) != "t";
            clock(text, i).filter(|(clock, end)| {
                self.is_free(i)
                    && !is_in_word
                    && (clock.is_none_or(|clock| clock.marked) || !is_counted(*end))
            })
        };
        let (first, end) = free_clock(start)?;
        let Some(first) = first else {
            when.impossible = true;
            return Some(end);
        };
        let link = text.at(end, Cue::To).map(|hit| hit.end);
        let link =
            link.or((text.word(i) == "between" && text.word(end) == "and").then_some(end + 1));
        let second = link.and_then(free_clock).and_then(|(clock, end)| Some((clock?, end)));
        let follows_day =
            i > 0 && !self.is_free(i - 1) && (when.day.is_some() || when.part.is_some());
        let is_time = first.marked
            || lead.is_some()
            || second
                .is_some_and(|(clock, _)| clock.marked || text.before(i, &[Cue::Party]).is_none())
            || when.start.is_none()
                && (bare == Bare::Hour || follows_day)
                && text.before(i, &[Cue::Party]).is_none()
                && (text.is(i, Kind::Number) || text.len() <= 3);
        if !is_time {
            return None;
        }
        if let Some((second, end)) = second {
            (when.start, when.end) = (Some(first.leading_to(second)), Some(second));
            return Some(end);
        }
        let is_end = lead.is_some_and(|lead| lead.cue == Cue::Until)
            || when.start.is_some() && text.before(i, &[Cue::To]).is_some();
        *(if is_end { &mut when.end } else { &mut when.start }) = Some(first);
        Some(end)
    }

    fn part(&self, i: usize, now: &ZonedDateTime, when: &mut When) -> Option<usize> {
        let part = self.text.at(i, Cue::Part)?;
        let beside_day = day(self.text, part.end, now).is_some()
            || when.day.is_some() && self.text.word(i) != "toi" && !self.is_free(i.wrapping_sub(1));
        if self.text.at(i, Cue::Homograph).is_some() && !beside_day {
            return None;
        }
        when.part = Some(part.value);
        Some(part.end)
    }
}
