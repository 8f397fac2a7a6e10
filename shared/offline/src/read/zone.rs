//! Time zones: by IANA name or city, and the "UTC+7", "EST" or "Tokyo time" that follows a time.

use frontdesk_core::contact::Zone;
use jiff::tz::{Offset, TimeZone};

use super::{digits, joined};
use crate::text::Text;

const REGIONS: [&str; 7] = ["Asia", "Europe", "America", "Australia", "Africa", "Pacific", "US"];
/// "America/Argentina/Buenos_Aires" has the most.
const LONGEST_NAME_TOKENS: usize = 7;
const LONGEST_PLACE_WORDS: usize = 4;

/// People write "EST" all year, and mean the clock in New York. IST and CST each name several
/// zones, and are left out.
const ABBREVIATIONS: [(&[&str], &str); 8] = [
    (&["est", "edt"], "America/New_York"),
    (&["pst", "pdt"], "America/Los_Angeles"),
    (&["cet", "cest"], "Europe/Paris"),
    (&["bst"], "Europe/London"),
    (&["ict"], "Asia/Ho_Chi_Minh"),
    (&["sgt"], "Asia/Singapore"),
    (&["jst"], "Asia/Tokyo"),
    (&["aest", "aedt"], "Australia/Sydney"),
];

/// Places that the zone database does not list, folded and without spaces.
const PLACES: [(&[&str], &str); 4] = [
    (&["vietnam", "vn", "hanoi"], "Asia/Ho_Chi_Minh"),
    (&["nhat", "nhatban"], "Asia/Tokyo"),
    (&["uk"], "Europe/London"),
    (&["india"], "Asia/Kolkata"),
];

fn listed(table: &[(&[&str], &str)], word: &str) -> Option<Zone> {
    table.iter().find(|(words, _)| words.contains(&word))?.1.parse().ok()
}

/// The zone that exactly these tokens name.
fn place(text: &Text, start: usize, end: usize) -> Option<Zone> {
    let (typed, folded): (_, String) =
        (text.slice(start..end), (start..end).map(|i| text.word(i)).collect());
    let cities = REGIONS.iter().map(|region| format!("{region}/{typed}"));
    listed(&PLACES, &folded)
        .or_else(|| cities.chain([typed.to_owned()]).find_map(|name| name.parse().ok()))
}

/// The longest name of a zone or its city that starts at `start`, and where it ends.
pub(super) fn named(text: &Text, start: usize) -> Option<(Zone, usize)> {
    let ends = start + 1..=text.len().min(start + LONGEST_NAME_TOKENS);
    ends.rev().find_map(|end| Some((place(text, start, end)?, end)))
}

/// The zone of a time that ends at `i`, and where the zone ends. A city alone is no zone: it is
/// more often the name of a room or an office.
pub(super) fn of_time(text: &Text, i: usize) -> Option<(TimeZone, usize)> {
    let bracketed = text.word(i) == "(";
    let start = i + usize::from(bracketed || matches!(text.word(i), "in" | "theo"));
    let (zone, end) = fixed(text, start).or_else(|| {
        let (zone, end) = regional(text, start)?;
        Some((zone.time_zone(), end))
    })?;
    Some((zone, end + usize::from(bracketed && text.word(end) == ")")))
}

fn regional(text: &Text, i: usize) -> Option<(Zone, usize)> {
    if let Some(zone) = listed(&ABBREVIATIONS, text.word(i)) {
        return Some((zone, i + 1));
    }
    match (text.word(i), text.word(i + 1)) {
        ("gio", _) => named(text, i + 1),
        (_, "/") => named(text, i),
        _ => {
            let end = (i + 1..=i + LONGEST_PLACE_WORDS).find(|end| text.word(*end) == "time")?;
            Some((place(text, i, end)?, end + 1))
        }
    }
}

/// "UTC", "GMT-5", "UTC+05:30", and the "Z" or "+07:00" of a timestamp.
fn fixed(text: &Text, i: usize) -> Option<(TimeZone, usize)> {
    let (seconds, end) = match text.word(i) {
        "utc" | "gmt" => offset(text, i + 1).unwrap_or((0, i + 1)),
        "z" if text.is_glued(i) => (0, i + 1),
        "+" if text.is_glued(i) => offset(text, i)?,
        _ => return None,
    };
    Some((TimeZone::fixed(Offset::from_seconds(seconds).ok()?), end))
}

/// In seconds.
fn offset(text: &Text, i: usize) -> Option<(i32, usize)> {
    let sign = match text.word(i) {
        "+" => 1,
        "-" => -1,
        _ => return None,
    };
    let value = digits(text, i + 1).filter(|_| text.is_glued(i + 1))?;
    let (hours, minutes, end) = match joined(text, i + 2, &[":"]) {
        Some(minutes) => (value, minutes, i + 4),
        None if text.word(i + 1).len() == 4 => (value / 100, value % 100, i + 2),
        None => (value, 0, i + 2),
    };
    (hours <= 14 && minutes < 60).then_some((sign * (hours * 60 + minutes) * 60, end))
}
