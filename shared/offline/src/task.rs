//! One request, seen as the task's story: what the user said, what was asked, what tools returned.

use frontdesk_core::attachment::Attachment;
use frontdesk_core::config::Config;
use frontdesk_core::language::Language;
use frontdesk_core::ports::{ConversationData, ModelRequest, ToolCall, ToolResult, ToolSpec};
use frontdesk_core::transcript::{Entry, Event, Outcome};
use jiff::civil::DateTime;
use jiff::{Timestamp, ZonedDateTime};
use serde_json::Value;

use crate::Offline;
use crate::phrases::Phrase;
use crate::read::{Bare, Reader};
use crate::routing::Router;
use crate::text::{Cue, Text};

pub(crate) struct TaskView<'a> {
    pub agent: &'a str,
    pub data: &'a ConversationData,
    pub tools: &'a [ToolSpec],
    pub config: &'a Config,
    pub router: &'a Router,
    pub concerns: &'a Router,
    /// The task's entries, oldest first. A message that the agent took for another topic is left out.
    pub events: Vec<TaskEvent<'a>>,
}

pub(crate) enum TaskEvent<'a> {
    Heard(Box<Heard<'a>>),
    Did(&'a Event),
}

/// A message of the user's, or the request that the task was given.
pub(crate) struct Heard<'a> {
    pub text: Text,
    /// In the user's zone. "Tomorrow" counts from here.
    pub at: ZonedDateTime,
    /// What the agent had last said. Empty for a request from the router.
    pub after: &'a str,
    pub is_request: bool,
    /// It came in place of a yes or a no.
    pub answers_card: bool,
    /// What another agent passed on.
    pub note: Option<&'a str>,
}

impl TaskEvent<'_> {
    /// The "tomorrow at 3" of "tomorrow at 3, and how many sick days do I get?".
    fn answering_part(self) -> Option<Self> {
        let Self::Heard(mut heard) = self else { return None };
        let [first, _, ..] = &heard.text.clauses()[..] else { return None };
        heard.text = Text::new(heard.text.slice(first.clone()));
        let has_hour = Reader::new(&heard.text).when(&heard.at, Bare::Nothing).has_hour();
        let is_answer =
            has_hour && !heard.text.is_question() && !heard.text.has_any(&[Cue::Room, Cue::Fault]);
        is_answer.then_some(Self::Heard(heard))
    }
}

impl Heard<'_> {
    pub(crate) fn answers(&self, question: Phrase) -> bool {
        question.is_in(self.after)
    }
}

impl<'a> TaskView<'a> {
    pub(crate) fn new(request: &'a ModelRequest, model: &'a Offline) -> Self {
        let Offline { config, router, concerns, .. } = model;
        let data = &request.data;
        let (mut events, mut said, mut has_card) = (Vec::new(), "", false);
        for entry in
            data.entries.iter().filter(|entry| entry.task.is_some() && entry.task == data.task)
        {
            let heard = |text: &str, after, is_request, note| {
                let at = entry.at.to_zoned_datetime(data.now.time_zone().clone());
                TaskEvent::Heard(Box::new(Heard {
                    text: Text::new(words_of(data, text)),
                    at,
                    after,
                    is_request,
                    answers_card: has_card && !is_request,
                    note,
                }))
            };
            match &entry.event {
                Event::User { text } => events.push(heard(text, said, false, None)),
                Event::Assigned { request, note } => {
                    events.push(heard(request, "", true, note.as_deref()))
                }
                Event::Yielded { outcome: Outcome::OtherTopic, .. } => {
                    let last = events.iter().rposition(|item| matches!(item, TaskEvent::Heard(_)));
                    if let Some(last) = last {
                        let kept = events.remove(last).answering_part();
                        events.splice(last..last, kept);
                    }
                }
                event => {
                    match event {
                        Event::Said { text, .. } => said = text,
                        Event::Proposed { .. } => has_card = true,
                        Event::NotRun { .. } | Event::Wrote { .. } | Event::Refused { .. } => {
                            has_card = false
                        }
                        _ => {}
                    }
                    events.push(TaskEvent::Did(event));
                }
            }
        }
        Self {
            agent: request.agent.as_str(),
            data,
            tools: &request.tools,
            config,
            router,
            concerns,
            events,
        }
    }

    pub(crate) fn language(&self) -> Language {
        self.data.language
    }

    pub(crate) fn phrase(&self, phrase: Phrase) -> &'static str {
        phrase.text(self.language())
    }

    pub(crate) fn fill(&self, phrase: Phrase, values: &[&str]) -> String {
        phrase.fill(self.language(), values)
    }

    pub(crate) fn offers(&self, tool: &str) -> bool {
        self.tools.iter().any(|offered| offered.name == tool)
    }

    pub(crate) fn heard(&self) -> impl DoubleEndedIterator<Item = &Heard<'a>> {
        self.events.iter().filter_map(|item| match item {
            TaskEvent::Heard(heard) => Some(&**heard),
            TaskEvent::Did(_) => None,
        })
    }

    /// The latest message but for a "try again" after a failure.
    pub(crate) fn question(&self) -> Option<&Heard<'a>> {
        let is_retry = |heard: &Heard<'_>| {
            heard.text.has(Cue::Retry) && heard.text.is_only(&[Cue::Retry, Cue::Yes])
        };
        self.heard().rfind(|heard| heard.is_request || !is_retry(heard))
    }

    /// What has happened in the task since the user last spoke, newest first.
    pub(crate) fn since_heard(&self) -> impl Iterator<Item = &'a Event> {
        self.events.iter().rev().map_while(|item| match item {
            TaskEvent::Did(event) => Some(*event),
            TaskEvent::Heard(_) => None,
        })
    }

    /// The message that the agent has not acted on yet.
    pub(crate) fn fresh(&self) -> Option<&Heard<'a>> {
        let acted = |event: &Event| {
            !matches!(
                event,
                Event::Retrieved { .. } | Event::Consulted { .. } | Event::NotRun { .. }
            )
        };
        self.heard().next_back().filter(|_| !self.since_heard().any(acted))
    }

    /// The task has the floor again, and has not spoken since.
    pub(crate) fn is_resumed(&self) -> bool {
        let mut unspoken =
            self.since_heard().take_while(|event| !matches!(event, Event::Said { .. }));
        unspoken.any(|event| *event == Event::Resumed)
    }

    /// The latest result of a tool since the user last spoke or the task resumed.
    pub(crate) fn result(&self, tool: &str) -> Option<&'a ToolResult> {
        self.calls().find(|(call, _)| call.name == tool).map(|(_, result)| result)
    }

    /// The search that the desk made for the latest message: its query and its result.
    pub(crate) fn retrieved(&self) -> Option<(&'a str, &'a Value)> {
        self.since_heard().find_map(|event| match event {
            Event::Retrieved { query, result } => Some((query.as_str(), result)),
            _ => None,
        })
    }

    pub(crate) fn has_tickets(&self) -> bool {
        self.config.agent_names().iter().any(|name| name == "ticket")
    }

    /// The calls since the user last spoke or the task resumed, newest exchange first.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (&'a ToolCall, &'a ToolResult)> {
        self.since_heard().take_while(|event| **event != Event::Resumed).flat_map(Event::calls)
    }

    /// All that this agent may see, of any task, newest first.
    pub(crate) fn recent(&self) -> impl Iterator<Item = &'a Entry> + Clone + use<'a> {
        self.data.entries.iter().rev()
    }

    /// What the user typed in this turn, which a router may have reworded.
    pub(crate) fn message(&self) -> Option<&'a str> {
        self.recent().filter(|entry| entry.turn == self.data.turn).find_map(|entry| {
            match &entry.event {
                Event::User { text } => Some(text.as_str()),
                _ => None,
            }
        })
    }

    /// The user sent some in this turn, or in the task.
    pub(crate) fn has_files(&self) -> bool {
        let mut turns = Vec::from_iter(
            self.recent()
                .filter(|it| it.task.is_some() && it.task == self.data.task)
                .map(|it| &it.turn),
        );
        turns.push(&self.data.turn);
        let is_own = |entry: &&Entry| turns.contains(&&entry.turn);
        self.recent()
            .filter(is_own)
            .any(|it| matches!(it.event, Event::User { .. }) && !it.attachments.is_empty())
    }

    /// A tool's time, with or without an offset, on the user's wall clock.
    pub(crate) fn wall_clock(&self, time: &Value) -> Option<DateTime> {
        let time = time.as_str()?;
        let zone = self.data.now.time_zone().clone();
        let absolute = time.parse::<Timestamp>().map(|at| at.to_zoned_datetime(zone).datetime());
        absolute.or_else(|_| time.parse()).ok()
    }
}

/// A message of files alone has their names for a text, which say nothing.
pub(crate) fn words_of<'a>(data: &ConversationData, text: &'a str) -> &'a str {
    let is_caption = data
        .entries
        .iter()
        .any(|it| !it.attachments.is_empty() && Attachment::caption(&it.attachments) == text);
    if is_caption { "" } else { text }
}

/// A text field of a tool's result, or nothing.
pub(crate) fn field<'a>(result: &'a Value, name: &str) -> &'a str {
    result[name].as_str().unwrap_or_default()
}

/// A list in a tool's result, or none.
pub(crate) fn items<'a>(result: &'a Value, name: &str) -> &'a [Value] {
    result[name].as_array().map_or(&[], Vec::as_slice)
}
