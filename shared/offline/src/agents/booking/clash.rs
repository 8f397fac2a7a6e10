//! When the room is taken: the alternatives that the tool found, and the user's choice among them.

use jiff::civil::DateTime;
use serde_json::Value;

use crate::agents::ask_after;
use crate::next_move::NextMove;
use crate::phrases::{Phrase, moment, numbered};
use crate::read::{answer, position};
use crate::task::{TaskView, field, items};
use crate::text::{Cue, Text};

pub(super) enum Alternative<'a> {
    Room(&'a Value),
    Time(DateTime),
}

fn alternatives<'a>(view: &TaskView<'_>, error: &'a Value) -> Vec<Alternative<'a>> {
    let rooms = items(error, "other_rooms").iter().take(3).map(Alternative::Room);
    let times = items(error, "other_times").iter().filter_map(|time| view.wall_clock(time));
    rooms.chain(times.take(3).map(Alternative::Time)).collect()
}

pub(super) fn offer(view: &TaskView<'_>, error: &Value) -> NextMove {
    let describe = |alternative: &Alternative<'_>| match alternative {
        Alternative::Room(room) => {
            view.fill(Phrase::OtherRoom, &[field(room, "name"), &room["capacity"].to_string()])
        }
        Alternative::Time(time) => moment(*time, view.language()),
    };
    match numbered(alternatives(view, error).iter().map(describe)) {
        none if none.is_empty() => ask_after(view, error, Phrase::AskWhen, &[]),
        list => {
            // The rest of the message lists the same alternatives, without numbers.
            let taken = field(error, "message").split_inclusive(". ").next().unwrap_or_default();
            NextMove::say(format!(
                "{} {}",
                taken.trim(),
                view.fill(Phrase::AskAlternative, &[&list])
            ))
        }
    }
}

/// A choice by its number, or the first for a plain yes. A room or a time by name is read as usual.
pub(super) fn choice<'a>(
    view: &TaskView<'_>,
    error: &'a Value,
    text: &Text,
) -> Option<Alternative<'a>> {
    let offered = alternatives(view, error);
    let agrees =
        (answer(text) == Some(true) || text.has(Cue::Skip)) && text.is_only(&[Cue::Yes, Cue::Skip]);
    let index = position(text, offered.len()).or(agrees.then_some(0))?;
    offered.into_iter().nth(index)
}
