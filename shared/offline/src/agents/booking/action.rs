//! Whether a message books, changes, cancels or looks up a room, or corrects what is under way.

use super::BOOKINGS;
use super::draft::Draft;
use crate::agents::intent::{self, Action};
use crate::agents::target;
use crate::phrases::Phrase;
use crate::task::{Heard, TaskView};
use crate::text::{Cue, Kind, Text};

const VERBS: [(Cue, Action); 5] = [
    (Cue::Create, Action::Create),
    (Cue::Cancel, Action::Cancel),
    (Cue::Change, Action::Update),
    (Cue::Track, Action::Track),
    (Cue::List, Action::List),
];

impl Draft {
    pub(super) fn choose_action(&mut self, view: &TaskView<'_>, heard: &Heard<'_>) {
        let text = &heard.text;
        let verb = intent::first_verb(text, &VERBS).map(|(action, _)| action);
        let names_record = intent::names_record(text, Cue::Booking);
        let is_correction = !names_record
            && !matches!(verb, Some(Action::Cancel | Action::Track | Action::List))
            && !(text.has(Cue::Room)
                && (verb == Some(Action::Create)
                    || text.has_any(&[Cue::Want, Cue::Free, Cue::Vacant]))
                && !text.has(Cue::Instead));
        if !heard.is_request {
            let action = opening_action(text, verb);
            // "Change my booking to 4pm" means the one being made, once that has a time.
            let corrects = self.action == Action::Create
                && action == Action::Update
                && !self.times.is_empty()
                && text.first(Kind::Code).is_none();
            let is_occasion = heard.answers(Phrase::AskPurpose)
                && !matches!(verb, Some(Action::Cancel | Action::List));
            if names_record
                && (verb.is_some() || text.is_question())
                && action != self.action
                && !corrects
                && !is_occasion
            {
                *self = Self { action, ..Self::default() };
            } else if self.action == Action::Find && heard.answers(Phrase::AskToBook) {
                let asks_again = text.has_any(&[Cue::Vacant, Cue::Free, Cue::FollowUp])
                    && verb != Some(Action::Create);
                self.action = if asks_again { Action::Find } else { Action::Create };
            } else if self.action == Action::Create && action == Action::Find && text.is_question()
            {
                self.action = Action::Find;
            } else if self.action == Action::Cancel && verb == Some(Action::Update) {
                self.action = Action::Update;
            }
        } else if let Some((tool, arguments)) =
            target::declined(view).filter(|(tool, _)| is_correction && tool.contains("book"))
        {
            self.adopt(view, tool, arguments);
            if self.action == Action::Cancel {
                self.action = Action::Update;
            }
        } else {
            let follows_receipt = is_correction
                && verb != Some(Action::Create)
                && (text.has_any(&[Cue::Instead, Cue::Add, Cue::Note, Cue::People])
                    || text.opens_with(Cue::No))
                && target::last_mentioned(view, BOOKINGS.prefix).is_some();
            let action = if follows_receipt { Action::Update } else { opening_action(text, verb) };
            if action != self.action {
                *self = Self { action, ..Self::default() };
            }
            self.asks_if_free = action == Action::Find && text.has(Cue::Vacant);
        }
    }
}

fn opening_action(text: &Text, verb: Option<Action>) -> Action {
    let has_id = text.first(Kind::Code).is_some();
    let is_own = intent::names_record(text, Cue::Booking)
        || text.has(Cue::Booking) && !text.has(Cue::Room) && verb.is_some();
    let asks_about_own = is_own && text.opens_with(Cue::Asking) && !text.has(Cue::Want);
    match verb {
        Some(action @ (Action::Cancel | Action::Update)) => action,
        Some(Action::Create) if !(has_id || asks_about_own) => {
            let asks_first = text
                .find(Cue::Vacant)
                .zip(text.find(Cue::Create))
                .is_some_and(|(free, book)| free.start < book.start);
            if asks_first && text.is_question() { Action::Find } else { Action::Create }
        }
        _ if has_id && text.has_any(&[Cue::Add, Cue::Note]) => Action::Update,
        _ if is_own && text.has(Cue::Add) => Action::Update,
        _ if is_own && text.has(Cue::Several) && !has_id => Action::List,
        _ if is_own => Action::Track,
        _ if text.has_any(&[Cue::Free, Cue::Vacant]) || verb.is_some() && text.has(Cue::Room) => {
            Action::Find
        }
        Some(Action::Track) => Action::Track,
        Some(Action::List) => Action::List,
        _ => Action::Create,
    }
}

/// Where the change begins in "move my 3pm booking to 4pm". What comes before says which booking.
pub(super) fn change_start(text: &Text) -> usize {
    let Some((_, verb)) = intent::first_verb(text, &[(Cue::Change, Action::Update)]) else {
        return 0;
    };
    // In "extend it until 5" the word belongs to the time.
    let is_end = |start: usize| text.at(start, Cue::Until).is_some() && text.has(Cue::Longer);
    let to = text
        .all(Cue::To)
        .find(|to| to.start >= verb.end && text.is(to.start, Kind::Word) && !is_end(to.start));
    let labels = [Cue::Note, Cue::Party, Cue::ReasonField, Cue::NameField, Cue::PhoneField]
        .into_iter()
        .filter_map(|cue| text.find(cue));
    let label = labels.map(|hit| hit.start).filter(|start| text.word(*start) != "for").min();
    to.map_or(0, |to| to.end.min(label.unwrap_or(to.end)))
}
