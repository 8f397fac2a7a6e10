//! Lengths of time: "90 minutes", "1.5 hours", "half an hour", "2 tiếng rưỡi", "1h30".

use super::{digits, joined, number};
use crate::text::{Cue, Text};

/// A length in minutes, and where it ends. "2h" and "2 giờ" are also times of day, so they count
/// only when `expected`.
pub(super) fn length(text: &Text, i: usize, expected: bool) -> Option<(i32, usize)> {
    if let Some(hit) = text.at(i, Cue::Length) {
        return Some((hit.value.into(), hit.end));
    }
    let (whole, mut end) = number(text, i)?;
    let mut hundredths = whole * 100;
    if let Some(fraction) = joined(text, end, &[".", ","]).filter(|fraction| *fraction < 100) {
        hundredths += if text.word(end + 1).len() == 1 { fraction * 10 } else { fraction };
        end += 2;
    } else if let Some(half) = text.at(end, Cue::AndAHalf) {
        (hundredths, end) = (hundredths + 50, half.end);
    }
    end += usize::from(matches!(text.word(end), "-" | "more" | "extra"));

    let (unit, mut end) = match (text.at(end, Cue::Unit), text.at(end, Cue::HourMark)) {
        (Some(unit), _) => (i32::from(unit.value), unit.end),
        (None, Some(mark)) if expected && whole <= 8 && text.word(end) != "oclock" => {
            (60, mark.end)
        }
        _ => return None,
    };
    // In "thứ 5 tuần sau" and "lúc 3 ngày mai" the unit belongs to what follows.
    if unit > 60
        && (text.any_at(end - 1, &[Cue::Week, Cue::Day]).is_some() || digits(text, end).is_some())
    {
        return None;
    }
    let mut minutes = i32::try_from(i64::from(hundredths) * i64::from(unit) / 100).ok()?;
    if unit == 60 {
        let next = end + usize::from(text.word(end) == "and");
        let more = number(text, next).filter(|(more, _)| *more < 60);
        if let Some(half) = text.at(end, Cue::AndAHalf) {
            (minutes, end) = (minutes + 30, half.end);
        } else if let Some((more, after)) = more {
            match text.at(after, Cue::Unit).filter(|unit| unit.value == 1) {
                Some(unit) => (minutes, end) = (minutes + more, unit.end),
                None if text.is_glued(next) => (minutes, end) = (minutes + more, after),
                None => {}
            }
        }
    }
    Some((minutes, end))
}
