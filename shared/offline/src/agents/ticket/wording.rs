//! Takes a ticket's title, description and priority out of one message.

use frontdesk_core::config::Priority;
use frontdesk_core::transcript::Event;

use super::TICKETS;
use super::draft::{Draft, VERBS};
use crate::agents::intent;
use crate::phrases::Phrase;
use crate::read::{Reader, answer};
use crate::task::{Heard, TaskView};
use crate::text::{Cue, Kind, Text};

impl Draft {
    pub(super) fn hear_new(
        &mut self,
        view: &TaskView<'_>,
        heard: &Heard<'_>,
        mut reader: Reader<'_>,
        is_request: bool,
    ) {
        let text = &heard.text;
        let is_urgent = heard.note.is_some_and(|note| Phrase::Urgent.is_in(note));
        self.priority = priority(text).or(is_urgent.then_some(Priority::Urgent)).or(self.priority);
        if let Some(label) = text.at(0, Cue::Ticket).filter(|label| text.word(label.end) == ":") {
            reader.take(0..label.end);
        }
        let is_correction = self.description.is_some() && !is_request;
        let is_labelled =
            is_correction || text.as_str().contains(':') || text.as_str().contains('"');
        let description = is_labelled.then(|| reader.labelled(Cue::Description)).flatten();
        let title = is_labelled.then(|| reader.labelled(Cue::Title)).flatten();
        if title.is_some() || description.is_some() {
            self.title = title.or(self.title.take());
            self.description = description.or(self.description.take());
            return;
        }
        let replaces = answer(text) == Some(false) || text.opens_with(Cue::Instead);
        if is_correction {
            let lead = text.skip(0, &[Cue::No, Cue::Yes, Cue::Joiner]);
            let lead = lead + usize::from(text.is(lead, Kind::Sign));
            reader.take(
                0..text
                    .skip(lead, &[Cue::Instead, Cue::Add, Cue::Change, Cue::Joiner, Cue::Polite]),
            );
        }
        let about_details = [
            Cue::EmailField,
            Cue::PhoneField,
            Cue::NameField,
            Cue::Ticket,
            Cue::Retry,
            Cue::Asking,
        ];
        if is_correction && reader.is_spent(&about_details) {
            return;
        }
        let problem =
            reader.problem().or_else(|| is_request.then(|| earlier_problem(view, text)).flatten());
        // It may be a yes in words that the desk does not know, and must not become the ticket's text.
        let is_brief = text.content(0..text.len(), &[]).len() <= 2 || answer(text) == Some(true);
        let tells = text.has_any(&[Cue::Topic, Cue::Fault, Cue::Add, Cue::Day, Cue::Weekday])
            || text.at(text.skip(0, &[Cue::Yes]), Cue::Joiner).is_some()
            || text.first(Kind::Number).is_some()
            || priority(text).is_some();
        let asks = text.is_question() && text.opens_with(Cue::Asking) && !text.has(Cue::Add);
        match problem {
            Some(_) if heard.answers_card && (asks || is_brief && !tells && !replaces) => {
                self.left_out = Some(text.as_str().to_owned())
            }
            Some(problem) if is_correction && !replaces => self.additions.push(problem),
            Some(problem) => {
                (self.title, self.description) = (None, Some(problem));
                self.additions =
                    view.heard().filter_map(|heard| heard.note).map(str::to_owned).collect();
            }
            None => {}
        }
    }

    /// Returns the part of the message that says which ticket.
    pub(super) fn hear_change<'a>(
        &mut self,
        heard: &'a Heard<'_>,
        mut reader: Reader<'_>,
    ) -> &'a str {
        let text = &heard.text;
        if heard.answers(TICKETS.ask_which) {
            return text.as_str();
        }
        let wish = text.find(Cue::NotUrgent).or(text.find(Cue::Urgent));
        let clause =
            wish.and_then(|wish| text.clauses().into_iter().find(|it| it.contains(&wish.start)));
        self.priority = priority(text).or(self.priority);
        // "Make my wifi ticket urgent, I have a demo at 3": only the reason is news.
        if let Some(clause) =
            clause.filter(|_| !text.has_any(&[Cue::Add, Cue::Title, Cue::Description]))
        {
            let naming = text
                .clauses()
                .into_iter()
                .find(|it| intent::names_record(&Text::new(text.slice(it.clone())), Cue::Ticket));
            let naming = naming.unwrap_or(clause.clone());
            reader.take(naming.clone());
            reader.take(clause);
            self.additions.extend(reader.problem());
            return text.slice(naming);
        }
        reader.take(wish.map(|wish| wish.start..wish.end).unwrap_or_default());
        self.description = reader.labelled(Cue::Description).or(self.description.take());
        self.title = reader.labelled(Cue::Title).or(self.title.take());
        // "Add to my mouse ticket that it also clicks twice": the news follows the ticket's name.
        let named = (0..text.len()).rfind(|i| text.is(*i, Kind::Code)).map(|i| i + 1);
        let named = named.or(text.find(Cue::Ticket).map(|noun| noun.end));
        let verb = intent::first_verb(text, &VERBS)
            .map(|(_, verb)| verb)
            .filter(|verb| heard.is_request || verb.start < 2);
        let news_start = |from: usize| {
            let is_lead = |i: &usize| {
                matches!(
                    text.word(*i),
                    ":" | "," | "that" | "rang" | "la" | "say" | "saying" | "with" | "-"
                )
            };
            (from..text.len().min(from + 6)).find(is_lead).map(|i| i + 1)
        };
        let start = match (named, &verb) {
            (Some(named), Some(verb))
                if named == text.skip(named, &[Cue::Polite])
                    && named >= text.len()
                    && text.at(verb.start, Cue::Add).is_some() =>
            {
                // "Add that it clicks twice to my ticket": the news comes first.
                let tail = (verb.end..named)
                    .rfind(|i| matches!(text.word(*i), "to" | "on" | "in" | "vao"));
                reader.take(tail.unwrap_or(verb.end)..text.len());
                verb.end
            }
            (Some(named), Some(_)) => {
                news_start(named).unwrap_or_else(|| match text.at(named, Cue::Purpose) {
                    Some(_) => text.len(),
                    None => named,
                })
            }
            (None, Some(verb)) => verb.end,
            (_, None) => 0,
        };
        let fields = [
            Cue::Add,
            Cue::Note,
            Cue::Pronoun,
            Cue::Article,
            Cue::Title,
            Cue::Description,
            Cue::EmailField,
            Cue::PhoneField,
        ];
        let lead = text.skip(start, &fields[..1]);
        reader.take(0..lead + usize::from(matches!(text.word(lead), "that" | "rang")));
        if !reader.is_spent(&[&fields[..], &[Cue::Change, Cue::Ticket]].concat()) {
            self.additions.extend(reader.problem());
        }
        text.slice(0..if start > 1 { start.max(named.unwrap_or(0)) } else { text.len() })
    }
}

pub(super) fn priority(text: &Text) -> Option<Priority> {
    let is_high = text.tokens().iter().any(|token| matches!(token.word.as_str(), "high" | "cao"));
    let urgent =
        text.has(Cue::Urgent).then_some(if is_high { Priority::High } else { Priority::Urgent });
    text.has(Cue::NotUrgent).then_some(Priority::Low).or(urgent)
}

/// For "open a ticket for that": the request before this one.
fn earlier_problem(view: &TaskView<'_>, text: &Text) -> Option<String> {
    let mut earlier =
        view.recent().filter(|entry| entry.turn != view.data.turn).filter_map(|entry| match &entry
            .event
        {
            Event::User { text } => Some(Text::new(text)),
            _ => None,
        });
    let told = earlier
        .find(|earlier| earlier.len() > 2)
        .filter(|earlier| text.has(Cue::Pronoun) && !earlier.has(Cue::Ticket))?;
    Reader::new(&told).problem()
}
