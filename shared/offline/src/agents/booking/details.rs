//! Takes a booking's details out of one message, in the light of the question that it answers.

use frontdesk_core::transcript::Event;

use super::draft::{Draft, Timing};
use crate::agents::intent::Action;
use crate::phrases::Phrase;
use crate::read::{Bare, Reader, answer};
use crate::task::{Heard, TaskView};
use crate::text::{Cue, Hit, Kind, Text};

impl Draft {
    pub(super) fn read(&mut self, view: &TaskView<'_>, heard: &Heard<'_>, mut reader: Reader<'_>) {
        let text = &heard.text;
        let asked = question(heard);
        self.contact.merge(reader.contact());
        self.note = reader.labelled(Cue::Note).or(self.note.take());
        let labelled_reason = reader.labelled(Cue::ReasonField);
        let counted = reader.counted_people();
        if text.has(Cue::AnyRoom) {
            self.room = None;
        }
        self.room =
            reader.room(&view.config.rooms).or_else(|| by_size(view, heard)).or(self.room.take());
        let is_number = text.content(0..text.len(), &[Cue::No, Cue::Instead]).len() == 1;
        // "No, 11 instead" corrects the time, if no other number was given.
        let corrects_time =
            is_number && self.attendees.is_none() && text.has_any(&[Cue::No, Cue::Instead]);
        let bare = match asked {
            None if corrects_time || moves_to_hour(text) => Bare::Hour,
            Some(Phrase::AskWhen) => Bare::Hour,
            Some(Phrase::AskLength) => Bare::Length,
            _ => Bare::Nothing,
        };
        let when = reader.when(&heard.at, bare);
        let is_count = asked == Some(Phrase::AskPeople)
            || is_number && asked != Some(Phrase::AskPurpose) && text.first(Kind::Number).is_some();
        self.attendees = counted.or_else(|| reader.bare_people(is_count)).or(self.attendees);
        let has_time = !when.is_empty();
        self.times.extend(has_time.then(|| Timing::Said(Box::new(when), heard.at.clone())));

        // A later "phòng" may belong to the purpose, as in "phỏng vấn" or "họp phòng kế toán".
        let asked_purpose = asked == Some(Phrase::AskPurpose);
        let is_request = !asked_purpose || text.has_any(&[Cue::Create, Cue::Change]);
        let noun = text
            .all(Cue::Room)
            .find(|noun| is_request && text.at(noun.start, Cue::Occasion).is_none());
        for hit in noun.into_iter().chain(text.all(Cue::AnyRoom)).chain(text.all(Cue::Size)) {
            reader.take(hit.start..hit.end);
        }
        if self.action == Action::Update {
            self.reason = labelled_reason.or(self.reason.take());
            return self.note_unread(&reader, heard);
        }
        if !asked_purpose {
            self.note = self.note.take().or(reader.equipment());
        }
        let told = labelled_reason.or_else(|| reader.purpose(asked_purpose));
        // "Move the meeting to 4" is no reason to replace "Budget review".
        let told = told.filter(|told| {
            self.reason.is_none() || !Text::new(told).is_only(&[Cue::Occasion]) || !has_time
        });
        let declines =
            asked_purpose && (answer(text).is_some() || text.has(Cue::Skip)) && !has_time;
        self.reason = told
            .or(self.reason.take())
            .or(declines.then(|| view.phrase(Phrase::DefaultPurpose).to_owned()));
        self.note_unread(&reader, heard);
    }

    /// In an answer to a card any word may matter. Elsewhere, those that would change when or who.
    fn note_unread(&mut self, reader: &Reader<'_>, heard: &Heard<'_>) {
        use Cue::*;
        let understood = [
            Yes, No, Instead, Change, Create, Add, Booking, Room, Occasion, Asking, To, At, For,
            Until, Detail, Longer, Shorter, Later, Earlier, People, Party, Vacant, Free, Another,
        ];
        let kept = [&self.reason, &self.note].map(|it| it.as_deref().unwrap_or("").to_lowercase());
        let matters = |words: &&str| {
            let text = Text::new(words);
            let is_detail =
                text.has_any(&[Repeat, Weekday, Month, Day]) || text.first(Kind::Number).is_some();
            (is_detail || heard.answers_card)
                && !kept.iter().any(|kept| kept.contains(&words.to_lowercase()))
        };
        let unread = reader.unread(&understood).into_iter().filter(matters).map(str::to_owned);
        let all: Vec<String> = self.left_out.take().into_iter().chain(unread).collect();
        self.left_out = (!all.is_empty()).then(|| all.join(", "));
    }
}

/// "Move it to 10", but not "extend it to 5" or "change the length to 2".
fn moves_to_hour(text: &Text) -> bool {
    let names_start = |detail: Hit| matches!(text.word(detail.start), "time" | "start" | "gio");
    text.has(Cue::Change)
        && text
            .all(Cue::To)
            .any(|to| text.is(to.start, Kind::Word) && text.is(to.end, Kind::Number))
        && text.all(Cue::Detail).all(names_start)
        && !text.has_any(&[Cue::Longer, Cue::Shorter, Cue::People])
}

/// "The biggest room", or "a bigger one" than was last shown.
fn by_size(view: &TaskView<'_>, heard: &Heard<'_>) -> Option<String> {
    let size = heard.text.find(Cue::Size)?.value;
    let mut rooms: Vec<_> = view.config.rooms.iter().collect();
    rooms.sort_by_key(|room| room.capacity);
    let shown = || {
        let id =
            view.recent().filter(|entry| entry.at < heard.at.timestamp()).find_map(|entry| {
                match &entry.event {
                    Event::Proposed { arguments, .. } | Event::Wrote { arguments, .. } => {
                        arguments["room"].as_str()
                    }
                    _ => None,
                }
            })?;
        rooms.iter().position(|room| room.id == id)
    };
    let index = match size {
        -2 => 0,
        2 => rooms.len().checked_sub(1)?,
        step => shown()?.checked_add_signed(step.into())?,
    };
    rooms.get(index).map(|room| room.id.clone())
}

/// What the message answers. The question may be a language model's, known only by its words.
fn question(heard: &Heard<'_>) -> Option<Phrase> {
    let about_time =
        [Phrase::AskWhen, Phrase::AskTime, Phrase::AskRealTime, Phrase::AskAlternative];
    if about_time.iter().any(|question| heard.answers(*question)) {
        return Some(Phrase::AskWhen);
    }
    let own = [
        Phrase::AskPurpose,
        Phrase::AskPeople,
        Phrase::AskLength,
        Phrase::AskDay,
        Phrase::AskRoom,
        Phrase::AskBookingChange,
    ];
    own.into_iter().find(|question| heard.answers(*question)).or_else(|| {
        let asked = Text::new(heard.after.lines().rfind(|line| line.contains('?'))?);
        let kinds = [Phrase::AskWhen, Phrase::AskLength, Phrase::AskPeople, Phrase::AskPurpose];
        kinds.get(usize::try_from(asked.find(Cue::AsksFor)?.value).ok()?).copied()
    })
}
