//! What a ticket task has gathered, worked out again from its entries.

use frontdesk_core::config::Priority;
use frontdesk_core::language::clip;
use frontdesk_core::transcript::Event;
use serde_json::Value;

use super::TICKETS;
use super::wording::priority;
use crate::agents::intent::{self, Action};
use crate::agents::target::{self, Target};
use crate::phrases::Phrase;
use crate::read::{Contact, Reader};
use crate::task::{Heard, TaskEvent, TaskView};
use crate::text::{Cue, Kind, Text};

pub(super) const VERBS: [(Cue, Action); 5] = [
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
    /// It was asked to add, and not to change. That can be done to a closed ticket too.
    pub only_adds: bool,
    pub target: Target,
    pub title: Option<String>,
    /// For a reply, its words.
    pub description: Option<String>,
    /// Goes below the description.
    pub additions: Vec<String>,
    pub priority: Option<Priority>,
    pub contact: Contact,
    /// An answer to the latest card that told nothing.
    pub left_out: Option<String>,
}

impl Draft {
    pub(super) fn gather(view: &TaskView<'_>) -> Self {
        let mut draft = Self::default();
        for item in &view.events {
            match item {
                TaskEvent::Heard(heard) => draft.hear(view, heard),
                TaskEvent::Did(Event::Proposed { tool, arguments }) => draft.adopt(tool, arguments),
                TaskEvent::Did(Event::Wrote { .. }) => draft = Self::default(),
                TaskEvent::Did(event) => {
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
            "comment_ticket" => Action::Reply,
            "cancel_ticket" => Action::Cancel,
            _ => Action::Update,
        };
        self.target.id = given("ticket_id");
        (self.title, self.description) = (given("content"), given("description").or(given("text")));
        (self.additions, self.left_out) = (Vec::new(), None);
        self.priority = serde_json::from_value(arguments["priority"].clone()).ok();
        self.contact = Contact::from_arguments(arguments);
    }

    fn hear(&mut self, view: &TaskView<'_>, heard: &Heard<'_>) {
        if self.hear_reply(view, heard) {
            return;
        }
        let text = &heard.text;
        let request = intent::asks_for_new_ticket(text);
        let verb = intent::first_verb(text, &VERBS);
        let names_record = intent::names_record(text, Cue::Ticket);
        let revived = target::declined(view).filter(|(tool, _)| {
            heard.is_request
                && tool.ends_with("_ticket")
                && *tool != "comment_ticket"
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
            let action = opening_action(view, text, verb.as_ref().map(|(action, _)| *action));
            // A bare id answers the question which ticket was meant.
            let switches = (verb.is_some() || text.is_question()) && action != self.action;
            // "Add my phone number to the ticket" means the one being written.
            let corrects = self.action == Action::Create
                && action == Action::Update
                && self.description.is_some()
                && text.first(Kind::Code).is_none();
            if heard.is_request || switches && !corrects {
                *self = Self { action, ..Self::default() };
            }
        }

        self.only_adds |= self.action == Action::Update && text.has(Cue::Add);
        let mut reader = Reader::new(text);
        self.contact.merge(reader.contact());
        if self.action == Action::Create {
            reader.take(request.clone().unwrap_or_default());
            self.hear_new(
                view,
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
            self.target.hear(view, &TICKETS, heard, hint);
        }
    }
}

fn opening_action(view: &TaskView<'_>, text: &Text, verb: Option<Action>) -> Action {
    let has_id = text.first(Kind::Code).is_some();
    let is_about_record = has_id
        || text.has(Cue::Ticket)
        || (!text.has(Cue::Fault) || text.has_any(&[Cue::Title, Cue::Description]))
            && target::last_mentioned(view, TICKETS.prefix).is_some()
        || text.opens_with(Cue::Add)
        || text.is_only(&[Cue::Cancel, Cue::Track, Cue::Change, Cue::Asking]);
    let is_plural = text.has(Cue::Several) && !has_id;
    match verb.filter(|_| is_about_record) {
        Some(Action::Track | Action::List) | None if is_plural && is_about_record => Action::List,
        Some(Action::List) => Action::Track,
        Some(action) => action,
        None if is_about_record
            && priority(text).is_some()
            && !text.is_question()
            && intent::names_record(text, Cue::Ticket) =>
        {
            Action::Update
        }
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
