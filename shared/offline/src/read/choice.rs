//! Answers to closed questions: yes or no, and which of several.

use frontdesk_core::language::plain_answer;

use super::number;
use crate::text::{Cue, Text};

/// Whether the message opens with a yes or with a no.
pub(crate) fn answer(text: &Text) -> Option<bool> {
    let is_yes = text.opens_with(Cue::Yes) || text.len() <= 2 && text.word(0) == "please";
    let opening = if text.opens_with(Cue::No) { Some(false) } else { is_yes.then_some(true) };
    plain_answer(text.as_str()).or(opening)
}

/// The index that "2", "option 2" or "the last one" picks in a numbered list, newest first.
pub(crate) fn position(text: &Text, count: usize) -> Option<usize> {
    let place = match text.find(Cue::Ordinal) {
        Some(hit) if hit.value < 0 => count,
        Some(hit) => usize::try_from(hit.value).ok()?.max(1),
        None => {
            let labels =
                ["option", "number", "no", "so", "chon", "take", "phuong", "an", "lay", "cai"];
            let mut said =
                text.content(0..text.len(), &[Cue::Yes, Cue::Cancel, Cue::Ticket, Cue::Booking]);
            said.retain(|i| !labels.contains(&text.word(*i)));
            match said[..] {
                [only]
                    if text.before(only, &[Cue::At]).is_none()
                        && text.at(only + 1, Cue::Meridiem).is_none() =>
                {
                    usize::try_from(number(text, only)?.0).ok()?
                }
                _ => return None,
            }
        }
    };
    (1..=count).contains(&place).then(|| place - 1)
}
