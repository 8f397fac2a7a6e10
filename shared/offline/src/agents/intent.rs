//! What a message wants done with a ticket or a booking.

use std::ops::Range;

use crate::text::{Cue, Kind, Text};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Action {
    #[default]
    Create,
    Track,
    List,
    Update,
    Cancel,
    /// Write to staff on a ticket, open or closed.
    Reply,
    /// Look for a free room.
    Find,
}

/// The tokens of "open a new support ticket", as opposed to "my open tickets".
pub(super) fn asks_for_new_ticket(text: &Text) -> Option<Range<usize>> {
    text.all(Cue::Create).find_map(|verb| {
        let start = text.skip(verb.end, &[Cue::Qualifier, Cue::Polite, Cue::Urgent]);
        // "Support ticket" starts with a word that is also skipped.
        let noun = (verb.end..=start).rev().find_map(|i| text.at(i, Cue::Ticket))?;
        let is_adjective = text.before(verb.start, &[Cue::Own, Cue::Article]).is_some()
            && text.word(verb.start) == "open"
            || text.before(verb.start, &[Cue::Own]).is_some()
                && verb.end == noun.start
                && text.is_english()
            || matches!(text.word(verb.start.wrapping_sub(1)), "da" | "vua" | "dang");
        let is_plural = text.at(noun.start, Cue::Several).is_some();
        let is_refused = text.before(verb.start, &[Cue::Not]).is_some();
        let is_meant =
            !(is_adjective || is_plural || is_refused) && text.first(Kind::Code).is_none();
        is_meant.then(|| verb.start..text.skip(noun.end, &[Cue::Ticket, Cue::Team]))
    })
}

/// The first verb of the message. Of two that start together, the longer wins.
pub(super) fn first_verb(text: &Text, verbs: &[(Cue, Action)]) -> Option<(Action, Range<usize>)> {
    text.hits().find_map(|hit| {
        let (_, action) = verbs.iter().find(|(cue, _)| *cue == hit.cue)?;
        // In "don't cancel it, move it" the first verb is not meant.
        text.before(hit.start, &[Cue::Not]).is_none().then_some((*action, hit.start..hit.end))
    })
}

/// The message is about a record that exists: it has its id, or calls it "my ticket" or "the booking".
pub(super) fn names_record(text: &Text, noun: Cue) -> bool {
    text.first(Kind::Code).is_some() || text.has(noun) && text.has_any(&[Cue::Own, Cue::Several])
}
