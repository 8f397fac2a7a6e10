//! Email addresses, phone numbers, names and time zones, with the words that introduce them.

use frontdesk_core::contact::Phone;
use serde_json::{Value, json};

use super::{Reader, zone};
use crate::text::{Cue, Hit, Kind};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Contact {
    pub email: Option<String>,
    pub name: Option<String>,
    pub phone: Option<String>,
    pub timezone: Option<String>,
    /// The user says that these are their own, so they hold for the rest of the conversation.
    pub own: bool,
}

/// Looking zones up is slow, so only so many labels in a message are tried.
const ZONE_LABELS: usize = 3;
const NAME_WORDS: usize = 5;

impl Contact {
    pub(crate) fn is_empty(&self) -> bool {
        [&self.email, &self.name, &self.phone, &self.timezone].iter().all(|detail| detail.is_none())
    }

    /// The arguments of a ticket or booking tool, with these details.
    pub(crate) fn added_to(&self, mut arguments: Value) -> Value {
        arguments["email"] = json!(self.email);
        arguments["customer_name"] = json!(self.name);
        arguments["customer_phone"] = json!(self.phone);
        arguments
    }

    pub(crate) fn from_arguments(arguments: &Value) -> Self {
        let detail = |name: &str| arguments[name].as_str().map(str::to_owned);
        Self {
            email: detail("email"),
            name: detail("customer_name"),
            phone: detail("customer_phone"),
            ..Self::default()
        }
    }

    pub(crate) fn merge(&mut self, newer: Self) {
        self.email = newer.email.or(self.email.take());
        self.name = newer.name.or(self.name.take());
        self.phone = newer.phone.or(self.phone.take());
    }
}

impl Reader<'_> {
    pub(crate) fn contact(&mut self) -> Contact {
        let text = self.text;
        let mut contact = Contact::default();
        for i in 0..text.len() {
            let typed = || Some(text.slice(i..i + 1).to_owned());
            if text.is(i, Kind::Email) && !self.is_subject(i) {
                contact.email = typed();
                contact.own |= self.take_labelled(i..i + 1, Cue::EmailField);
            } else if text.is(i, Kind::Phone) {
                contact.phone = typed();
                contact.own |= self.take_labelled(i..i + 1, Cue::PhoneField);
            }
        }
        if contact.phone.is_none()
            && let Some(span) = text.all(Cue::PhoneField).find_map(|label| self.short_phone(label))
        {
            contact.phone = Some(text.slice(span.clone()).to_owned());
            contact.own |= self.take_labelled(span, Cue::PhoneField);
        }
        if let Some((label, span)) = text.hits().find_map(|hit| Some((hit, self.name_after(hit)?)))
        {
            contact.name = Some(text.slice(span.clone()).to_owned());
            contact.own |=
                label.cue == Cue::MyName || label.cue == Cue::IAm && label.end - label.start < 3;
            self.take(label.start..span.end);
        }
        if let Some((label, (zone, end))) = text
            .all(Cue::ZoneField)
            .take(ZONE_LABELS)
            .find_map(|hit| Some((hit, zone::named(text, text.skip(hit.end, &[Cue::Is]))?)))
        {
            (contact.timezone, contact.own) = (Some(zone.to_string()), true);
            self.take(label.start..end);
        }
        contact
    }

    /// In "mail from bob@example.com bounces" the address is part of the problem.
    fn is_subject(&self, i: usize) -> bool {
        let text = self.text;
        let in_clause =
            |near: &usize| !matches!(text.word(*near), "." | "!" | "?" | ";" | "," | "and" | "va");
        let before = (0..i).rev().take(8).take_while(in_clause);
        let mut around = before.chain((i..i + 4).take_while(in_clause));
        let is_near_fault = around.any(|near| text.at(near, Cue::Fault).is_some());
        matches!(text.word(i.wrapping_sub(1)), "from" | "tu")
            || is_near_fault && matches!(text.word(i.wrapping_sub(1)), "to" | "into" | "as" | "cho")
    }

    /// Takes a value with the words that lead to it, and tells whether those call it the user's own.
    fn take_labelled(&mut self, value: std::ops::Range<usize>, label: Cue) -> bool {
        let is_bracketed = self.text.word(value.start.wrapping_sub(1)) == "<";
        let (mut start, mut own) = (value.start - usize::from(is_bracketed), false);
        while let Some(hit) = self.text.before(start, &[label, Cue::Is, Cue::Own]) {
            own |= self.text.at(hit.start, Cue::Own).is_some();
            start = hit.start;
        }
        self.take(start..value.end + usize::from(is_bracketed));
        own
    }

    /// An extension or a local number, which only its label shows to be one.
    fn short_phone(&self, label: Hit) -> Option<std::ops::Range<usize>> {
        let text = self.text;
        let start = text.skip(label.end, &[Cue::Is]);
        let goes_on = |i: &usize| {
            text.is(*i, Kind::Number) || matches!(text.word(*i), "-" | ".") && text.is_glued(*i + 1)
        };
        let end = (start..text.len()).take(9).take_while(goes_on).last()? + 1;
        let is_phone =
            text.word(start).len() >= 3 && text.slice(start..end).parse::<Phone>().is_ok();
        (is_phone && !(text.is_glued(end) && text.is(end, Kind::Word))).then_some(start..end)
    }

    fn name_after(&self, label: Hit) -> Option<std::ops::Range<usize>> {
        let text = self.text;
        let start = match label.cue {
            Cue::MyName | Cue::IAm => label.end,
            // "The name on my booking to Jane Doe"
            Cue::NameField => text.skip(label.end, &[Cue::Is, Cue::Own, Cue::Booking, Cue::Ticket]),
            _ => return None,
        };
        let is_certain = label.cue == Cue::MyName && text.word(label.start) != "call";
        let capitals = text.is_capitalized(start);
        let ends_name =
            [Cue::Joiner, Cue::Dangling, Cue::Want, Cue::Polite, Cue::EmailField, Cue::PhoneField];
        let is_name = |i: &usize| {
            let is_word = text.is(*i, Kind::Word) && self.is_free(*i);
            let is_hyphen = text.word(*i) == "-" && text.is_glued(*i) && text.is_glued(*i + 1);
            let fits = match capitals {
                true => text.is_capitalized(*i) && text.word(*i) != "i",
                false => is_certain && (*i == start || text.any_at(*i, &ends_name).is_none()),
            };
            is_word && fits || is_hyphen
        };
        let end = (start..text.len()).take(NAME_WORDS).take_while(is_name).last()? + 1;
        // "I'm OK" and "this is Outlook" name nobody.
        let is_other = text
            .any_at(start, &[Cue::Topic, Cue::Fault, Cue::Yes, Cue::Urgent, Cue::Weekday])
            .is_some()
            || !text.slice(start..end).contains(char::is_lowercase);
        (is_certain || !is_other).then_some(start..end)
    }
}
