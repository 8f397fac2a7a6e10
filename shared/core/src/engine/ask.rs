//! Asks the model for an agent's next response, within the turn's limits.

use std::sync::Arc;

use jiff::Timestamp;
use tracing::Instrument;
use tracing::field::Empty;

use super::{Engine, Move, Result, drafts, images, reuse, wording};
use crate::agents::Agent;
use crate::answers::SavedAnswer;
use crate::conversation::{Conversation, Failure, OpenLoop, Spent};
use crate::language::{is_follow_up, plain_answer};
use crate::ports::{ModelError, ModelRequest, ModelResponse, Origin, Stop, Verdict};
use crate::request;
use crate::step::Step;
use crate::tools::{ToolError, open_records, search_documents};
use crate::transcript::Event;

pub(super) const MAX_MODEL_CALLS: u32 = 12;

impl Engine {
    pub(super) async fn ask(
        &self,
        step: &mut Step,
        agent: &Arc<Agent>,
        stop_by: Option<Timestamp>,
        drafts: bool,
    ) -> Result<Move> {
        let Some(running) = step.conversation.running().cloned() else {
            return Ok(Move::Fail(Failure::Broken));
        };
        if running.spent.model_calls >= MAX_MODEL_CALLS
            || running.spent.tokens.total() >= self.services.config.limits.tokens_per_turn
        {
            return Ok(Move::Fail(Failure::Limit));
        }
        let open = match running.open_loop.clone().filter(|it| it.fingerprint == agent.fingerprint)
        {
            Some(open) => open,
            None => {
                if agent.name.behaviour().searches_first {
                    self.retrieve(step).await?;
                }
                let name = self.answer_name(&step.conversation, agent);
                if let Some(name) = &name
                    && let Some(answer) = SavedAnswer::load(&mut step.tx, name).await?
                {
                    return Ok(Move::Reuse(name.clone(), answer));
                }
                OpenLoop {
                    records: open_records(&self.tool_context(step)).await?,
                    saves_as: name.filter(|_| reuse::opens_conversation(&step.conversation)),
                    ..OpenLoop::open(&step.conversation, agent, step.now())
                }
            }
        };
        let mut request =
            request::build(&step.conversation, agent, &open, step.now(), running.stop_by(stop_by));
        request.images = self.images(step, &request).await?;
        // Its router has learnt from fixed examples, and would turn a new subject away.
        if self.model().is_offline()
            && request.data.task.is_none()
            && let Some(message) = step.conversation.message()
        {
            request.data.has_article = self.articles.have_one_on(&self.services, message).await?;
        }

        let mut response = match self.call_model(&request, drafts.then_some(&*step)).await {
            Ok(response) => response,
            Err(error @ ModelError::Unavailable(_)) => return Err(error.into()),
            Err(error) => {
                tracing::error!(%error, "the turn fails");
                return Ok(Move::Fail(Failure::Broken));
            }
        };
        self.screen_reply(&mut response).await?;
        images::admit_blindness(step, &response);
        step.conversation
            .spend(Spent::on(&response, &self.services.config.models), response.degraded);
        // Another model has taken over: neither one's signed reasoning fits the other's history.
        let same_model = request.loop_model.is_none_or(|model| model == response.model);
        step.conversation.set_loop(same_model.then_some(open));
        Ok(Move::Respond(agent.clone(), response))
    }

    pub(crate) async fn call_model(
        &self,
        request: &ModelRequest,
        drafting: Option<&Step>,
    ) -> Result<ModelResponse, ModelError> {
        let config = &self.services.config;
        let span = tracing::info_span!(
            "chat",
            gen_ai.operation.name = "chat",
            gen_ai.agent.name = %request.agent,
            gen_ai.request.model = Empty,
            gen_ai.response.model = Empty,
            gen_ai.usage.input_tokens = Empty,
            gen_ai.usage.output_tokens = Empty,
        );
        let response = drafts::respond(&*self.abilities.model, request, drafting)
            .instrument(span.clone())
            .await?;
        // Which model is asked is for the provider and its fallbacks to say.
        span.record("gen_ai.request.model", &response.model);
        span.record("gen_ai.response.model", &response.model);
        span.record("gen_ai.usage.input_tokens", response.usage.input_tokens);
        span.record("gen_ai.usage.output_tokens", response.usage.output_tokens);
        tracing::info!(
            target: "frontdesk::metric",
            agent = request.agent.as_str(),
            model_calls = 1u64,
            input_tokens = response.usage.input_tokens,
            output_tokens = response.usage.output_tokens,
            cost_microdollars = config.models.cost(&response.model, &response.usage),
            fallbacks = u64::from(response.degraded),
        );
        Ok(response)
    }

    /// Searches for a new question before the model is asked, which saves it a round trip.
    async fn retrieve(&self, step: &mut Step) -> Result<()> {
        let Some(query) = unsearched_question(&step.conversation) else { return Ok(()) };
        let result = match search_documents(&mut self.tool_context(step), &query).await {
            Ok(found) => serde_json::json!(found),
            Err(ToolError::Refused(error)) => error,
            Err(ToolError::Store(error)) => return Err(error.into()),
        };
        step.conversation.record(Event::Retrieved { query, result }, step.now());
        Ok(())
    }

    pub(crate) async fn screen_reply(&self, response: &mut ModelResponse) -> Result<()> {
        let Some(guard) = &self.abilities.guard else { return Ok(()) };
        for text in response.blocks.iter_mut().filter_map(wording::in_block) {
            if text.trim().is_empty() {
                continue;
            }
            match guard.check(text, Origin::Model).await? {
                Verdict::Allowed => {}
                Verdict::Masked(masked) => *text = masked,
                Verdict::Blocked => response.stop = Stop::Blocked,
            }
        }
        Ok(())
    }
}

/// The task's newest question, with the one before it if it cannot stand alone.
fn unsearched_question(conversation: &Conversation) -> Option<String> {
    let (entries, latest) = (conversation.entries(), conversation.task_entries().next_back()?);
    let (question, leans) = match &latest.event {
        Event::Assigned { request, .. } => (request, is_follow_up(request)),
        Event::User { text } if plain_answer(text).is_none() => (text, true),
        _ => return None,
    };
    let blocked =
        |turn: &_| entries.iter().any(|it| it.event == Event::Blocked && it.turn == *turn);
    let mut own = entries.iter().rev().filter(|entry| leans && entry.agent == latest.agent);
    let earlier = own.find_map(|entry| match &entry.event {
        Event::Retrieved { query, .. } if !blocked(&entry.turn) => Some(query),
        _ => None,
    });
    let context = earlier.map(|query| query.lines().next().unwrap_or_default());
    Some(context.map_or(question.clone(), |context| format!("{context}\n{question}")))
}
