//! Acts on a model's response: checks that it can be used at all, and says what it says.

use super::Engine;
use crate::agents::Agent;
use crate::citations::{Source, resolve};
use crate::conversation::{Conversation, TurnStatus};
use crate::ids::AgentName;
use crate::language::{asks, clip, is_small_talk, likeness, tidy};
use crate::ports::{ModelResponse, Stop, StoreError};
use crate::reviews::{ReviewKind, Reviewed};
use crate::step::Step;
use crate::tools::searches_in;
use crate::transcript::{Answer, Citation, Event};

/// Beyond these a response is a runaway, and would not fit in an item.
const MAX_CALLS: usize = 32;
const MAX_RESPONSE_BYTES: usize = 100_000;
const MAX_REPLY_CHARS: usize = 12_000;

impl Engine {
    pub(super) async fn respond(
        &self,
        step: &mut Step,
        agent: &Agent,
        response: &ModelResponse,
    ) -> Result<(), StoreError> {
        let (now, conversation) = (step.now(), &mut step.conversation);
        if response.stop == Stop::Blocked {
            conversation.block(now);
            conversation.settle(TurnStatus::Done);
            return Ok(());
        }
        let reply = Reply::of(conversation, agent, response);
        let calls = response.calls().count();
        let whole = response.stop == Stop::Complete
            && calls <= MAX_CALLS
            && serde_json::json!(response.blocks).to_string().len() <= MAX_RESPONSE_BYTES;
        let usable = whole && (calls > 0 || reply.is_some());
        let (is_first_miss, phrases) =
            (conversation.count_unusable(usable) == 1, conversation.phrases());

        match reply {
            _ if usable && calls > 0 => self.run_calls(step, agent, response, reply).await?,
            Some(reply) if usable => reply.end_turn_or_task(step, self.abilities.web.is_some()),
            // The receipt has said all that must be said.
            _ if calls == 0 && conversation.task_has_written() => {
                conversation.finish_task(&phrases.task_done, now)
            }
            _ if is_first_miss => {}
            _ => {
                if !conversation.gives_up_asking(true, now) {
                    conversation.say(phrases.not_understood.text(), now);
                    conversation.drop_new_tasks();
                    conversation.settle(TurnStatus::Done);
                }
            }
        }
        Ok(())
    }
}

/// A model's text, with its citations checked.
pub(super) struct Reply {
    text: String,
    citations: Vec<Citation>,
}

impl Reply {
    /// `None` if the response says nothing, or names a record that it made up.
    pub(super) fn of(
        conversation: &Conversation,
        agent: &Agent,
        response: &ModelResponse,
    ) -> Option<Self> {
        let text = clip(without_name(&tidy(&response.text()), &agent.name), MAX_REPLY_CHARS);
        let own = conversation.task_entries().filter(|entry| entry.task.is_some());
        let sources: Vec<Source> = own.flat_map(|entry| citable(&entry.event)).collect();
        let (text, citations) = resolve(&text, &sources);
        (!text.is_empty() && !invents_an_id(conversation, &text))
            .then_some(Self { text, citations })
    }

    pub(super) fn into_answer(self, agent: AgentName) -> Answer {
        Answer { agent, text: Some(self.text), citations: self.citations }
    }

    /// Says it, after what code knows about the search behind it.
    pub(super) fn say(self, step: &mut Step, has_web: bool) {
        let (phrases, agent) = (step.conversation.phrases(), step.conversation.agent().behaviour());
        let searches: Vec<_> = step.conversation.own_events().flat_map(searches_in).collect();
        let from_web = self.citations.iter().any(|citation| citation.url.is_some());
        let lacks_web = agent.searches_web && !has_web;
        let without_web = !from_web && searches.iter().any(|it| it.web_unavailable || lacks_web);
        let unanswered =
            agent.answers_questions && !searches.is_empty() && self.citations.is_empty();
        let note = match () {
            () if without_web && self.citations.is_empty() => {
                Some(&phrases.web_unavailable_uncited)
            }
            () if without_web => Some(&phrases.web_unavailable),
            () if unanswered && searches.iter().any(|it| it.keyword_only) => {
                Some(&phrases.keyword_only)
            }
            () => None,
        };
        if unanswered {
            file_unanswered(step, &self.text);
        }
        let text =
            note.map_or(self.text.clone(), |note| format!("{}\n\n{}", note.text(), self.text));
        let said = Event::Said { text, citations: self.citations, by_model: true };
        step.conversation.record(said, step.now());
    }

    /// A question keeps the floor. Any other reply ends the task, whether or not the model says so.
    fn end_turn_or_task(self, step: &mut Step, has_web: bool) {
        let (now, conversation) = (step.now(), &mut step.conversation);
        let cited =
            conversation.agent().behaviour().answers_questions && !self.citations.is_empty();
        let waits = asks(&self.text) && !(cited || conversation.task_has_written());
        if conversation.gives_up_asking(waits && self.leads_nowhere(conversation), now) {
            return;
        }
        let if_silent = &conversation.phrases().task_done;
        self.say(step, has_web);
        match step.conversation.task() {
            _ if waits => step.conversation.settle(TurnStatus::Done),
            Some(_) => step.conversation.finish_task(if_silent, now),
            None => step.conversation.resume_or_settle(if_silent, now),
        }
    }

    /// Whether this question shows that the user's message got the desk no further.
    fn leads_nowhere(&self, conversation: &Conversation) -> bool {
        if conversation.task().is_none() {
            return !conversation.message().is_none_or(is_small_talk);
        }
        let resumed = conversation.this_turn().any(|entry| entry.event == Event::Resumed);
        let last_question =
            conversation.task_entries().rev().find_map(|entry| match &entry.event {
                Event::Said { text, by_model: true, .. } => Some(text),
                _ => None,
            });
        !resumed && last_question.is_some_and(|last| likeness(last, &self.text) >= 0.7)
    }
}

/// A search's hits, or what a panel's members cited.
fn citable(event: &Event) -> Vec<Source> {
    let Event::Consulted { answers } = event else {
        return searches_in(event).into_iter().flat_map(|found| found.sources()).collect();
    };
    let cited = answers.iter().flat_map(|answer| answer.citations.iter().cloned());
    let source = |(Citation { source, heading, passage: text, url, .. }, id)| Source {
        id,
        source,
        heading,
        text,
        url,
    };
    cited.zip(1..).map(source).collect()
}

fn file_unanswered(Step { conversation, tx }: &mut Step, reply: &str) {
    let question = conversation.this_turn().rev().find_map(|entry| match &entry.event {
        Event::Retrieved { query, .. } => Some(query.clone()),
        _ => None,
    });
    let (Some(question), Some(running)) = (question, conversation.running()) else { return };
    let about = Reviewed {
        kind: ReviewKind::Unanswered,
        user: conversation.owner(),
        turn: &running.id,
        at: running.started_at,
    };
    about.file(tx, conversation.profile(), &conversation.agent(), [&question, reply], None);
}

/// Models copy the `[agent]` that earlier replies start with.
pub(super) fn without_name<'a>(text: &'a str, agent: &AgentName) -> &'a str {
    text.strip_prefix(&format!("[{agent}]")).unwrap_or(text).trim_start()
}

/// Whether the text names a ticket or booking that nothing in the transcript does.
fn invents_an_id(conversation: &Conversation, text: &str) -> bool {
    let named = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut codes = named
        .filter_map(|word| word.strip_prefix("TICKET-").or(word.strip_prefix("BOOKING-")))
        .filter(|code| code.len() == 8 && code.contains(|c: char| c.is_ascii_digit()))
        .peekable();
    if codes.peek().is_none() {
        return false;
    }
    let known = serde_json::json!(conversation.entries()).to_string().to_ascii_uppercase();
    codes.any(|code| !known.contains(code))
}
