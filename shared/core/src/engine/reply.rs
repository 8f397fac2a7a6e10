//! Acts on a model's response: checks that it can be used at all, and says what it says.

use super::{Engine, reuse, wording};
use crate::agents::Agent;
use crate::answers::SavedAnswer;
use crate::citations::{Source, resolve, with_links_only_to, without_false_numbers};
use crate::conversation::{Conversation, Phase, TurnStatus};
use crate::ids::AgentName;
use crate::language::{asks, clip, gives_steps, is_small_talk, likeness, tidy};
use crate::ports::{Concern, ModelResponse, Stop, StoreError};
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
        if matches!(response.stop, Stop::Blocked | Stop::Refused) {
            if !step.block() {
                step.conversation.settle(TurnStatus::Done);
            }
            return Ok(());
        }
        let (now, conversation) = (step.now(), &mut step.conversation);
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
            Some(reply) if usable => reply.end_turn_or_task(step).await?,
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

    /// While a card waits for this task's proposals. A response that leads anywhere else is undone.
    pub(super) async fn respond_for_card(
        &self,
        step: &mut Step,
        agent: &Agent,
        response: &ModelResponse,
    ) -> Result<(), StoreError> {
        let before = step.clone();
        self.respond(step, agent, response).await?;
        let (was, is) = (&before.conversation, &step.conversation);
        let goes_on = match is.running() {
            Some(running) if matches!(running.phase, Phase::HandOver(_)) => true,
            Some(_) => is.task() == was.task() || is.gathered().len() > was.gathered().len(),
            None => !is.pending().is_empty(),
        };
        // A second change to one record rests on the first, which could be declined by itself.
        let card = if is.running().is_some() { is.gathered() } else { is.pending() };
        let records = card.iter().map(|action| {
            action.arguments.as_object()?.iter().find(|(name, _)| name.ends_with("_id"))
        });
        let earlier = Vec::from_iter(records.clone().take(was.gathered().len()).flatten());
        let depends = records.skip(was.gathered().len()).flatten().any(|it| earlier.contains(&it));
        if !goes_on || depends {
            *step = before;
            step.conversation.stop_gathering(step.now());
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
        let is_given = |words: &str| is_given(conversation, words);
        let text = clip(&tidy(&wording::of(response)), MAX_REPLY_CHARS);
        let text = wording::without_tags(&text, conversation.config(), is_given);
        let own = conversation.task_entries().filter(|entry| entry.task.is_some());
        let sources: Vec<Source> = own.flat_map(|entry| citable(&entry.event)).collect();
        let (text, citations) = resolve(&text, &sources);
        let mut text = without_false_numbers(&text, citations.len(), is_given);
        if !citations.is_empty() && text.contains("](") {
            let known = serde_json::json!([conversation.entries(), agent.instructions]).to_string();
            text = with_links_only_to(&text, |address| known.contains(address));
        }
        (!text.is_empty() && !invents_an_id(conversation, &text))
            .then_some(Self { text, citations })
    }

    pub(super) fn into_answer(self, agent: AgentName) -> Answer {
        Answer { agent, text: Some(self.text), citations: self.citations }
    }

    /// Says it, after what code knows about the search behind it.
    pub(super) async fn say(self, step: &mut Step) -> Result<(), StoreError> {
        let conversation = &step.conversation;
        let (phrases, agent) = (conversation.phrases(), conversation.agent().behaviour());
        let searches: Vec<_> = conversation.own_events().flat_map(searches_in).collect();
        let uncited = self.citations.is_empty();
        let from_web = self.citations.iter().any(|citation| citation.url.is_some());
        let web_failed = !from_web && searches.iter().any(|it| it.web_unavailable);
        let unanswered = agent.answers_questions && !searches.is_empty() && uncited;
        let is_first =
            !conversation.task_entries().any(|it| matches!(it.event, Event::Said { .. }));
        let note = match () {
            () if agent.advises && uncited && gives_steps(&self.text, is_first) => {
                Some(&phrases.general_steps)
            }
            () if web_failed && uncited => Some(&phrases.web_unavailable_uncited),
            () if web_failed => Some(&phrases.web_unavailable),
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
        let answer = SavedAnswer { text, citations: self.citations };
        reuse::save(step, &answer).await?;
        let said = Event::Said { text: answer.text, citations: answer.citations, by_model: true };
        step.conversation.record(said, step.now());
        Ok(())
    }

    /// A question keeps the floor. Any other reply ends the task, whether or not the model says so.
    async fn end_turn_or_task(self, step: &mut Step) -> Result<(), StoreError> {
        let (now, conversation) = (step.now(), &mut step.conversation);
        let cited =
            conversation.agent().behaviour().answers_questions && !self.citations.is_empty();
        let waits = asks(&self.text) && !(cited || conversation.task_has_written());
        if conversation.gives_up_asking(waits && self.leads_nowhere(conversation), now) {
            return Ok(());
        }
        let if_silent = &conversation.phrases().task_done;
        self.say(step).await?;
        match step.conversation.task() {
            _ if waits => step.conversation.settle(TurnStatus::Done),
            Some(_) => step.conversation.finish_task(if_silent, now),
            None => step.conversation.resume_or_settle(if_silent, now),
        }
        Ok(())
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

fn file_unanswered(step: &mut Step, reply: &str) {
    // The router may have reworded a report as a harmless question.
    let (concern, Step { conversation, tx }) = (step.concern(), step);
    let question = conversation.this_turn().rev().find_map(|entry| match &entry.event {
        Event::Retrieved { query, .. } => Some(query.clone()),
        _ => None,
    });
    let (Some(question), Some(running)) = (question, conversation.running()) else { return };
    if concern > Concern::None || conversation.is_private(running.first) {
        return;
    }
    let about = Reviewed {
        kind: ReviewKind::Unanswered,
        caller: &running.caller,
        turn: &running.id,
        at: running.started_at,
    };
    about.file(tx, conversation.profile(), &conversation.agent(), [&question, reply], None);
}

/// Whether the user wrote these words, or a record or an outside tool has them.
fn is_given(conversation: &Conversation, words: &str) -> bool {
    let holds = |data: &serde_json::Value| data.to_string().contains(words);
    let in_entry = |event: &Event| match event {
        Event::User { text } => text.contains(words),
        _ => searches_in(event).is_empty() && event.calls().any(|(_, it)| holds(&it.content)),
    };
    conversation.entries().iter().any(|entry| in_entry(&entry.event))
        || conversation.open_loop().is_some_and(|open| open.records.iter().any(holds))
}

/// Whether the text names a ticket or booking that nothing in view does.
fn invents_an_id(conversation: &Conversation, text: &str) -> bool {
    let named = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut codes = named
        .filter_map(|word| word.strip_prefix("TICKET-").or(word.strip_prefix("BOOKING-")))
        .filter(|code| code.len() == 8 && code.contains(|c: char| c.is_ascii_digit()))
        .peekable();
    if codes.peek().is_none() {
        return false;
    }
    let records = conversation.open_loop().map(|open| &open.records);
    let known =
        serde_json::json!([conversation.entries(), records]).to_string().to_ascii_uppercase();
    codes.any(|code| !known.contains(code))
}
