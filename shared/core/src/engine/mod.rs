//! The agents' side of the desk: what a queue message wakes.

mod approval;
mod ask;
mod calls;
mod consent;
mod control;
mod drafts;
mod excerpt;
mod handover;
mod images;
mod outside;
mod panel;
mod reply;
mod reuse;
mod routing;
#[cfg(test)]
mod tests;
mod wake;
mod wording;
mod writes;

use std::sync::{Arc, OnceLock};

pub use routing::Routing;

use self::wake::Move;
use crate::agents::Agent;
use crate::articles::ArticleCache;
use crate::conversation::Conversation;
use crate::ids::AgentName;
use crate::ports::{Abilities, CallError, Model, ModelError, StoreError, Unavailable};
use crate::services::Services;
use crate::step::Step;
use crate::tools::{Library, Tool, ToolContext};

type Result<T, E = StepError> = std::result::Result<T, E>;

/// The work is not done, and its signal should be delivered again.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum StepError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Call(#[from] CallError),
    #[error("the guardrail is unavailable: {0}")]
    Guard(#[from] Unavailable),
    #[error("the invocation has no time left")]
    OutOfTime,
}

#[derive(Clone)]
pub struct Engine {
    services: Services,
    abilities: Abilities,
    articles: Arc<ArticleCache>,
    /// Built on first use, since a Lambda runs only one of them.
    agents: Arc<[(AgentName, OnceLock<Arc<Agent>>)]>,
}

impl Engine {
    pub fn new(services: Services, abilities: Abilities) -> Self {
        let agents =
            services.config.agent_names().into_iter().map(|name| (name, OnceLock::new())).collect();
        Self { services, abilities, articles: Arc::default(), agents }
    }

    pub(crate) fn model(&self) -> &dyn Model {
        &*self.abilities.model
    }

    pub fn services(&self) -> &Services {
        &self.services
    }

    pub(crate) fn library(&self) -> Library<'_> {
        Library { knowledge: self.abilities.knowledge.as_deref(), articles: &self.articles }
    }

    fn tool_context<'a>(&'a self, step: &'a mut Step) -> ToolContext<'a> {
        let Step { conversation, tx } = step;
        ToolContext {
            conversation,
            tx,
            abilities: &self.abilities,
            library: self.library(),
            approved: false,
        }
    }

    fn agent(&self, name: &AgentName) -> Option<&Arc<Agent>> {
        let (_, agent) = self.agents.iter().find(|(each, _)| each == name)?;
        let (config, has_web) = (&self.services.config, self.abilities.web.is_some());
        Some(agent.get_or_init(|| Arc::new(Agent::new(name.clone(), config, has_web))))
    }

    /// The agent with the outside tools that this turn's user may use. `None` if a server is down.
    async fn equipped(
        &self,
        agent: &Arc<Agent>,
        conversation: &Conversation,
    ) -> Option<Arc<Agent>> {
        let (config, caller) = (&*self.services.config, &conversation.running()?.caller);
        let allowed = config.agents.get(&agent.name).into_iter().flat_map(|agent| &agent.tools);
        let mut tools = Vec::new();
        for (name, tool) in allowed.filter(|(_, tool)| tool.is_open_to(caller)) {
            let (server, servers) = (&tool.server, self.abilities.tool_servers.as_ref()?);
            let log = |error: &Unavailable| tracing::warn!(%error, server, "a tool server is down");
            let offered = servers.tools(server).await.inspect_err(log).ok()?;
            match offered.iter().find(|offered| offered.name == *name) {
                Some(offered) => tools.push(Tool::outside(offered, tool)),
                None => tracing::error!(server, tool = name, "the server has no such tool"),
            }
        }
        if tools.is_empty() {
            return Some(agent.clone());
        }
        Some(Arc::new(Agent::clone(agent).with_tools(tools, config)))
    }
}
