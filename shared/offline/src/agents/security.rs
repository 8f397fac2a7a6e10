//! A lost device or a phished account, for which steps alone are not enough.

use serde_json::Value;

use crate::task::field;
use crate::text::{Cue, Hit, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Incident {
    LostDevice,
    Phished,
}

impl Incident {
    pub(super) fn told_in(text: &Text) -> Option<Self> {
        if text.has(Cue::Breach) || (text.has(Cue::Bite) && text.has(Cue::Lure)) {
            return Some(Self::Phished);
        }
        let between = [Cue::Own, Cue::Article, Cue::Filler];
        let follows = |first: Hit, cue| {
            let next = text.skip(first.end, &between);
            // "My work laptop", and "laptop công ty bị mất".
            (next..=next + 1).chain([text.skip(next + 2, &between)]).find_map(|i| text.at(i, cue))
        };
        // In "the laptop lost wifi" and "lost my laptop charger", something else is gone.
        let ends = |last: Hit| {
            text.any_at(last.end, &[Cue::Topic, Cue::Fault]).is_none()
                || text.at(last.end, Cue::Owner).is_some()
        };
        let is_lost = text.all(Cue::Loss).filter_map(|it| follows(it, Cue::Device)).any(ends)
            || text.all(Cue::Device).filter_map(|it| follows(it, Cue::Loss)).any(ends);
        is_lost.then_some(Self::LostDevice)
    }

    pub(super) fn is_subject_of(self, passage: &Value) -> bool {
        let text = Text::new(&format!("{}. {}", field(passage, "heading"), field(passage, "text")));
        match self {
            Self::LostDevice => Self::told_in(&text) == Some(self),
            Self::Phished => text.has_any(&[Cue::Lure, Cue::Breach]),
        }
    }
}
