//! When the room is taken: the alternatives that the tool found, and the user's choice among them.

use jiff::civil::DateTime;
use serde_json::Value;

use crate::agents::ask_after;
use crate::phrases::{Phrase, moment, numbered};
use crate::read::{answer, position};
use crate::scene::{Scene, field, items};
use crate::step::Step;
use crate::text::{Cue, Text};

pub(super) enum Alternative<'a> {
    Room(&'a Value),
    Time(DateTime),
}

fn alternatives<'a>(scene: &Scene<'_>, error: &'a Value) -> Vec<Alternative<'a>> {
    let rooms = items(error, "other_rooms").iter().take(3).map(Alternative::Room);
    let times = items(error, "other_times").iter().filter_map(|time| scene.wall_clock(time));
    rooms.chain(times.take(3).map(Alternative::Time)).collect()
}

pub(super) fn offer(scene: &Scene<'_>, error: &Value) -> Step {
    let describe = |alternative: &Alternative<'_>| match alternative {
        Alternative::Room(room) => {
            scene.fill(Phrase::OtherRoom, &[field(room, "name"), &room["capacity"].to_string()])
        }
        Alternative::Time(time) => moment(*time, scene.language()),
    };
    match numbered(alternatives(scene, error).iter().map(describe)) {
        none if none.is_empty() => ask_after(scene, error, Phrase::AskWhen, &[]),
        list => {
            // The rest of the message lists the same alternatives, without numbers.
            let taken = field(error, "message").split_inclusive(". ").next().unwrap_or_default();
            Step::say(format!("{} {}", taken.trim(), scene.fill(Phrase::AskAlternative, &[&list])))
        }
    }
}

/// A choice by its number, or the first for a plain yes. A room or a time by name is read as usual.
pub(super) fn choice<'a>(
    scene: &Scene<'_>,
    error: &'a Value,
    text: &Text,
) -> Option<Alternative<'a>> {
    let offered = alternatives(scene, error);
    let agrees =
        (answer(text) == Some(true) || text.has(Cue::Skip)) && text.is_only(&[Cue::Yes, Cue::Skip]);
    let index = position(text, offered.len()).or(agrees.then_some(0))?;
    offered.into_iter().nth(index)
}
