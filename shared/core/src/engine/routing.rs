//! Asks the real router about one message, and stores nothing.

use std::sync::Arc;

use async_trait::async_trait;

use super::{Abilities, Engine};
use crate::agents::Agent;
use crate::config::Config;
use crate::conversation::{Dialog, Event, Input, OpenLoop, Task};
use crate::desk::{Desk, Infrastructure};
use crate::ids::{AgentName, TurnId};
use crate::language::{clip, tidy};
use crate::ports::{
    Block, Clock, Entropy, Item, Key, Model, ModelError, Query, Queue, Signal, Store, StoreError,
    Unavailable, Write,
};
use crate::request;
use crate::storage::Ledger;
use crate::tools::Action;
use crate::views::{Caller, Spent};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Routing {
    /// In the order asked for. Empty if the primary assistant would answer by itself.
    pub agents: Vec<AgentName>,
    pub spent: Spent,
    pub degraded: bool,
}

/// The store and queue of an engine that only routes.
struct Nowhere;

#[async_trait]
impl Store for Nowhere {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        Ok(vec![None; keys.len()])
    }

    async fn query(&self, _: &Query) -> Result<Vec<Item>, StoreError> {
        Ok(Vec::new())
    }

    async fn commit(&self, _: Vec<Write>) -> Result<(), StoreError> {
        Err(StoreError::Refused("this engine only routes".into()))
    }
}

#[async_trait]
impl Queue for Nowhere {
    async fn send(&self, _: &Signal) -> Result<(), Unavailable> {
        Err(Unavailable("this engine only routes".into()))
    }
}

impl Engine {
    /// An engine that has no store, and is good for [`Engine::route`] alone.
    pub fn for_routing(
        config: Arc<Config>,
        model: Arc<dyn Model>,
        clock: Arc<dyn Clock>,
        entropy: Arc<dyn Entropy>,
    ) -> Self {
        let ports =
            Infrastructure { store: Arc::new(Nowhere), queue: Arc::new(Nowhere), clock, entropy };
        Self::new(Desk::new(config, ports), Abilities::new(model))
    }

    /// `earlier` holds finished exchanges: the user's message, the agent that answered and its reply.
    pub async fn route(
        &self,
        earlier: &[(String, AgentName, String)],
        text: &str,
    ) -> Result<Routing, ModelError> {
        let (Some(primary), Ok(user)) = (self.agent(&AgentName::primary()), "router".parse())
        else {
            return Ok(Routing::default());
        };
        if tidy(text).is_empty() {
            return Ok(Routing::default());
        }
        let caller = Caller::new(user);
        let mut dialog = Dialog::create(
            Ledger::new(&self.desk),
            &caller.user,
            &TurnId::mint(self.desk.entropy()),
        );
        for (message, agent, reply) in
            earlier.iter().filter(|(message, ..)| !tidy(message).is_empty())
        {
            self.hear(&mut dialog, &caller, message);
            if agent != "primary" {
                let asked_at = dialog.head.next_position - 1;
                dialog.start(vec![Task::new(agent.clone(), message.clone(), asked_at)]);
            }
            dialog.record(Event::Said {
                text: reply.clone(),
                citations: Vec::new(),
                by_model: true,
            });
            dialog.pop();
        }
        self.hear(&mut dialog, &caller, text);
        self.ask_router(&dialog, primary).await
    }

    fn hear(&self, dialog: &mut Dialog, caller: &Caller, message: &str) {
        let message = Some(clip(&tidy(message), crate::MAX_MESSAGE_CHARS));
        let input = Input { message, ..Input::new(caller.clone(), String::new()) };
        dialog.begin_turn(TurnId::mint(self.desk.entropy()), input);
    }

    async fn ask_router(&self, dialog: &Dialog, primary: &Agent) -> Result<Routing, ModelError> {
        let request = request::build(
            dialog,
            primary,
            &OpenLoop::open(dialog, primary),
            dialog.deadline_from_now(),
        );
        let response = self.call_model(&request, None).await?;
        let mut routing = Routing { degraded: response.degraded, ..Routing::default() };
        routing.spent.add(&response, &self.desk.config().models);
        for block in &response.blocks {
            if let Block::ToolCall(call) = block
                && let Some(Action::Handoff(agent)) =
                    primary.tool(&call.name).map(|tool| &tool.action)
            {
                routing.agents.push(agent.clone());
            }
        }
        Ok(routing)
    }
}
