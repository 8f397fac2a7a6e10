//! Works through a batch in order, and brings a failed message back within seconds.
//!
//! A message that is not deleted holds up its whole group, here a conversation, until its
//! visibility timeout ends. Lambda needs that timeout to be longer than the function's. So the
//! consumer shortens it: to a lease that it renews while it lives, and after a failure to a brief
//! back-off.

use std::time::Duration;

use aws_config::SdkConfig;
use aws_lambda_events::sqs::{SqsBatchResponse, SqsEvent, SqsMessage};
use aws_sdk_sqs::Client;
use frontdesk_core::ports::Signal;
use tokio::time::{Instant, sleep, timeout_at};

use crate::Cause;
use crate::sdk::{describe, for_brief_calls};

/// How long a message stays hidden after its function was killed.
const LEASE_SECONDS: i32 = 15;
const RENEW_EVERY: Duration = Duration::from_secs(5);
const LONGEST_BACK_OFF_SECONDS: i32 = 900;

/// When a message's lease is first taken. Until then, a kill costs the queue's whole timeout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lease {
    AtOnce,
    /// When a renewal would be due. Spares a request for brief work on a queue with a short timeout.
    WhenSlow,
}

pub struct Consumer {
    client: Client,
    url: String,
    lease: Lease,
}

impl Consumer {
    pub fn new(sdk: &SdkConfig, url: String, lease: Lease) -> Self {
        Self { client: Client::new(&for_brief_calls(sdk)), url, lease }
    }

    /// Stops at the first failure, and reports that message and all behind it. A message that is
    /// still being handled at `give_up` has failed.
    pub async fn consume(
        &self,
        event: &SqsEvent,
        give_up: Instant,
        handle: impl AsyncFn(Signal) -> Result<(), Cause>,
    ) -> SqsBatchResponse {
        let mut response = SqsBatchResponse::default();
        for (position, message) in event.records.iter().enumerate() {
            let Err(error) = self.attempt(message, give_up, &handle).await else { continue };
            let delivery = deliveries(message);
            tracing::warn!(message_id = message.message_id, delivery, %error, "a message failed");
            for message in &event.records[position..] {
                self.hide(message, back_off_seconds(delivery)).await;
                response.add_failure(message.message_id.clone().unwrap_or_default());
            }
            break;
        }
        response
    }

    async fn attempt(
        &self,
        message: &SqsMessage,
        give_up: Instant,
        handle: &impl AsyncFn(Signal) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        let Ok(signal) = serde_json::from_str(message.body.as_deref().unwrap_or_default()) else {
            // No delivery will read it any better, and the store still knows what is owed.
            tracing::error!(message_id = message.message_id, "dropped a message that is no signal");
            return Ok(());
        };
        let renewals = async {
            loop {
                sleep(RENEW_EVERY).await;
                self.hide(message, LEASE_SECONDS).await;
            }
        };
        let work = async {
            tokio::select! {
                outcome = handle(signal) => outcome,
                never = renewals => never,
            }
        };
        let first_lease = async {
            // A message that has come back may be what killed its last reader.
            if self.lease == Lease::AtOnce || deliveries(message) > 1 {
                self.hide(message, LEASE_SECONDS).await;
            }
        };
        let leased = async { tokio::join!(first_lease, work).1 };
        timeout_at(give_up, leased).await.unwrap_or_else(|_| Err("ran out of time".into()))
    }

    /// A failure here costs only time: the queue's own timeout still applies.
    async fn hide(&self, message: &SqsMessage, seconds: i32) {
        let request = (self.client.change_message_visibility().queue_url(&self.url))
            .set_receipt_handle(message.receipt_handle.clone())
            .visibility_timeout(seconds);
        if let Err(error) = request.send().await {
            let error = describe("ChangeMessageVisibility", &error);
            tracing::warn!(error, "a message keeps its visibility timeout");
        }
    }
}

fn deliveries(message: &SqsMessage) -> u32 {
    let count = message.attributes.get("ApproximateReceiveCount");
    count.and_then(|count| count.parse().ok()).unwrap_or(1)
}

fn back_off_seconds(delivery: u32) -> i32 {
    2_i32.saturating_pow(delivery.saturating_sub(1)).min(LONGEST_BACK_OFF_SECONDS)
}

#[cfg(test)]
mod tests {
    use super::back_off_seconds;

    #[test]
    fn the_back_off_doubles_from_a_second_to_a_quarter_of_an_hour() {
        let waits = [0, 1, 2, 4, 10, 11, u32::MAX].map(back_off_seconds);
        assert_eq!(waits, [1, 1, 2, 8, 512, 900, 900]);
    }
}
