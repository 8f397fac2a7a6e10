//! A commit: one transaction, or for a single write a plain conditional one at half the price.

use std::collections::HashMap;

use aws_sdk_dynamodb::config::http::HttpResponse;
use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::error::{ProvideErrorMetadata, SdkError};
use aws_sdk_dynamodb::operation::transact_write_items::TransactWriteItemsError;
use aws_sdk_dynamodb::types::{
    AttributeValue, CancellationReason, Delete, Put, TransactWriteItem, Update,
};
use frontdesk_core::ports::{Expect, FORMAT, Key, StoreError, Write};

use super::{ATTEMPTS, DynamoStore, back_off, failure, row, unbuildable};

/// Why one attempt did not go through.
enum Setback {
    /// Nothing was written, and the same request may pass in a moment.
    Busy(String),
    Final(StoreError),
}

/// One write in DynamoDB's terms.
#[derive(Clone)]
enum Action {
    Put(Put),
    Delete(Delete),
    Update(Update),
}

pub(super) async fn commit(store: &DynamoStore, writes: &[Write]) -> Result<(), StoreError> {
    Write::check_limits(writes)?;
    let actions: Vec<_> = writes
        .iter()
        .map(|write| action(store.tables.of(write.key().table), write))
        .collect::<Result<_, _>>()?;
    let mut busy = String::new();
    for attempt in 0..ATTEMPTS {
        back_off(attempt).await;
        let outcome = match (writes, actions.as_slice()) {
            ([write], [action]) => write_one(store, write.key(), action.clone()).await,
            _ => transact(store, writes, &actions).await,
        };
        match outcome {
            Ok(()) => return Ok(()),
            Err(Setback::Final(error)) => return Err(error),
            Err(Setback::Busy(reason)) => busy = reason,
        }
    }
    Err(StoreError::Unavailable(format!("{busy}, {ATTEMPTS} times")))
}

fn action(table: &str, write: &Write) -> Result<Action, StoreError> {
    match write {
        Write::Put { item, expect } => {
            let (condition, values) = condition(*expect);
            Put::builder()
                .table_name(table)
                .set_item(Some(row::encode(item)?))
                .set_condition_expression(condition)
                .set_expression_attribute_values(values)
                .build()
                .map(Action::Put)
        }
        Write::Delete { key, expect } => {
            let (condition, values) = condition(*expect);
            Delete::builder()
                .table_name(table)
                .set_key(Some(row::key(key)))
                .set_condition_expression(condition)
                .set_expression_attribute_values(values)
                .build()
                .map(Action::Delete)
        }
        Write::Add { key, amount, ceiling, expires_at } => {
            let update = Update::builder()
                .table_name(table)
                .set_key(Some(row::key(key)))
                .update_expression("SET #format = :format, expires_at = :until ADD version :amount")
                .expression_attribute_names("#format", "format")
                .expression_attribute_values(":format", number(FORMAT))
                .expression_attribute_values(":until", number(expires_at.as_second()))
                .expression_attribute_values(":amount", number(amount));
            match ceiling.map(|ceiling| ceiling.checked_sub(*amount)) {
                None => update,
                Some(Some(room)) => update
                    .condition_expression("attribute_not_exists(pk) OR version <= :room")
                    .expression_attribute_values(":room", number(room)),
                // Bound to fail, and sent all the same to learn which other conditions do.
                Some(None) => update
                    .condition_expression("version < :zero")
                    .expression_attribute_values(":zero", number(0)),
            }
            .build()
            .map(Action::Update)
        }
    }
    .map_err(unbuildable)
}

fn condition(expect: Expect) -> (Option<String>, Option<row::Attributes>) {
    match expect {
        Expect::Any => (None, None),
        Expect::Absent => (Some("attribute_not_exists(pk)".into()), None),
        Expect::Version(version) => (
            Some("version = :version".into()),
            Some(HashMap::from([(":version".to_owned(), number(version))])),
        ),
    }
}

fn number(value: impl ToString) -> AttributeValue {
    AttributeValue::N(value.to_string())
}

/// A plain write has no idempotency token. If the SDK repeated one whose answer was lost, it would
/// count twice, or fail its own condition and pass for a conflict. So its retries are off.
async fn write_one(store: &DynamoStore, key: &Key, action: Action) -> Result<(), Setback> {
    let once = aws_sdk_dynamodb::Config::builder().retry_config(RetryConfig::disabled());
    match action {
        Action::Put(put) => {
            let request = (store.client.put_item().table_name(put.table_name))
                .set_item(Some(put.item))
                .set_condition_expression(put.condition_expression)
                .set_expression_attribute_values(put.expression_attribute_values);
            judge("PutItem", key, request.customize().config_override(once).send().await)
        }
        Action::Delete(delete) => {
            let request = (store.client.delete_item().table_name(delete.table_name))
                .set_key(Some(delete.key))
                .set_condition_expression(delete.condition_expression)
                .set_expression_attribute_values(delete.expression_attribute_values);
            judge("DeleteItem", key, request.customize().config_override(once).send().await)
        }
        Action::Update(update) => {
            let request = (store.client.update_item().table_name(update.table_name))
                .set_key(Some(update.key))
                .update_expression(update.update_expression)
                .set_condition_expression(update.condition_expression)
                .set_expression_attribute_names(update.expression_attribute_names)
                .set_expression_attribute_values(update.expression_attribute_values);
            judge("UpdateItem", key, request.customize().config_override(once).send().await)
        }
    }
}

fn judge<T, E: ProvideErrorMetadata>(
    call: &str,
    key: &Key,
    answer: Result<T, SdkError<E, HttpResponse>>,
) -> Result<(), Setback> {
    let Err(error) = answer else { return Ok(()) };
    Err(match error.code() {
        Some("ConditionalCheckFailedException") => {
            Setback::Final(StoreError::Conflict(vec![key.clone()]))
        }
        Some(
            code @ ("TransactionConflictException"
            | "ThrottlingException"
            | "ProvisionedThroughputExceededException"
            | "RequestLimitExceeded"),
        ) => Setback::Busy(format!("{call}: {code}")),
        _ => Setback::Final(failure(call, &error)),
    })
}

/// The SDK gives each call a token, which makes its own retries of that call safe.
async fn transact(
    store: &DynamoStore,
    writes: &[Write],
    actions: &[Action],
) -> Result<(), Setback> {
    let items = actions.iter().cloned().map(|action| {
        let item = TransactWriteItem::builder();
        match action {
            Action::Put(put) => item.put(put),
            Action::Delete(delete) => item.delete(delete),
            Action::Update(update) => item.update(update),
        }
        .build()
    });
    let request = store.client.transact_write_items().set_transact_items(Some(items.collect()));
    let Err(error) = request.send().await else { return Ok(()) };
    Err(match error.as_service_error() {
        Some(TransactWriteItemsError::TransactionCanceledException(canceled)) => {
            cancellation(writes, canceled.cancellation_reasons())
        }
        _ => Setback::Final(failure("TransactWriteItems", &error)),
    })
}

/// There is one reason for each write, in order. A busy item's condition was not looked at, so the
/// list of conflicts is only complete when no item was busy.
fn cancellation(writes: &[Write], reasons: &[CancellationReason]) -> Setback {
    let mut conflicts = Vec::new();
    for (write, reason) in writes.iter().zip(reasons) {
        match reason.code() {
            None | Some("None") => {}
            Some("ConditionalCheckFailed") => conflicts.push(write.key().clone()),
            Some(code @ ("ValidationError" | "ItemCollectionSizeLimitExceeded")) => {
                return Setback::Final(StoreError::Refused(format!("TransactWriteItems: {code}")));
            }
            Some(code) => return Setback::Busy(format!("TransactWriteItems: {code}")),
        }
    }
    if conflicts.is_empty() {
        return Setback::Busy("TransactWriteItems: canceled without a reason".into());
    }
    Setback::Final(StoreError::Conflict(conflicts))
}
