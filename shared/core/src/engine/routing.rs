//! Asks the real router about one message, and stores nothing.

use std::sync::Arc;

use async_trait::async_trait;

use super::Engine;
use crate::caller::Caller;
use crate::config::Config;
use crate::conversation::{Conversation, Input, MAX_MESSAGE_CHARS, OpenLoop, Spent, Task};
use crate::ids::{AgentName, AttachmentId, ConversationId, Entropy, TurnId};
use crate::language::{asks_for_person, clip, tidy};
use crate::ports::{
    Abilities, Clock, Files, Item, Key, Model, ModelError, Query, Queue, Signal, Store, StoreError,
    Unavailable, Write,
};
use crate::services::{Oblivious, Services};
use crate::tools::Action;
use crate::transcript::Event;
use crate::{request, secrets};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Routing {
    /// In the order asked for. Empty if the primary assistant would answer by itself.
    pub agents: Vec<AgentName>,
    pub spent: Spent,
    pub degraded: bool,
}

/// The store, files and queue of an engine that only routes.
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
impl Files for Nowhere {
    async fn put(&self, _: &AttachmentId, _: Vec<u8>) -> Result<(), StoreError> {
        self.commit(Vec::new()).await
    }

    async fn get(&self, _: &AttachmentId) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(None)
    }

    async fn delete(&self, _: &AttachmentId) -> Result<(), StoreError> {
        Ok(())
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
        let (store, files, queue) = (Arc::new(Nowhere), Arc::new(Nowhere), Arc::new(Nowhere));
        let classifier = Arc::new(Oblivious);
        Self::new(
            Services { config, store, files, queue, clock, entropy, classifier },
            Abilities::new(model),
        )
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
        if tidy(text).is_empty() || asks_for_person(text) {
            return Ok(Routing::default());
        }
        let (caller, now, entropy) =
            (Caller::new(user), self.services.now(), &*self.services.entropy);
        let (turn, id) = (TurnId::mint(entropy), ConversationId::mint(entropy));
        let mut conversation =
            Conversation::new(self.services.config.clone(), id, caller.user.clone(), turn, now);
        let hear = |conversation: &mut Conversation, message: &str| {
            let message = Some(clip(&secrets::masked(&tidy(message)), MAX_MESSAGE_CHARS));
            let input = Input { message, ..Input::new(caller.clone(), String::new()) };
            conversation.begin_turn(TurnId::mint(entropy), input, now);
        };
        for (message, agent, reply) in
            earlier.iter().filter(|(message, ..)| !tidy(message).is_empty())
        {
            hear(&mut conversation, message);
            if agent != "primary" {
                let asked_at = conversation.next_position() - 1;
                conversation.start(vec![Task::new(agent.clone(), message.clone(), asked_at)], now);
            }
            let said = Event::Said { text: reply.clone(), citations: Vec::new(), by_model: true };
            conversation.record(said, now);
            conversation.pop();
        }
        hear(&mut conversation, text);

        let open = OpenLoop::open(&conversation, primary, now);
        let request =
            request::build(&conversation, primary, &open, now, conversation.deadline(now));
        let response = self.call_model(&request, None).await?;
        let spent = Spent::on(&response, &self.services.config.models);
        let agents = response.calls().filter_map(|call| match &primary.tool(&call.name)?.action {
            Action::Handoff(agent) => Some(agent.clone()),
            _ => None,
        });
        Ok(Routing { agents: agents.collect(), spent, degraded: response.degraded })
    }
}
