//! Acts on a model's response: checks that it can be used at all, and says what it says.

use super::{Engine, floor};
use crate::agents::Agent;
use crate::citations::{Source, resolve};
use crate::conversation::{Answer, Citation, Dialog, Event};
use crate::ids::AgentName;
use crate::language::{asks, clip, is_small_talk, likeness, tidy};
use crate::ports::{Block, ModelResponse, Stop, StoreError};
use crate::storage::Reviewed;
use crate::tools::{searches_in, sources_in};
use crate::views::{ReviewKind, TurnStatus};

/// Beyond these a response is a runaway, and would not fit in an item.
const MAX_CALLS: usize = 32;
const MAX_RESPONSE_BYTES: usize = 100_000;
const MAX_REPLY_CHARS: usize = 12_000;
const MAX_DEAD_ENDS: u8 = 3;

impl Engine {
    pub(super) async fn respond(
        &self,
        dialog: &mut Dialog,
        agent: &Agent,
        response: &ModelResponse,
    ) -> Result<(), StoreError> {
        if response.stop == Stop::Blocked {
            dialog.block();
            return dialog.settle(TurnStatus::Done).await;
        }
        let reply = Reply::of(dialog, agent, response);
        let calls =
            response.blocks.iter().filter(|block| matches!(block, Block::ToolCall(_))).count();
        let whole = response.stop == Stop::Complete
            && calls <= MAX_CALLS
            && serde_json::json!(response.blocks).to_string().len() <= MAX_RESPONSE_BYTES;
        let usable = whole && (calls > 0 || reply.is_some());
        let Some(running) = &mut dialog.head.running else { return Ok(()) };
        running.unusable = if usable { 0 } else { running.unusable + 1 };
        let is_first_miss = running.unusable == 1;

        match reply {
            _ if usable && calls > 0 => self.run_calls(dialog, agent, response, reply).await,
            Some(reply) if usable => {
                reply.end_turn_or_task(dialog, self.abilities.web.is_some()).await
            }
            // The receipt has said all that must be said.
            _ if calls == 0 && dialog.task_has_written() => {
                floor::finish_task(dialog, &dialog.phrases().task_done).await
            }
            _ if is_first_miss => Ok(()),
            _ => {
                let text = dialog.phrases().not_understood.text();
                if !dialog.gives_up_asking(true) {
                    dialog.say(text);
                    dialog.drop_new_tasks();
                    dialog.settle(TurnStatus::Done).await?;
                }
                Ok(())
            }
        }
    }
}

/// A model's text, with its citations checked.
pub(super) struct Reply {
    text: String,
    citations: Vec<Citation>,
}

impl Reply {
    /// `None` if the response says nothing, or names a record that it made up.
    pub(super) fn of(dialog: &Dialog, agent: &Agent, response: &ModelResponse) -> Option<Self> {
        let texts = response.blocks.iter().filter_map(|block| match block {
            Block::Text(text) => Some(text.as_str()),
            _ => None,
        });
        let text = tidy(&texts.collect::<Vec<_>>().join("\n\n"));
        let text = clip(without_name(&text, &agent.name), MAX_REPLY_CHARS);
        let task = dialog.head.floor().1;
        let own = dialog.entries.iter().filter(|entry| task.is_some() && entry.task == task);
        let sources: Vec<Source> = own.flat_map(|entry| citable(&entry.event)).collect();
        let (text, citations) = resolve(&text, &sources);
        (!text.is_empty() && !invents_an_id(dialog, &text)).then_some(Self { text, citations })
    }

    pub(super) fn into_answer(self, agent: AgentName) -> Answer {
        Answer { agent, text: Some(self.text), citations: self.citations }
    }

    /// Says it, after what code knows about the search behind it.
    pub(super) fn say(self, dialog: &mut Dialog, has_web: bool) {
        let (phrases, (agent, task)) = (dialog.phrases(), dialog.head.floor());
        let searches: Vec<_> = dialog
            .this_turn()
            .filter(|entry| entry.task == task)
            .flat_map(|entry| searches_in(&entry.event))
            .collect();
        let flagged = |flag: &str| searches.iter().any(|result| result[flag] == true);
        let from_web = self.citations.iter().any(|citation| citation.url.is_some());
        let without_web = !from_web
            && (flagged("web_unavailable") || (agent == *"it" && !has_web && !searches.is_empty()));
        let unanswered = agent == *"faq" && !searches.is_empty() && self.citations.is_empty();
        let note = match () {
            () if without_web && self.citations.is_empty() => {
                Some(&phrases.web_unavailable_uncited)
            }
            () if without_web => Some(&phrases.web_unavailable),
            () if unanswered && flagged("keyword_only") => Some(&phrases.keyword_only),
            () => None,
        };
        if unanswered {
            file_unanswered(dialog, &self.text);
        }
        let text =
            note.map_or(self.text.clone(), |note| format!("{}\n\n{}", note.text(), self.text));
        dialog.record(Event::Said { text, citations: self.citations, by_model: true });
    }

    /// A question keeps the floor. Any other reply ends the task, whether or not the model says so.
    async fn end_turn_or_task(self, dialog: &mut Dialog, has_web: bool) -> Result<(), StoreError> {
        let (agent, task) = dialog.head.floor();
        let answered = dialog.task_has_written() || (agent == *"faq" && !self.citations.is_empty());
        let waits = asks(&self.text) && !answered;
        if dialog.gives_up_asking(waits && self.leads_nowhere(dialog)) {
            return Ok(());
        }
        self.say(dialog, has_web);
        match task {
            _ if waits => dialog.settle(TurnStatus::Done).await,
            Some(_) => floor::finish_task(dialog, &dialog.phrases().task_done).await,
            None => floor::resume_or_settle(dialog, &dialog.phrases().task_done).await,
        }
    }

    /// Whether this question shows that the user's message got the desk no further.
    fn leads_nowhere(&self, dialog: &Dialog) -> bool {
        let Some(task) = dialog.head.floor().1 else {
            return !dialog.message().is_none_or(is_small_talk);
        };
        let resumed = dialog.this_turn().any(|entry| entry.event == Event::Resumed);
        let last_question =
            dialog.entries.iter().rev().filter(|entry| entry.task == Some(task)).find_map(
                |entry| match &entry.event {
                    Event::Said { text, by_model: true, .. } => Some(text),
                    _ => None,
                },
            );
        !resumed && last_question.is_some_and(|last| likeness(last, &self.text) >= 0.7)
    }
}

impl Dialog {
    /// Counts a question that follows a dead end. After too many, hands over and returns `true`.
    fn gives_up_asking(&mut self, dead_end: bool) -> bool {
        self.head.dead_ends = if dead_end { self.head.dead_ends + 1 } else { 0 };
        let gives_up = self.head.dead_ends > MAX_DEAD_ENDS;
        if gives_up {
            self.hand_over(self.phrases().handover_dead_end.text().to_owned());
        }
        gives_up
    }
}

/// A search's hits, or what a panel's members cited.
fn citable(event: &Event) -> Vec<Source> {
    let Event::Consulted { answers } = event else {
        return searches_in(event).into_iter().flat_map(sources_in).collect();
    };
    let cited = answers.iter().flat_map(|answer| answer.citations.iter().cloned());
    let source = |(id, Citation { source, heading, passage, url, .. })| Source {
        id,
        source,
        heading,
        text: passage,
        url,
    };
    (1..).zip(cited).map(source).collect()
}

fn file_unanswered(dialog: &mut Dialog, reply: &str) {
    let question = dialog.this_turn().rev().find_map(|entry| match &entry.event {
        Event::Retrieved { query, .. } => Some(query.clone()),
        _ => None,
    });
    let (Some(question), Some(running)) = (question, &dialog.head.running) else { return };
    let about = Reviewed {
        kind: ReviewKind::Unanswered,
        user: &dialog.head.owner,
        turn: &running.id,
        at: running.started_at,
    };
    dialog.ledger.file_review(
        &about,
        &dialog.head.profile,
        &AgentName::faq(),
        [&question, reply],
        None,
    );
}

/// Models copy the `[agent]` that earlier replies start with.
pub(super) fn without_name<'a>(text: &'a str, agent: &AgentName) -> &'a str {
    text.strip_prefix(&format!("[{agent}]")).unwrap_or(text).trim_start()
}

/// Whether the text names a ticket or booking that nothing in the transcript does.
fn invents_an_id(dialog: &Dialog, text: &str) -> bool {
    let named = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut codes = named
        .filter_map(|word| word.strip_prefix("TICKET-").or(word.strip_prefix("BOOKING-")))
        .filter(|code| code.len() == 8 && code.contains(|c: char| c.is_ascii_digit()))
        .peekable();
    if codes.peek().is_none() {
        return false;
    }
    let known = serde_json::json!(dialog.entries).to_string().to_ascii_uppercase();
    codes.any(|code| !known.contains(code))
}
