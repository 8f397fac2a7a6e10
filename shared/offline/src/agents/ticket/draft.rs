//! What a ticket task has gathered, worked out again from its entries.

use frontdesk_core::conversation::Event;
use frontdesk_core::language::clip;
use frontdesk_core::records::Priority;
use serde_json::Value;

use super::TICKETS;
use crate::agents::intent::{self, Action};
use crate::agents::target::{self, Target};
use crate::phrases::Phrase;
use crate::read::{Contact, Reader, answer};
use crate::scene::{Beat, Heard, Scene};
use crate::text::{Cue, Kind, Text};

const VERBS: [(Cue, Action); 5] = [
    (Cue::Cancel, Action::Cancel),
    (Cue::Track, Action::Track),
    (Cue::Change, Action::Update),
    (Cue::Add, Action::Update),
    (Cue::List, Action::List),
];
const DESCRIPTION_LENGTH: usize = 4_000;

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub action: Action,
    pub target: Target,
    pub title: Option<String>,
    pub description: Option<String>,
    /// Goes below the description.
    pub additions: Vec<String>,
    pub priority: Option<Priority>,
    pub contact: Contact,
}

impl Draft {
    pub(super) fn gather(scene: &Scene<'_>) -> Self {
        let mut draft = Self::default();
        for beat in &scene.beats {
            match beat {
                Beat::Heard(heard) => draft.hear(scene, heard),
                Beat::Did(Event::Proposed { tool, arguments }) => draft.adopt(tool, arguments),
                Beat::Did(Event::Wrote { .. }) => draft = Self::default(),
                Beat::Did(event) => {
                    for (_, result) in event.calls() {
                        if matches!(
                            result.content["error"].as_str(),
                            Some("invalid_arguments" | "email_not_given")
                        ) {
                            draft.contact = Contact::default();
                        }
                    }
                }
            }
        }
        draft
    }

    pub(super) fn with_additions(&self, description: &str) -> String {
        let parts = [description].into_iter().chain(self.additions.iter().map(String::as_str));
        clip(
            &parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n"),
            DESCRIPTION_LENGTH,
        )
    }

    /// Goes on from what the user was shown, which a language model may have written.
    fn adopt(&mut self, tool: &str, arguments: &Value) {
        let given = |name: &str| arguments[name].as_str().map(str::to_owned);
        self.action = match tool {
            "create_ticket" => Action::Create,
            "cancel_ticket" => Action::Cancel,
            _ => Action::Update,
        };
        self.target.id = given("ticket_id");
        (self.title, self.description) = (given("content"), given("description"));
        self.additions.clear();
        self.priority = serde_json::from_value(arguments["priority"].clone()).ok();
        self.contact = Contact::from_arguments(arguments);
    }

    fn hear(&mut self, scene: &Scene<'_>, heard: &Heard<'_>) {
        let text = &heard.text;
        let request = intent::asks_for_new_ticket(text);
        let verb = intent::first_verb(text, &VERBS);
        let names_record = intent::names_record(text, Cue::Ticket);
        let revived = target::declined(scene).filter(|(tool, _)| {
            heard.is_request
                && tool.ends_with("_ticket")
                && request.is_none()
                && !names_record
                && heard.note.is_none()
        });
        if let Some((tool, arguments)) = revived {
            self.adopt(tool, arguments);
        } else if heard.note.is_some() || request.is_some() && self.action != Action::Create {
            *self = Self::default();
        } else if request.is_none()
            && (heard.is_request || names_record && !heard.answers(Phrase::AskProblem))
        {
            let action = opening_action(scene, text, verb.as_ref().map(|(action, _)| *action));
            // A bare id answers the question which ticket was meant.
            if heard.is_request || verb.is_some() && action != self.action {
                *self = Self { action, ..Self::default() };
            }
        }

        let mut reader = Reader::new(text);
        self.contact.merge(reader.contact());
        if self.action == Action::Create {
            reader.take(request.clone().unwrap_or_default());
            self.hear_new(
                scene,
                heard,
                reader,
                request.is_some() || heard.is_request && revived.is_none(),
            );
        } else {
            let hint = if self.action == Action::Update {
                self.hear_change(heard, reader)
            } else {
                text.as_str()
            };
            self.target.hear(scene, &TICKETS, heard, hint);
        }
    }

    fn hear_new(
        &mut self,
        scene: &Scene<'_>,
        heard: &Heard<'_>,
        mut reader: Reader<'_>,
        is_request: bool,
    ) {
        let text = &heard.text;
        if text.has(Cue::NotUrgent) {
            self.priority = Some(Priority::Low);
        } else if text.has(Cue::Urgent) {
            let says_high =
                text.tokens().iter().any(|token| matches!(token.word.as_str(), "high" | "cao"));
            self.priority = Some(if says_high { Priority::High } else { Priority::Urgent });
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
                0..text.skip(
                    lead,
                    &[Cue::Instead, Cue::Add, Cue::Change, Cue::Joiner, Cue::Polite, Cue::Pronoun],
                ),
            );
        }
        let problem =
            reader.problem().or_else(|| is_request.then(|| earlier_problem(scene, text)).flatten());
        match problem {
            Some(problem) if is_correction && !replaces => self.additions.push(problem),
            Some(problem) => (self.title, self.description) = (None, Some(problem)),
            None => {}
        }
        self.additions.extend(heard.note.map(str::to_owned));
    }

    /// Returns the part of the message that says which ticket.
    fn hear_change<'a>(&mut self, heard: &'a Heard<'_>, mut reader: Reader<'_>) -> &'a str {
        let text = &heard.text;
        if heard.answers(TICKETS.ask_which) {
            return text.as_str();
        }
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

fn opening_action(scene: &Scene<'_>, text: &Text, verb: Option<Action>) -> Action {
    let has_id = text.first(Kind::Code).is_some();
    let is_about_record = has_id
        || text.has(Cue::Ticket)
        || !text.has(Cue::Fault) && target::last_mentioned(scene, TICKETS.prefix).is_some()
        || text.opens_with(Cue::Add)
        || text.is_only(&[Cue::Cancel, Cue::Track, Cue::Change, Cue::Asking]);
    let is_plural = text.has(Cue::Several) && !has_id;
    match verb.filter(|_| is_about_record) {
        Some(Action::Track | Action::List) | None if is_plural && is_about_record => Action::List,
        Some(Action::List) => Action::Track,
        Some(action) => action,
        None if has_id
            || text.has(Cue::Ticket)
                && (text.is_question()
                    || text.all(Cue::Ticket).any(|noun| {
                        text.before(noun.start, &[Cue::Own]).is_some()
                            || text.at(noun.end, Cue::Own).is_some()
                    })) =>
        {
            Action::Track
        }
        None => Action::Create,
    }
}

/// For "open a ticket for that": the request before this one.
fn earlier_problem(scene: &Scene<'_>, text: &Text) -> Option<String> {
    let mut earlier =
        scene.recent().filter(|entry| entry.turn != scene.brief.turn).filter_map(|entry| {
            match &entry.event {
                Event::User { text } => Some(Text::new(text)),
                _ => None,
            }
        });
    let told = earlier
        .find(|earlier| earlier.len() > 2)
        .filter(|earlier| text.has(Cue::Pronoun) && !earlier.has(Cue::Ticket))?;
    Reader::new(&told).problem()
}
