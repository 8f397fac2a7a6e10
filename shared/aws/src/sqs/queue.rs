//! Sends each signal to the queue of the function that handles it.

use std::collections::HashMap;

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_sqs::Client;
use frontdesk_core::ports::{Queue, Signal, Unavailable};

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
    /// Every effect. The queue has its name from the first kind.
    Mail,
}

impl QueueId {
    pub const ALL: [Self; 7] =
        [Self::Router, Self::Faq, Self::Ticket, Self::It, Self::Booking, Self::Custom, Self::Mail];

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

    /// Sends a signal of any kind.
    pub(crate) async fn forward(&self, signal: &Signal) -> Result<(), Unavailable> {
        let queue = QueueId::of(signal);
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
    /// Effects are left to the relay: no one waits for them, and so no other role needs their queue.
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        match signal {
            Signal::Wake(_) => self.forward(signal).await,
            Signal::Effect(_) => Ok(()),
        }
    }
}
