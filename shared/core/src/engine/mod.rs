//! The agents' side of the desk. A step loads the conversation, decides on a move (which is where the
//! model is asked), carries it out on a working copy and commits once.

mod approval;
mod ask;
mod calls;
mod drafts;
mod floor;
mod handover;
mod outside;
mod panel;
mod reply;
mod routing;
mod writes;

use std::sync::{Arc, OnceLock};

use jiff::{SignedDuration, Timestamp};
use tracing::Instrument;

pub use routing::Routing;

use self::outside::Sent;
use crate::agents::Agent;
use crate::conversation::{Dialog, Failure, PendingAction, Phase};
use crate::desk::{Desk, Races};
use crate::ids::{ActionId, AgentName};
use crate::ports::{
    CallError, Guard, Knowledge, MailError, Model, ModelError, ModelResponse, StoreError,
    ToolServers, Unavailable, Wake, WebSearch,
};
use crate::tools::Tool;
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
    pub tool_servers: Option<Arc<dyn ToolServers>>,
}

impl Abilities {
    pub fn new(model: Arc<dyn Model>) -> Self {
        Self { model, knowledge: None, web: None, guard: None, tool_servers: None }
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
    #[error(transparent)]
    Call(#[from] CallError),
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

#[derive(Clone)]
pub struct Engine {
    desk: Desk,
    abilities: Abilities,
    /// Built on first use, since a Lambda runs only one of them.
    agents: Arc<[(AgentName, OnceLock<Arc<Agent>>)]>,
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

    fn agent(&self, name: &AgentName) -> Option<&Arc<Agent>> {
        let (_, agent) = self.agents.iter().find(|(each, _)| each == name)?;
        Some(agent.get_or_init(|| Arc::new(Agent::new(name.clone(), self.desk.config()))))
    }

    /// The agent with the outside tools that this turn's user may use. `None` if a server is down.
    async fn equipped(&self, agent: &Arc<Agent>, dialog: &Dialog) -> Option<Arc<Agent>> {
        let (config, caller) = (self.desk.config(), &dialog.head.running.as_ref()?.caller);
        let allowed = config.agents.get(&agent.name).into_iter().flat_map(|agent| &agent.tools);
        let mut tools = Vec::new();
        for (name, tool) in allowed.filter(|(_, tool)| tool.is_open_to(caller)) {
            let offered = self.abilities.tool_servers.as_ref()?.tools(&tool.server).await;
            let offered = offered
                .inspect_err(
                    |error| tracing::warn!(%error, server = tool.server, "a tool server is down"),
                )
                .ok()?;
            match offered.iter().find(|offered| offered.name == *name) {
                Some(offered) => tools.push(Tool::outside(offered, tool)),
                None => tracing::error!(
                    server = tool.server,
                    tool = name,
                    "the server has no such tool"
                ),
            }
        }
        Some(if tools.is_empty() {
            agent.clone()
        } else {
            Arc::new(Agent::clone(agent).with_tools(tools, config))
        })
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
                Err(error) => {
                    // An outside write's answer exists only here, so it is worth another try.
                    let Move::Record(id, Sent::Answered(_)) = &next else {
                        return Err(error.into());
                    };
                    races.lost(&self.desk).await?;
                    dialog = outside::reload(&dialog, id).await?.ok_or(error)?;
                }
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
