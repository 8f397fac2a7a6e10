//! A step loads the conversation, decides on a move (which is where the model is asked), carries it
//! out on a working copy and commits once.

use std::pin::pin;
use std::sync::Arc;

use futures_util::future::{Either, select};
use jiff::{SignedDuration, Timestamp};
use tracing::Instrument;

use super::outside::{self, Sent};
use super::{Engine, StepError, floor, handover};
use crate::agents::Agent;
use crate::conversation::{Dialog, Failure, Head, PendingAction, Phase};
use crate::desk::Races;
use crate::ids::{ActionId, AgentName};
use crate::ports::{ModelResponse, StoreError, Wake};
use crate::views::TurnStatus;

const MAX_HANDOFFS: u8 = 6;
/// A further step is begun only with this much of the invocation left.
const STEP_ALLOWANCE: SignedDuration = SignedDuration::from_secs(15);

/// Lets a call that ends at its deadline commit what it has.
const GRACE: SignedDuration = SignedDuration::from_secs(1);

/// What a step has decided to do. Carrying it out asks no model, so it is cheap to do again after a
/// lost race.
pub(super) enum Move {
    /// Each action with whether it was approved.
    Decide(Vec<(PendingAction, bool)>),
    /// The agent as it was when it was asked, and its answer.
    Respond(Arc<Agent>, ModelResponse),
    /// What became of an outside write. Unlike any other move, this one cannot be decided again.
    Record(ActionId, Sent),
    EndErrand,
    /// The agent's tools cannot be reached.
    GiveUpTask,
    /// Commit the working copy as it is.
    Keep,
    HandOver(String),
    /// The agent with the floor has been switched off.
    Reroute,
    Settle(TurnStatus),
    Fail(Failure),
}

impl Engine {
    /// Takes the agent's steps for as long as it is its move in this turn. If it is not, does nothing.
    pub async fn wake(&self, wake: &Wake, stop_by: Option<Timestamp>) -> Result<(), StepError> {
        let span = tracing::info_span!("step", trace_id = wake.trace_id, conversation_id = %wake.conversation, agent = %wake.agent);
        let steps = pin!(self.take_steps(wake, stop_by).instrument(span.clone()));
        // Dropping a step is as safe as a crash, and gets its retry sooner.
        let out_of_time = pin!(async {
            let Some(at) = stop_by else { return std::future::pending().await };
            let left = (at + GRACE).duration_since(self.desk.now());
            self.desk.clock().sleep(left.try_into().unwrap_or_default()).await;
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

    async fn take_steps(&self, wake: &Wake, stop_by: Option<Timestamp>) -> Result<(), StepError> {
        let load = || Dialog::load(&self.desk, &wake.user, &wake.conversation);
        let mut races = Races::default();
        let mut current = load().await?;
        let mut is_first = true;
        while let Some(dialog) =
            current.filter(|dialog| dialog.head.mover().as_ref() == Some(&wake.agent))
        {
            if !std::mem::take(&mut is_first)
                && stop_by.is_some_and(|at| self.desk.now() + STEP_ALLOWANCE > at)
            {
                return Err(StepError::OutOfTime);
            }
            let hop = dialog.head.hop;
            current = match self.step(dialog, stop_by).await {
                // A new hop has a wake-up of its own.
                Ok(next) => Some(next).filter(|next| next.head.hop == hop),
                Err(StepError::Store(StoreError::Conflict(_))) => {
                    races.lost(&self.desk).await?;
                    load().await?
                }
                Err(error) => return Err(error),
            };
        }
        Ok(())
    }

    async fn step(
        &self,
        mut dialog: Dialog,
        stop_by: Option<Timestamp>,
    ) -> Result<Dialog, StepError> {
        let (started, before) = (self.desk.now(), dialog.head.clone());
        dialog.fill_window().await?;
        let next = self.decide(&mut dialog, stop_by).await?;
        let mut races = Races::default();
        loop {
            let mut attempt = dialog.clone();
            self.carry_out(&mut attempt, &next).await?;
            if attempt.head.running.as_ref().is_some_and(|running| {
                running.handoffs > MAX_HANDOFFS && !matches!(running.phase, Phase::HandOver { .. })
            }) {
                attempt.fail(Failure::Limit).await?;
            }
            match attempt.commit().await {
                // Only a record or the inbox moved. The model's answer stands, and meets the new facts.
                Err(StoreError::Conflict(keys)) if !keys.contains(&dialog.keys.head()) => {
                    dialog.ledger.forget(&keys);
                    races.lost(&self.desk).await?;
                }
                Err(error) => {
                    // An outside write's answer exists only here, so it is worth another try.
                    let Move::Record(id, Sent::Answered(_)) = &next else {
                        return Err(error.into());
                    };
                    races.lost(&self.desk).await?;
                    dialog = outside::reload(&dialog, id).await?.ok_or(error)?;
                }
                Ok(()) => {
                    report(&before, &attempt.head, self.desk.now().duration_since(started));
                    return Ok(attempt);
                }
            }
        }
    }

    async fn decide(
        &self,
        dialog: &mut Dialog,
        stop_by: Option<Timestamp>,
    ) -> Result<Move, StepError> {
        let Some(running) = dialog.head.running.clone().filter(|_| !dialog.is_overdue()) else {
            return Ok(Move::Fail(Failure::Broken));
        };
        match &running.phase {
            Phase::HandOver { reason } => return Ok(Move::HandOver(reason.clone())),
            Phase::Call { .. } => return self.send_first(dialog, running.stop_by(stop_by)).await,
            Phase::Read { decisions, shown } => {
                if let Some(next) = self.read_input(dialog, decisions.clone(), shown).await? {
                    return Ok(next);
                }
            }
            Phase::Route | Phase::Work => {}
        }
        let Some(agent) = self.agent(&dialog.head.floor().0) else { return Ok(Move::Reroute) };
        if let Some(settings) =
            self.desk.config().agents.get(&agent.name).filter(|agent| !agent.panel.is_empty())
            && let Some(next) = self.consult(dialog, &settings.panel, stop_by).await
        {
            return Ok(next);
        }
        match self.equipped(agent, dialog).await {
            // A draft would show text before the guardrail has seen it.
            Some(agent) => self.ask(dialog, &agent, stop_by, self.abilities.guard.is_none()).await,
            None => Ok(Move::GiveUpTask),
        }
    }

    async fn carry_out(&self, dialog: &mut Dialog, next: &Move) -> Result<(), StoreError> {
        match next {
            Move::Settle(status) => dialog.settle(*status).await,
            Move::Fail(failure) => dialog.fail(*failure).await,
            Move::HandOver(reason) => handover::open(dialog, reason).await,
            Move::Decide(actions) => self.decide_actions(dialog, actions).await,
            Move::Respond(agent, response) => self.respond(dialog, agent, response).await,
            Move::Record(_, sent) => outside::record(dialog, sent).await,
            Move::EndErrand => dialog.settle_errand().await,
            Move::GiveUpTask => {
                dialog.say(dialog.phrases().service_unavailable.text());
                floor::give_up_task(dialog).await
            }
            Move::Reroute => floor::reroute(dialog).await,
            Move::Keep => Ok(()),
        }
    }
}

/// Logs and counts a committed step.
fn report(before: &Head, after: &Head, took: SignedDuration) {
    let same_turn = after.running.is_some() && after.last_turn == before.last_turn;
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
        errors = u64::from(after.failures > before.failures),
        turns = u64::from(!same_turn),
    );
}
