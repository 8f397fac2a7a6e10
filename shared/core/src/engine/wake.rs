//! A step loads the conversation, decides on a move (which is where the model is asked), carries it
//! out on a working copy and commits once.

use std::pin::pin;
use std::sync::Arc;

use futures_util::future::{Either, select};
use jiff::{SignedDuration, Timestamp};
use tracing::Instrument;

use super::{Engine, Result, StepError, handover, outside, reuse};
use crate::agents::Agent;
use crate::answers::SavedAnswer;
use crate::conversation::{Conversation, Escalation, Failure, Phase, Sent, TurnStatus};
use crate::ids::{ActionId, AgentName};
use crate::ports::{ModelResponse, StoreError, Wake};
use crate::step::Step;
use crate::storage::Races;

const MAX_HANDOFFS: u8 = 6;
/// A further step is begun only with this much of the invocation left.
const STEP_ALLOWANCE: SignedDuration = SignedDuration::from_secs(15);

/// Lets a call that ends at its deadline commit what it has.
const GRACE: SignedDuration = SignedDuration::from_secs(1);

/// What a step has decided to do. Carrying it out asks no model, so it is cheap to do again after a
/// lost race.
pub(super) enum Move {
    /// The pending actions that were approved. The others are declined.
    Decide(Vec<ActionId>),
    /// The question was answered before, and that answer is kept under this name.
    Reuse(String, SavedAnswer),
    /// The agent as it was when it was asked, and its answer.
    Respond(Arc<Agent>, ModelResponse),
    /// What became of an outside write. Unlike any other move, this one cannot be decided again.
    Record(ActionId, Sent),
    /// The agent's tools cannot be reached.
    GiveUpTask,
    /// Commit the working copy as it is.
    Keep,
    HandOver(Escalation),
    /// The agent with the floor has been switched off.
    Reroute,
    Settle(TurnStatus),
    SettleAsFound,
    Fail(Failure),
}

impl Engine {
    /// Takes the agent's steps for as long as it is its move in this turn. If it is not, does nothing.
    pub async fn wake(&self, wake: &Wake, stop_by: Option<Timestamp>) -> Result<()> {
        let span = tracing::info_span!("step", trace_id = wake.trace_id, conversation_id = %wake.conversation, agent = %wake.agent);
        let steps = pin!(self.take_steps(wake, stop_by).instrument(span.clone()));
        // Dropping a step is as safe as a crash, and gets its retry sooner.
        let out_of_time = pin!(async {
            let Some(at) = stop_by else { return std::future::pending().await };
            let left = (at + GRACE).duration_since(self.services.now());
            self.services.clock.sleep(left.try_into().unwrap_or_default()).await;
            Err(StepError::OutOfTime)
        });
        let (Either::Left((outcome, _)) | Either::Right((outcome, _))) =
            select(steps, out_of_time).await;
        if let Err(error) = &outcome {
            let _entered = span.enter();
            tracing::warn!(%error, "a step failed");
            tracing::info!(target: "frontdesk::metric", agent = wake.agent.as_str(), errors = 1u64);
        }
        outcome
    }

    async fn take_steps(&self, wake: &Wake, stop_by: Option<Timestamp>) -> Result<()> {
        let load = || Step::load(&self.services, &wake.user, &wake.conversation);
        let mut races = Races::default();
        let mut current = load().await?;
        let mut is_first = true;
        while let Some(step) =
            current.filter(|step| step.conversation.mover().as_ref() == Some(&wake.agent))
        {
            let is_late = stop_by.is_some_and(|at| self.services.now() + STEP_ALLOWANCE > at);
            if !std::mem::take(&mut is_first) && is_late {
                return Err(StepError::OutOfTime);
            }
            let hop = step.conversation.hop();
            current = match self.take_step(step, stop_by).await {
                // A new hop has a wake-up of its own.
                Ok(next) => Some(next).filter(|next| next.conversation.hop() == hop),
                Err(StepError::Store(StoreError::Conflict(_))) => {
                    races.lost(&self.services).await?;
                    load().await?
                }
                Err(error) => return Err(error),
            };
        }
        Ok(())
    }

    async fn take_step(&self, mut step: Step, stop_by: Option<Timestamp>) -> Result<Step> {
        let (started, before) = (self.services.now(), step.conversation.clone());
        step.fill_window().await?;
        let next = self.decide(&mut step, stop_by).await?;
        let mut races = Races::default();
        loop {
            let mut attempt = step.clone();
            self.carry_out(&mut attempt, &next).await?;
            match attempt.commit().await {
                // Only a record or the inbox moved. The model's answer stands, and meets the new facts.
                Err(StoreError::Conflict(keys))
                    if !keys.contains(&step.conversation.keys().head()) =>
                {
                    step.tx.forget(&keys);
                    races.lost(&self.services).await?;
                }
                Err(error) => {
                    // An outside write's answer exists only here, so it is worth another try.
                    let Move::Record(id, Sent::Answered(_)) = &next else {
                        return Err(error.into());
                    };
                    races.lost(&self.services).await?;
                    step = outside::reload(&step, id).await?.ok_or(error)?;
                }
                Ok(()) => {
                    report(&before, &attempt.conversation, step.now().duration_since(started));
                    return Ok(attempt);
                }
            }
        }
    }

    async fn decide(&self, step: &mut Step, stop_by: Option<Timestamp>) -> Result<Move> {
        let is_overdue = step.conversation.is_overdue(step.now());
        let Some(running) = step.conversation.running().filter(|_| !is_overdue).cloned() else {
            return Ok(Move::Fail(Failure::Broken));
        };
        match &running.phase {
            Phase::HandOver(why) => return Ok(Move::HandOver(why.clone())),
            Phase::Call { .. } => return self.send_next(step, running.stop_by(stop_by)).await,
            Phase::Decide { approved, .. } => return Ok(Move::Decide(approved.clone())),
            Phase::Read { decisions, shown } => {
                let stop_by = running.stop_by(stop_by);
                if let Some(next) = self.read_input(step, decisions.clone(), shown, stop_by).await?
                {
                    return Ok(next);
                }
            }
            Phase::Route | Phase::Work => {}
        }
        if running.for_person {
            step.conversation.ask_for_person(Escalation::default(), step.now());
            return Ok(Move::Keep);
        }
        let Some(agent) = self.agent(&step.conversation.agent()) else { return Ok(Move::Reroute) };
        if let Some(settings) =
            self.services.config.agents.get(&agent.name).filter(|agent| !agent.panel.is_empty())
            && let Some(next) = self.consult(step, &settings.panel, stop_by).await
        {
            return Ok(next);
        }
        match self.equipped(agent, &step.conversation).await {
            // A draft would show text before the guardrail has seen it.
            Some(agent) => self.ask(step, &agent, stop_by, self.abilities.guard.is_none()).await,
            None => Ok(Move::GiveUpTask),
        }
    }

    async fn carry_out(&self, step: &mut Step, next: &Move) -> Result<(), StoreError> {
        let (now, conversation) = (step.now(), &mut step.conversation);
        match next {
            Move::Settle(status) => conversation.settle(*status),
            Move::SettleAsFound => conversation.settle_as_found(),
            Move::Fail(failure) => step.fail(*failure),
            Move::HandOver(why) => handover::escalate(step, why).await?,
            Move::Decide(approved) => self.decide_actions(step, approved).await?,
            Move::Reuse(name, answer) => reuse::say_again(step, name, answer),
            Move::Respond(agent, response) if !conversation.gathered().is_empty() => {
                self.respond_for_card(step, agent, response).await?
            }
            Move::Respond(agent, response) => self.respond(step, agent, response).await?,
            Move::Record(_, sent) => conversation.record_sent(sent, now),
            Move::GiveUpTask => {
                conversation.say(conversation.phrases().service_unavailable.text(), now);
                conversation.give_up_task(now);
            }
            Move::Reroute => conversation.reroute(now),
            Move::Keep => {}
        }
        let over = step.conversation.running().filter(|running| running.handoffs > MAX_HANDOFFS);
        if over.is_some_and(|running| !matches!(running.phase, Phase::HandOver(_))) {
            step.fail(Failure::Limit);
        }
        Ok(())
    }
}

/// Logs and counts a committed step.
fn report(before: &Conversation, after: &Conversation, took: SignedDuration) {
    let same_turn = after.running().is_some() && after.last_turn() == before.last_turn();
    let (latency_ms, next) = (u64::try_from(took.as_millis()).unwrap_or(0), after.mover());
    tracing::info!(
        latency_ms,
        settled = !same_turn,
        next = next.as_ref().map(AgentName::as_str),
        "a step was committed"
    );
    tracing::info!(
        target: "frontdesk::metric",
        agent = before.mover().as_ref().map(AgentName::as_str),
        latency_ms,
        handoffs = u64::from(same_turn && next != before.mover()),
        escalations = u64::from(before.with_human().is_none() && after.with_human().is_some()),
        errors = u64::from(after.failures() > before.failures()),
        turns = u64::from(!same_turn),
    );
}
