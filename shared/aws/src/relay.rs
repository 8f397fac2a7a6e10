//! Sends the signals in the conversations table's stream, in case their committer died first.

use std::collections::HashSet;

use aws_lambda_events::dynamodb::{Event, StreamRecord};
use aws_lambda_events::streams::{DynamoDbBatchItemFailure, DynamoDbEventResponse};
use frontdesk_core::ports::{Signal, Unavailable};
use serde_dynamo::AttributeValue;
use tokio::time::{Instant, timeout_at};

use crate::SqsQueue;
use crate::dynamo::SIGNAL;

/// Stops at the first signal that is not sent by `give_up`. Lambda replays the stream from there.
pub async fn relay(queue: &SqsQueue, event: &Event, give_up: Instant) -> DynamoDbEventResponse {
    let mut response = DynamoDbEventResponse::default();
    let mut sent = HashSet::new();
    for change in event.records.iter().map(|record| &record.change) {
        let Some(signal) = signal_in(change) else { continue };
        // Every step of one agent stores the same wake-up again.
        if !sent.insert(signal.deduplication_id()) {
            continue;
        }
        let outcome = timeout_at(give_up, queue.forward(&signal)).await;
        if let Err(error) = outcome.unwrap_or_else(|_| Err(Unavailable("ran out of time".into()))) {
            tracing::warn!(%error, group = signal.group(), "a signal was not relayed");
            let mut failure = DynamoDbBatchItemFailure::default();
            failure.item_identifier = change.sequence_number.clone();
            response.batch_item_failures.push(failure);
            break;
        }
    }
    response
}

/// An unreadable signal is skipped: replaying it would hold up every conversation on its shard.
fn signal_in(change: &StreamRecord) -> Option<Signal> {
    let AttributeValue::S(json) = change.new_image.get(SIGNAL)? else { return None };
    serde_json::from_str(json)
        .inspect_err(|_| tracing::error!(record = change.sequence_number, "an unreadable signal"))
        .ok()
}
