//! An item as DynamoDB holds it.

use std::collections::HashMap;

use aws_sdk_dynamodb::types::AttributeValue;
use frontdesk_core::ports::{FORMAT, Item, Key, StoreError, Table};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(super) type Attributes = HashMap<String, AttributeValue>;

/// The attribute that the relay reads, and that its filter in `template.yaml` looks for.
pub(crate) const SIGNAL: &str = "signal";

#[derive(Serialize, Deserialize)]
struct Row {
    pk: String,
    sk: String,
    version: u64,
    format: u32,
    #[serde(default)]
    body: String,
    /// Epoch seconds, for the table's time to live.
    #[serde(skip_serializing_if = "Option::is_none")]
    expires_at: Option<i64>,
    /// JSON, ready to be the body of a queue message.
    #[serde(skip_serializing_if = "Option::is_none")]
    signal: Option<String>,
}

pub(super) fn key(key: &Key) -> Attributes {
    HashMap::from([
        ("pk".to_owned(), AttributeValue::S(key.partition.clone())),
        ("sk".to_owned(), AttributeValue::S(key.sort.clone())),
    ])
}

pub(super) fn encode(item: &Item) -> Result<Attributes, StoreError> {
    let refused = || StoreError::Refused("an item cannot be encoded".into());
    let signal = item.signal.as_ref().map(serde_json::to_string).transpose();
    let row = Row {
        pk: item.key.partition.clone(),
        sk: item.key.sort.clone(),
        version: item.version,
        format: item.format,
        body: item.body.clone(),
        expires_at: item.expires_at.map(Timestamp::as_second),
        signal: signal.map_err(|_| refused())?,
    };
    serde_dynamo::to_item(row).map_err(|_| refused())
}

pub(super) fn decode(table: Table, attributes: Attributes) -> Result<Item, StoreError> {
    let corrupt = |part: &str| StoreError::Corrupt(format!("{part} of an item in {table:?}"));
    let row: Row = serde_dynamo::from_item(attributes).map_err(|_| corrupt("the attributes"))?;
    let signal = row.signal.as_deref().map(serde_json::from_str).transpose();
    let expires_at = row.expires_at.map(Timestamp::from_second).transpose();
    Ok(Item {
        key: Key { table, partition: row.pk, sort: row.sk },
        version: row.version,
        format: row.format,
        body: row.body,
        expires_at: expires_at.map_err(|_| corrupt("the expiry"))?,
        signal: signal.map_err(|_| match row.format {
            found if found > FORMAT => StoreError::NewerFormat { found },
            _ => corrupt("the signal"),
        })?,
    })
}
