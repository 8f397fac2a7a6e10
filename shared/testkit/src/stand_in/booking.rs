//! The stand-in as the booking agent: gathers a booking's details over several messages.

use jiff::civil::Date;
use serde_json::{Value, json};

use super::records::without_nulls;
use super::{email, find, pattern, says};
use crate::reply::Reply;
use crate::request::Request;

const ASK_REASON: &str = "What is the meeting for?";
const DATE: &str = r"(\d{4}-\d\d-\d\d)";
const HOUR: &str = r"(?:\b|T)(\d{1,2})(?::(\d\d)\s*(am|pm)?|\s*(am|pm))";
/// What follows "for" without being the reason.
const NOT_A_REASON: &str = r"^(\d|an hour|tomorrow|today)";

pub(super) fn book(request: &Request, task: &[(&str, &str)]) -> Reply {
    let mut input = details(request, task);
    if task.last().is_some_and(|(_, line)| says(line, r"\b(free|available)\b")) {
        input = json!({"time": input["time"], "attendees": input["attendees"]});
        return Reply::call("find_rooms", without_nulls(input));
    }
    match (&input["time"], &input["reason"]) {
        (Value::Null, _) => Reply::text("When is the meeting?"),
        (_, Value::Null) => Reply::text(ASK_REASON),
        _ => Reply::call("book_room", without_nulls(input)),
    }
}

/// Null for each detail that has not been given.
pub(super) fn details(request: &Request, task: &[(&str, &str)]) -> Value {
    let said = task.iter().map(|(_, line)| *line).collect::<Vec<_>>().join("\n");
    let number = |source| find(&said, source)?.parse::<u32>().ok();
    let minutes = number(r"(\d+) min").or(number(r"(\d+) hours?").map(|hours| hours * 60));
    let room = find(&said, r"\b(?:book|in|to|reserve|room|the) (?:the )?(?-i:([A-Z][a-z]+))\b");
    json!({
        "time": time(request, &said),
        "reason": task.iter().rev().find_map(|(asked, line)| reason(asked, line)),
        "attendees": number(r"(\d+) (?:people|attendees)"),
        "duration_minutes": minutes,
        "room": room,
        "email": email(&said),
    })
}

fn reason<'t>(asked: &str, line: &'t str) -> Option<&'t str> {
    let lead_in = pattern(r"(?:^| )for |reason: ");
    let phrase = lead_in.split(line).skip(1).find(|phrase| !says(phrase, NOT_A_REASON));
    let phrase = phrase.or(asked.ends_with(ASK_REASON).then_some(line))?;
    find(phrase, r"^(.+?)(?:[,.]| tomorrow| today| at \d| on \d|$)")
}

fn time(request: &Request, said: &str) -> Option<String> {
    let today: Date = find(&request.system(), DATE)?.parse().ok()?;
    let date = match find(said, &format!("(today|tomorrow|{DATE})")) {
        Some(day) if day.eq_ignore_ascii_case("today") => today,
        day => day.and_then(|day| day.parse().ok()).or(today.tomorrow().ok())?,
    };
    let found = pattern(HOUR).captures_iter(said).last()?;
    let hour: u32 = found[1].parse().ok()?;
    let hour = match found.get(3).or(found.get(4)) {
        Some(half) if half.as_str().eq_ignore_ascii_case("pm") => hour % 12 + 12,
        Some(_) => hour % 12,
        None => hour,
    };
    Some(format!("{date}T{hour:02}:{}", found.get(2).map_or("00", |minute| minute.as_str())))
}
