//! How many people come, and which room they ask for.

use frontdesk_core::config::Room;
use frontdesk_core::language::{fold, words};

use super::{Reader, number};
use crate::text::{Cue, Kind};

impl Reader<'_> {
    /// A number with its noun: "6 people", "4-6 người". Read this before the time.
    pub(crate) fn counted_people(&mut self) -> Option<i32> {
        let text = self.text;
        let (start, count, end) = (0..text.len()).filter(|i| self.is_free(*i)).find_map(|i| {
            let is_day =
                text.hits_at(i.wrapping_sub(1)).any(|hit| hit.cue == Cue::Weekday && hit.end > i);
            let is_minutes =
                text.is_glued(i) && i > 0 && text.word(i - 1) != "," && text.word(i - 1) != "(";
            let (mut count, mut end) = number(text, i).filter(|_| !is_day && !is_minutes)?;
            let link = text
                .at(end, Cue::To)
                .map(|to| to.end)
                .or((text.word(end) == "or").then_some(end + 1));
            if let Some(upper) = link.and_then(|i| number(text, i)) {
                (count, end) = upper;
            }
            let noun = text.at(end + usize::from(text.word(end) == "-"), Cue::People)?;
            Some((i, count, noun.end))
        })?;
        self.take(start..end);
        Some(count)
    }

    /// A number that the time left over: "for 6", or any if the question was how many.
    pub(crate) fn bare_people(&mut self, asked: bool) -> Option<i32> {
        let text = self.text;
        let (start, (count, end)) = (0..text.len()).filter(|i| self.is_free(*i)).find_map(|i| {
            let found = number(text, i).filter(|_| text.at(i, Cue::Occasion).is_none())?;
            // "For 2 interviews" counts something else.
            let counts_other = self.is_free(found.1)
                && !text.content(found.1..found.1 + 1, &[Cue::Instead]).is_empty();
            let is_led = text.before(i, &[Cue::Party]).is_some() && !counts_other;
            (asked || is_led).then_some((i, found))
        })?;
        self.take(start..end);
        Some(count)
    }

    /// The id of the last room that is named, as in "Orchid, not Bamboo" and "from Bamboo to Orchid".
    pub(crate) fn room(&mut self, rooms: &[Room]) -> Option<String> {
        let text = self.text;
        let compact = |name: &str| words(&fold(name)).collect::<String>();
        let names: Vec<_> = rooms
            .iter()
            .flat_map(|room| [(compact(&room.name), room), (compact(&room.id), room)])
            .collect();
        let (mut chosen, mut start) = (None, 0);
        while start < text.len() {
            let named = (start + 1..=text.len().min(start + 5)).rev().find_map(|end| {
                let is_whole = self.is_free(start)
                    && !text.is(start, Kind::Sign)
                    && !text.is(end - 1, Kind::Sign);
                let typed = is_whole.then(|| compact(text.slice(start..end)))?;
                let (name, room) = names.iter().find(|(name, _)| *name == typed)?;
                // A room called "A" or "12" needs the word "room" before it.
                let is_distinct = name.len() > 2 || text.before(start, &[Cue::Room]).is_some();
                is_distinct.then_some((room, end))
            });
            let Some((room, end)) = named else {
                start += 1;
                continue;
            };
            if text.before(start, &[Cue::Not]).is_none() {
                chosen = Some(room.id.clone());
            }
            self.take(start..end);
            start = end;
        }
        chosen.or_else(|| self.unknown_room())
    }

    /// "The Everest room": passed on, so that the user hears that there is none.
    fn unknown_room(&mut self) -> Option<String> {
        let text = self.text;
        let is_name = |i: &usize| {
            *i > 0
                && self.is_free(*i)
                && text.is_capitalized(*i)
                && text.hits_at(*i).next().is_none()
                && text.slice(*i..*i + 1).contains(char::is_lowercase)
                && text.word(*i - 1) != "a"
        };
        let name = text
            .all(Cue::Room)
            .flat_map(|noun| [noun.end, noun.start.saturating_sub(1)])
            .find(is_name)?;
        self.take(name..name + 1);
        Some(text.slice(name..name + 1).to_owned())
    }
}
