//! Days: "tomorrow", "thứ 5", "24/12", "Dec 24th", "ngày 24 tháng 12".

use jiff::civil::{Date, Weekday};
use jiff::{ToSpan, ZonedDateTime};

use super::{digits, joined, number};
use crate::text::{Cue, Hit, Kind, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Day {
    On(Date),
    /// The first such weekday from this date on, unless a week is named too.
    Coming(Weekday, Date),
    /// Such as 31 February.
    Impossible,
}

/// A date without a year that passed this recently is a slip, not a plan for next year.
const RECENT_DAYS: i32 = 60;

pub(super) fn day(text: &Text, i: usize, now: &ZonedDateTime) -> Option<(Day, usize)> {
    let today = now.date();
    if let Some(hit) = weekday(text, i) {
        let weekday = Weekday::from_monday_one_offset(i8::try_from(hit.value).ok()?).ok()?;
        // In "Friday 23 at 4" the number is the date, and it must be a Friday.
        let has_hour = |end: usize| text.at(end + usize::from(text.word(end) == ","), Cue::At);
        if let Some(day) = digits(text, hit.end).filter(|_| has_hour(hit.end + 1).is_some()) {
            let fits = |date: &Date| i32::from(date.day()) == day && date.weekday() == weekday;
            let date = today.series(1.day()).take(62).find(fits);
            return Some((date.map_or(Day::Impossible, Day::On), hit.end + 1));
        }
        return Some((Day::Coming(weekday, today), hit.end));
    }
    // Without diacritics "mốt" is also "một", which means "one".
    let is_one = |hit: &Hit| {
        hit.end == i + 1
            && text.at(i, Cue::Number).is_some()
            && text.before(i, &[Cue::Part]).is_none()
    };
    if let Some(hit) = text.at(i, Cue::Day).filter(|hit| !is_one(hit)) {
        return Some((Day::On(today.checked_add(i32::from(hit.value).days()).ok()?), hit.end));
    }
    let start = text.skip(i, &[Cue::DayWord]);
    let (written, end) = numeric(text, start, now).or_else(|| spelled(text, start, start > i))?;
    Some((written.resolve(today).map_or(Day::Impossible, Day::On), end))
}

/// The Monday of the week that lies `weeks` after the one of `today`.
pub(super) fn monday(today: Date, weeks: i16) -> Option<Date> {
    let days = 7 * i32::from(weeks) - i32::from(today.weekday().to_monday_zero_offset());
    today.checked_add(days.days()).ok()
}

/// Tells "thu 5", which is Thursday in Vietnamese, from "Thu 5pm".
fn weekday(text: &Text, i: usize) -> Option<Hit> {
    text.hits_at(i).filter(|hit| hit.cue == Cue::Weekday).find(|hit| {
        let starts_time = text.at(hit.end, Cue::Meridiem).is_some()
            || joined(text, hit.end, &[":", "-", "/"]).is_some()
            || text.at(hit.end, Cue::Month).is_some() && text.is_english();
        let is_ambiguous = text.word(i) == "thu" && text.tokens()[i].marks == 0;
        match text.is(hit.end - 1, Kind::Number) {
            true => !(is_ambiguous && (starts_time || text.is_english())),
            false if is_ambiguous && hit.end == i + 1 => {
                !text.is_vietnamese_without_diacritics() || text.is(hit.end, Kind::Number)
            }
            false => true,
        }
    })
}

struct Written {
    day: i32,
    month: Option<i32>,
    year: Option<i32>,
}

impl Written {
    fn resolve(&self, today: Date) -> Option<Date> {
        let day = i8::try_from(self.day).ok()?;
        let Some(month) = self.month else {
            let mut days = today.series(1.day()).take(62);
            return days.find(|date| date.day() == day);
        };
        let date = |year| Date::new(year, i8::try_from(month).ok()?, day).ok();
        if let Some(year) = self.year {
            return date(i16::try_from(if year < 100 { year + 2000 } else { year }).ok()?);
        }
        let earliest = today.checked_sub(RECENT_DAYS.days()).ok()?;
        (today.year() - 1..=today.year() + 1).filter_map(date).find(|date| *date >= earliest)
    }
}

fn numeric(text: &Text, i: usize, now: &ZonedDateTime) -> Option<(Written, usize)> {
    let first = digits(text, i)?;
    let sign = text.word(i + 1);
    let second = joined(text, i + 1, &["/", "-", "."])?;
    let third = joined(text, i + 3, &[sign]);
    if first > 999 {
        return Some((Written { day: third?, month: Some(second), year: Some(first) }, i + 5));
    }
    // "2-3" is a range and "9.30" a time, unless a year follows or "ngày" comes first.
    let introduced = text.before(i, &[Cue::DayWord]).is_some() && !text.is_english();
    let is_date = sign == "/" || introduced || third.is_some() && text.word(i + 4).len() == 4;
    if !is_date || third.is_none() && text.at(i, Cue::Length).is_some() {
        return None;
    }
    let zone = now.time_zone().iana_name().unwrap_or_default();
    let american = text.is_english() && (zone.starts_with("America/") || zone.starts_with("US/"));
    let month_first = first <= 12 && (second > 12 || american);
    let (day, month) = if month_first { (second, first) } else { (first, second) };
    let end = if third.is_some() { i + 5 } else { i + 3 };
    Some((Written { day, month: Some(month), year: third }, end))
}

fn spelled(text: &Text, i: usize, introduced: bool) -> Option<(Written, usize)> {
    let day_at = |i: usize| {
        if let Some(hit) = text.at(i, Cue::Dayth) {
            return Some((i32::from(hit.value), hit.end));
        }
        let day = digits(text, i).filter(|_| text.word(i).len() <= 2)?;
        let suffix = text.at(i + 1, Cue::Nth).filter(|_| text.is_glued(i + 1));
        let is_other = joined(text, i + 1, &[":"]).is_some()
            || text.any_at(i + 1, &[Cue::Meridiem, Cue::HourMark, Cue::People]).is_some();
        (!is_other).then_some((day, suffix.map_or(i + 1, |hit| hit.end)))
    };
    let month_at = |i: usize| match text.at(i, Cue::MonthWord) {
        Some(word) => number(text, word.end),
        None => text.at(i, Cue::Month).map(|hit| (i32::from(hit.value), hit.end)),
    };
    let in_words = |i: usize| {
        number(text, i)
            .filter(|(_, end)| text.is(i, Kind::Word) && text.at(*end, Cue::People).is_none())
    };
    let past = |i: usize, words: &[&str]| i + usize::from(words.contains(&text.word(i)));
    let (day, month, end) = if let Some((month, end)) = month_at(i) {
        let start = past(end, &["the", "."]);
        let (day, end) = day_at(start).or_else(|| in_words(start))?;
        (day, Some(month), end)
    } else {
        let before_month = |(_, end): &(i32, usize)| month_at(past(*end, &["of"])).is_some();
        let (day, end) = day_at(i).or_else(|| in_words(i).filter(before_month))?;
        // "The second" is more often one of several.
        let has_suffix = if text.is(i, Kind::Number) { end > i + 1 } else { introduced && day > 5 };
        match month_at(past(end, &["of", "-"])) {
            Some((month, end)) => (day, Some(month), end),
            // "The 2nd one" and "the 3rd floor" are not dates.
            None if has_suffix
                && !matches!(text.word(end), "one" | "floor" | "option" | "room") =>
            {
                (day, None, end)
            }
            None if introduced && text.word(i - 1) != "the" => (day, None, end),
            None => return None,
        }
    };
    let year_at = past(end, &[",", "nam", "-"]);
    let year = digits(text, year_at).filter(|year| (2000..2100).contains(year) && month.is_some());
    Some((Written { day, month, year }, if year.is_some() { year_at + 1 } else { end }))
}
