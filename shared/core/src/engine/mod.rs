//! The agents' side of the desk: what a queue message wakes.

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
mod step;
mod writes;

use std::sync::{Arc, OnceLock};

pub use routing::Routing;

use self::step::Move;
use crate::agents::Agent;
use crate::conversation::Dialog;
use crate::desk::Desk;
use crate::ids::AgentName;
use crate::ports::{
    CallError, Guard, Knowledge, MailError, Model, ModelError, StoreError, ToolServers,
    Unavailable, WebSearch,
};
use crate::tools::Tool;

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
    #[error("the invocation has no time left")]
    OutOfTime,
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
}
