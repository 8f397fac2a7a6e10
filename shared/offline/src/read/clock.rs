//! Times of day: "3pm", "15:30", "3h30", "9 giờ rưỡi", "quarter to four", "noon".

use super::{digits, joined, number};
use crate::text::{Cue, Kind, Text};

pub(super) const DAY: i32 = 24 * 60;
const NOON: i32 = DAY / 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clock {
    /// From midnight, as it was written.
    pub minutes: i32,
    /// It says which half of the day it is in.
    pub exact: bool,
    /// It is a time by its form, unlike a bare "3".
    pub marked: bool,
}

impl Clock {
    pub(super) fn exactly(minutes: i32) -> Self {
        Self { minutes, exact: true, marked: true }
    }

    /// Minutes from midnight: the reading nearest to the part of the day, or else in office hours.
    pub(super) fn resolve(self, part: Option<i16>) -> i32 {
        let early = self.minutes % NOON;
        match part {
            _ if self.exact => self.minutes,
            Some(23) if early < 6 * 60 => early,
            Some(8) => early,
            Some(12) if early >= 10 * 60 => early,
            Some(_) => early + NOON,
            None if early < 7 * 60 => early + NOON,
            None => early,
        }
    }

    /// The minutes from `start` to the first reading of this time after it.
    pub(super) fn minutes_after(self, start: i32) -> i32 {
        let cycle = if self.exact { DAY } else { NOON };
        (self.minutes - start - 1).rem_euclid(cycle) + 1
    }

    /// The start of a range takes its half of the day from the end: "2-3:30pm", "11-1pm".
    pub(super) fn leading_to(self, end: Self) -> Self {
        if self.exact || !end.exact {
            return self;
        }
        Self::exactly(
            (end.minutes - (end.minutes - self.minutes - 1).rem_euclid(NOON) - 1).rem_euclid(DAY),
        )
    }
}

/// `Some((None, _))` is a time by its form that no clock shows, such as "25:00".
pub(super) fn clock(text: &Text, i: usize) -> Option<(Option<Clock>, usize)> {
    if let Some(hit) = text.at(i, Cue::Hour) {
        return Some((Some(Clock::exactly(i32::from(hit.value) * 60)), hit.end));
    }
    let offset = text.at(i, Cue::Offset);
    let start = offset.map_or(i, |hit| hit.end);
    let (mut hour, mut end) = number(text, start)?;
    let mut minute = 0;
    let mut marked = offset.is_some();
    if hour >= 100 || text.is(start, Kind::Number) && text.word(start).len() == 4 {
        (hour, minute) = (hour / 100, hour % 100);
    } else if let Some(value) =
        joined(text, end, &[":", "."]).filter(|_| text.word(end + 1).len() == 2)
    {
        (minute, end, marked) = (value, end + 2, true);
        end += if joined(text, end, &[":"]).is_some() { 2 } else { 0 };
    } else if let Some((value @ 10..60, after)) = number(text, end)
        && hour <= 12
        && text.is(start, Kind::Word)
        && text.is(end, Kind::Word)
        && text.any_at(after, &[Cue::People, Cue::Unit]).is_none()
        && !text.is_vietnamese_without_diacritics()
        && text.tokens()[start..after].iter().all(|token| token.marks == 0)
    {
        // "Nine thirty".
        (minute, end, marked) = (value, after, true);
    }
    if let Some(mark) = text.at(end, Cue::HourMark) {
        (end, marked) = (mark.end, true);
        if let Some((value, after)) = minutes_past(text, end) {
            (minute, end) = (value, after);
        }
    }
    let mut shift = offset.map_or(0, |hit| i32::from(hit.value));
    if let Some(half) = text.at(end, Cue::HalfPast) {
        (minute, end, marked) = (30, half.end, true);
    } else if let Some((value, after)) =
        text.at(end, Cue::MinutesBefore).and_then(|hit| number(text, hit.end))
    {
        let unit = text.at(after, Cue::Unit).filter(|unit| unit.value == 1);
        (shift, end) = (-value.min(59), unit.map_or(after, |unit| unit.end));
    }

    let padded = text.word(start).starts_with('0');
    let mut clock = Clock { minutes: hour * 60 + minute, exact: hour > 12 || padded, marked };
    if let Some(meridiem) = text.at(end, Cue::Meridiem) {
        let half = if hour > 12 { NOON } else { i32::from(meridiem.value) * 60 };
        (clock, end) = (Clock::exactly(clock.minutes % NOON + half), meridiem.end);
    } else if let Some(part) =
        text.at(end, Cue::Part).filter(|_| text.at(end, Cue::Idiom).is_none())
    {
        // Without diacritics, "3h sang 4h" and "2h toi 4h" go from one time to another.
        let leads_on = text.at(end, Cue::Homograph).is_some()
            && text.is(end + 1, Kind::Number)
            && text.any_at(end + 2, &[Cue::HourMark]).is_some();
        if !leads_on {
            let at_midnight = part.value == 23 && clock.minutes / 60 == 12;
            clock = Clock::exactly(if at_midnight {
                clock.minutes + NOON
            } else {
                clock.resolve(Some(part.value))
            });
            // "This afternoon" also names the day, which is left for its own reader.
            end = if text.at(end, Cue::Day).is_some() { end } else { part.end };
        }
    }
    clock.minutes = (clock.minutes + shift).rem_euclid(2 * DAY);
    let valid = hour <= 24 && minute < 60 && clock.minutes < DAY + 60;
    (valid || clock.marked).then_some((valid.then_some(clock), end))
}

/// The "30" of "3h30" and "3 giờ 30 phút", but not the "10" of "3h 10 người" or "3h 24/12".
fn minutes_past(text: &Text, i: usize) -> Option<(i32, usize)> {
    let value = digits(text, i)?;
    let unit = text.at(i + 1, Cue::Unit);
    let end = unit.filter(|unit| unit.value == 1).map_or(i + 1, |unit| unit.end);
    let is_other = unit.is_some_and(|unit| unit.value == 60)
        || text.any_at(i + 1, &[Cue::People, Cue::MonthWord, Cue::HourMark]).is_some()
        || joined(text, i + 1, &["/"]).is_some();
    (text.is_glued(i) || !is_other && text.word(i).len() == 2).then_some((value, end))
}
