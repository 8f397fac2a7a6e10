//! Sends each signal to the queue of the function that handles it.

use std::collections::HashMap;

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_sqs::Client;
use frontdesk_core::ports::{EffectRef, Queue, Signal, Unavailable};

use crate::sdk::{describe, for_brief_calls};

/// One of the stack's queues.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum QueueId {
    Router,
    Faq,
    Ticket,
    It,
    Booking,
    /// Every agent that is not built in.
    Custom,
    /// Every other effect. The queue has its name from the first kind.
    Mail,
    /// The effects of Slack and Teams, on a stack that has them.
    Channel,
}

impl QueueId {
    pub const ALL: [Self; 8] = [
        Self::Router,
        Self::Faq,
        Self::Ticket,
        Self::It,
        Self::Booking,
        Self::Custom,
        Self::Mail,
        Self::Channel,
    ];

    /// The environment variable that holds the queue's URL.
    pub fn variable(self) -> String {
        format!("FRONTDESK_{self:?}_QUEUE").to_uppercase()
    }

    fn of(signal: &Signal) -> Self {
        let Signal::Wake(wake) = signal else { return Self::Mail };
        match wake.agent.as_str() {
            "primary" => Self::Router,
            "faq" => Self::Faq,
            "ticket" => Self::Ticket,
            "it" => Self::It,
            "booking" => Self::Booking,
            _ => Self::Custom,
        }
    }
}

pub struct SqsQueue {
    client: Client,
    urls: HashMap<QueueId, String>,
}

impl SqsQueue {
    pub fn new(sdk: &SdkConfig, urls: HashMap<QueueId, String>) -> Self {
        Self { client: Client::new(&for_brief_calls(sdk)), urls }
    }

    /// Without that queue, the notifier fails on them, and so they are kept and alarmed on.
    fn is_for_channels(&self, signal: &Signal) -> bool {
        matches!(signal, Signal::Effect(effect) if effect.kind == EffectRef::CHAT)
            && self.urls.contains_key(&QueueId::Channel)
    }

    /// Sends a signal of any kind.
    pub(crate) async fn forward(&self, signal: &Signal) -> Result<(), Unavailable> {
        let queue =
            if self.is_for_channels(signal) { QueueId::Channel } else { QueueId::of(signal) };
        let unset = || Unavailable(format!("{} is not set", queue.variable()));
        let url = self.urls.get(&queue).ok_or_else(unset)?;
        let body = serde_json::to_string(signal)
            .map_err(|_| Unavailable("a signal cannot be encoded".into()))?;
        self.client
            .send_message()
            .queue_url(url)
            .message_body(body)
            .message_group_id(signal.group())
            .message_deduplication_id(signal.deduplication_id())
            .send()
            .await
            .map_err(|error| Unavailable(describe("SendMessage", &error)))?;
        Ok(())
    }
}

#[async_trait]
impl Queue for SqsQueue {
    /// Effects that no one waits for are left to the relay, and so no other role needs their queue.
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        match signal {
            Signal::Effect(_) if !self.is_for_channels(signal) => Ok(()),
            _ => self.forward(signal).await,
        }
    }
}
