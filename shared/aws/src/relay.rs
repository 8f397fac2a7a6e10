//! Sends the signals in the conversations table's stream, in case their committer died first.

use std::collections::HashMap;

use aws_lambda_events::dynamodb::{Event, StreamRecord};
use aws_lambda_events::streams::{DynamoDbBatchItemFailure, DynamoDbEventResponse};
use frontdesk_core::ports::{Signal, Unavailable};
use serde_dynamo::{AttributeValue, Item};
use tokio::time::{Instant, timeout_at};

use crate::SqsQueue;
use crate::dynamo::SIGNAL;

/// Stops at the first signal that is not sent by `give_up`. Lambda replays the stream from there.
pub async fn relay(queue: &SqsQueue, event: &Event, give_up: Instant) -> DynamoDbEventResponse {
    let mut response = DynamoDbEventResponse::default();
    for change in latest_changes(event) {
        let Some(signal) = signal_in(change) else { continue };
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

/// Each item's last change, in the stream's order. An item holds all that it is still owed, so a
/// wake-up that a later step has replaced needs no sending.
fn latest_changes(event: &Event) -> impl Iterator<Item = &StreamRecord> {
    let changes = || event.records.iter().map(|record| &record.change).enumerate();
    let last: HashMap<_, _> = changes().map(|(index, change)| (key(change), index)).collect();
    changes().filter(move |(index, change)| last[&key(change)] == *index).map(|(_, change)| change)
}

fn key(change: &StreamRecord) -> [Option<&str>; 2] {
    ["pk", "sk"].map(|name| text(&change.keys, name))
}

fn text<'a>(item: &'a Item, name: &str) -> Option<&'a str> {
    let AttributeValue::S(text) = item.get(name)? else { return None };
    Some(text)
}

/// An unreadable signal is skipped: replaying it would hold up every conversation on its shard.
fn signal_in(change: &StreamRecord) -> Option<Signal> {
    serde_json::from_str(text(&change.new_image, SIGNAL)?)
        .inspect_err(|_| tracing::error!(record = change.sequence_number, "an unreadable signal"))
        .ok()
}
