//! The agents' side of the desk. A step loads the conversation, decides on a move (which is where the
//! model is asked), carries it out on a working copy and commits once.

mod approval;
mod ask;
mod calls;
mod drafts;
mod floor;
mod handover;
mod reply;
mod routing;

use std::sync::{Arc, OnceLock};

use jiff::{SignedDuration, Timestamp};
use tracing::Instrument;

pub use routing::Routing;

use crate::agents::Agent;
use crate::conversation::{Dialog, Failure, PendingAction, Phase};
use crate::desk::{Desk, Races};
use crate::ids::AgentName;
use crate::ports::{
    Guard, Knowledge, MailError, Model, ModelError, ModelResponse, StoreError, Unavailable, Wake,
    WebSearch,
};
use crate::views::TurnStatus;

const MAX_HANDOFFS: u8 = 6;
/// A further step is begun only with this much of the invocation left.
const STEP_ALLOWANCE: SignedDuration = SignedDuration::from_secs(15);

/// What the agents can call on.
#[derive(Clone)]
#[non_exhaustive]
pub struct Abilities {
    pub model: Arc<dyn Model>,
    pub knowledge: Option<Arc<dyn Knowledge>>,
    pub web: Option<Arc<dyn WebSearch>>,
    pub guard: Option<Arc<dyn Guard>>,
}

impl Abilities {
    pub fn new(model: Arc<dyn Model>) -> Self {
        Self { model, knowledge: None, web: None, guard: None }
    }
}

/// The work is not done, and its signal should be delivered again.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum StepError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Mail(#[from] MailError),
    #[error("the guardrail is unavailable: {0}")]
    Guard(#[from] Unavailable),
    #[error("the invocation has no time left for another step")]
    OutOfTime,
}

/// What a step has decided to do. Carrying it out asks no model, so it is cheap to do again after a
/// lost race.
enum Move {
    /// Each action with whether it was approved.
    Decide(Vec<(PendingAction, bool)>),
    Respond(ModelResponse),
    HandOver(String),
    /// The agent with the floor has been switched off.
    Reroute,
    Settle(TurnStatus),
    Fail(Failure),
}

#[derive(Clone)]
pub struct Engine {
    desk: Desk,
    abilities: Abilities,
    /// Built on first use, since a Lambda runs only one of them.
    agents: Arc<[(AgentName, OnceLock<Agent>)]>,
}

impl Engine {
    pub fn new(desk: Desk, abilities: Abilities) -> Self {
        let agents =
            desk.config().agent_names().into_iter().map(|name| (name, OnceLock::new())).collect();
        Self { desk, abilities, agents }
    }

    pub fn desk(&self) -> &Desk {
        &self.desk
    }

    fn agent(&self, name: &AgentName) -> Option<&Agent> {
        let (_, agent) = self.agents.iter().find(|(each, _)| each == name)?;
        Some(agent.get_or_init(|| Agent::new(name.clone(), self.desk.config())))
    }

    /// Takes the agent's steps for as long as it is its move in this turn. If it is not, does nothing.
    pub async fn wake(&self, wake: &Wake, stop_by: Option<Timestamp>) -> Result<(), StepError> {
        let span = tracing::info_span!("step", trace_id = wake.trace_id, conversation_id = %wake.conversation, agent = %wake.agent);
        let outcome = self.take_steps(wake, stop_by).instrument(span.clone()).await;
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
                Err(error) => return Err(error.into()),
                Ok(()) => {
                    let after = &attempt.head;
                    let same_turn = after.running.is_some() && after.last_turn == before.last_turn;
                    tracing::info!(
                        target: "frontdesk::metric",
                        agent = before.mover().as_ref().map(AgentName::as_str),
                        latency_ms = self.desk.now().duration_since(started).as_millis().unsigned_abs() as u64,
                        handoffs = u64::from(same_turn && after.mover() != before.mover()),
                        escalations = u64::from(matches!(next, Move::HandOver(_))),
                        errors = u64::from(after.failures > before.failures),
                        turns = u64::from(!same_turn),
                    );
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
        if dialog.is_overdue() {
            return Ok(Move::Fail(Failure::Broken));
        }
        match dialog.head.running.as_ref().map(|running| running.phase.clone()) {
            Some(Phase::HandOver { reason }) => return Ok(Move::HandOver(reason)),
            Some(Phase::Read { decisions, shown }) => {
                if let Some(next) = self.read_input(dialog, decisions, &shown).await? {
                    return Ok(next);
                }
            }
            _ => {}
        }
        match self.agent(&dialog.head.floor().0) {
            Some(agent) => self.ask(dialog, agent, stop_by).await,
            None => Ok(Move::Reroute),
        }
    }

    async fn carry_out(&self, dialog: &mut Dialog, next: &Move) -> Result<(), StoreError> {
        match (next, self.agent(&dialog.head.floor().0)) {
            (Move::Settle(status), _) => dialog.settle(*status).await,
            (Move::Fail(failure), _) => dialog.fail(*failure).await,
            (Move::HandOver(reason), _) => handover::open(dialog, reason).await,
            (Move::Decide(actions), Some(agent)) => {
                self.decide_actions(dialog, agent, actions).await
            }
            (Move::Respond(response), Some(agent)) => self.respond(dialog, agent, response).await,
            (Move::Reroute, _) | (_, None) => floor::reroute(dialog).await,
        }
    }
}
