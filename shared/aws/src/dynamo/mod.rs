//! The store on DynamoDB: three tables with one schema, and strongly consistent reads.

mod commit;
mod row;

use std::collections::HashMap;
use std::time::Duration;

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::http::HttpResponse;
use aws_sdk_dynamodb::error::{BuildError, ProvideErrorMetadata, SdkError};
use aws_sdk_dynamodb::types::{AttributeValue, KeysAndAttributes};
use frontdesk_core::ports::{Item, Key, Query, Store, StoreError, Table, Write};

pub(crate) use row::SIGNAL;

use crate::sdk::{describe, for_brief_calls};

/// How often a request is made that DynamoDB turns away as busy.
const ATTEMPTS: u32 = 9;

#[derive(Debug, Clone)]
pub struct TableNames {
    pub conversations: String,
    pub tickets: String,
    pub bookings: String,
}

impl TableNames {
    fn of(&self, table: Table) -> &str {
        match table {
            Table::Conversations => &self.conversations,
            Table::Tickets => &self.tickets,
            Table::Bookings => &self.bookings,
        }
    }
}

pub struct DynamoStore {
    client: Client,
    tables: TableNames,
}

impl DynamoStore {
    pub fn new(sdk: &SdkConfig, tables: TableNames) -> Self {
        Self { client: Client::new(&for_brief_calls(sdk)), tables }
    }

    fn batch(&self, keys: &[Key]) -> Result<HashMap<String, KeysAndAttributes>, BuildError> {
        let mut by_table: HashMap<Table, Vec<row::Attributes>> = HashMap::new();
        for key in keys {
            by_table.entry(key.table).or_default().push(row::key(key));
        }
        by_table
            .into_iter()
            .map(|(table, keys)| {
                let read = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true);
                Ok((self.tables.of(table).to_owned(), read.build()?))
            })
            .collect()
    }
}

#[async_trait]
impl Store for DynamoStore {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let mut unread = self.batch(keys).map_err(unbuildable)?;
        let mut found = HashMap::new();
        for attempt in 0..ATTEMPTS {
            back_off(attempt).await;
            let request = self.client.batch_get_item().set_request_items(Some(unread));
            let answer = request.send().await.map_err(|error| failure("BatchGetItem", &error))?;
            let mut rows = answer.responses.unwrap_or_default();
            for table in [Table::Conversations, Table::Tickets, Table::Bookings] {
                for attributes in rows.remove(self.tables.of(table)).unwrap_or_default() {
                    let item = row::decode(table, attributes)?;
                    found.insert(item.key.clone(), item);
                }
            }
            unread = answer.unprocessed_keys.unwrap_or_default();
            if unread.is_empty() {
                return Ok(keys.iter().map(|key| found.remove(key)).collect());
            }
        }
        Err(StoreError::Unavailable("BatchGetItem: keys stayed unprocessed".into()))
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let mut items = Vec::new();
        let mut start = None;
        while items.len() < query.limit {
            let page = self
                .client
                .query()
                .table_name(self.tables.of(query.table))
                .key_condition_expression("pk = :pk AND sk BETWEEN :low AND :high")
                .expression_attribute_values(":pk", AttributeValue::S(query.partition.clone()))
                .expression_attribute_values(":low", AttributeValue::S(query.low.clone()))
                .expression_attribute_values(":high", AttributeValue::S(query.high.clone()))
                .scan_index_forward(!query.descending)
                .consistent_read(true)
                .limit(i32::try_from(query.limit - items.len()).unwrap_or(i32::MAX))
                .set_exclusive_start_key(start)
                .send()
                .await
                .map_err(|error| failure("Query", &error))?;
            for attributes in page.items.unwrap_or_default() {
                items.push(row::decode(query.table, attributes)?);
            }
            start = page.last_evaluated_key;
            if start.is_none() {
                break;
            }
        }
        Ok(items)
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        commit::commit(self, &writes).await
    }
}

/// No wait before the first attempt, then a random one that grows to half a second.
async fn back_off(attempt: u32) {
    if attempt > 0 {
        let longest = (10_u64 << attempt).min(500);
        tokio::time::sleep(Duration::from_millis(fastrand::u64(1..=longest))).await;
    }
}

fn failure<E: ProvideErrorMetadata>(call: &str, error: &SdkError<E, HttpResponse>) -> StoreError {
    match error.code() {
        Some("ValidationException") => StoreError::Refused(describe(call, error)),
        _ => StoreError::Unavailable(describe(call, error)),
    }
}

fn unbuildable(error: BuildError) -> StoreError {
    StoreError::Refused(error.to_string())
}
