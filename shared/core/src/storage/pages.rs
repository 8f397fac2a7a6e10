//! Runs of items under one prefix, and the cursors that page through them.

use futures_util::future::try_join_all;
use serde::de::DeserializeOwned;

use super::{Result, decode};
use crate::error::DeskError;
use crate::ports::{Item, Key, Query, Store, Table};
use crate::services::Services;

const DEFAULT_LIMIT: usize = 50;
const MAX_LIMIT: usize = 100;
/// Part of the stored format. Each partition takes 1,000 write units a second.
const SHARDS: u8 = 8;

/// The items whose sort keys start alike, in one partition or spread over several.
#[derive(Debug, Clone)]
pub(crate) struct KeyRange {
    table: Table,
    partition: String,
    prefix: &'static str,
    shards: u8,
}

impl KeyRange {
    pub(super) fn new(table: Table, partition: String, prefix: &'static str) -> Self {
        Self { table, partition, prefix, shards: 1 }
    }

    /// For a range that all users write to. Its newest end would be one hot partition.
    pub(super) fn sharded(self) -> Self {
        Self { shards: SHARDS, ..self }
    }

    fn partition(&self, shard: u8) -> String {
        let name = &self.partition;
        if self.shards == 1 { name.clone() } else { format!("{name}#{shard}") }
    }

    pub(crate) fn key(&self, rest: &str) -> Key {
        let shard = rest.bytes().fold(0, u8::wrapping_add) % self.shards;
        let sort = format!("{}{rest}", self.prefix);
        Key { table: self.table, partition: self.partition(shard), sort }
    }

    /// What follows the prefix in an item's sort key. It serves as the cursor to that item.
    pub(crate) fn cursor(&self, item: &Item) -> String {
        item.key.sort.strip_prefix(self.prefix).unwrap_or_default().to_owned()
    }

    /// Up to `limit` items, last first, from `cursor` or else from the end.
    pub(crate) async fn newest(
        &self,
        services: &Services,
        cursor: Option<&str>,
        limit: usize,
    ) -> Result<Vec<Item>> {
        self.up_to(&*services.store, cursor.unwrap_or("~"), true, limit).await
    }

    /// Up to `limit` of the items that sort no later than `last`, from one end or the other.
    pub(super) async fn up_to(
        &self,
        store: &dyn Store,
        last: &str,
        descending: bool,
        limit: usize,
    ) -> Result<Vec<Item>> {
        // Sort keys are printable ASCII, between "!" and "~".
        let (low, high) = (self.key("!").sort, self.key(last).sort);
        let query = |shard| Query {
            table: self.table,
            partition: self.partition(shard),
            low: low.clone(),
            high: high.clone(),
            descending,
            limit,
        };
        let queries: Vec<Query> = (0..self.shards).map(query).collect();
        let mut items =
            try_join_all(queries.iter().map(|query| store.query(query))).await?.concat();
        items.sort_by(|a, b| a.key.sort.cmp(&b.key.sort));
        if descending {
            items.reverse();
        }
        items.truncate(limit);
        Ok(items)
    }

    /// Every item, last first.
    pub(crate) async fn all<T: DeserializeOwned>(&self, services: &Services) -> Result<Vec<T>> {
        let (mut values, mut cursor) = (Vec::new(), None);
        loop {
            let own = std::slice::from_ref(self);
            let page = Self::merge(own, services, cursor.as_deref(), MAX_LIMIT).await?;
            values.extend(page.items);
            cursor = page.next;
            if cursor.is_none() {
                return Ok(values);
            }
        }
    }

    pub(crate) async fn page<T: DeserializeOwned>(
        &self,
        services: &Services,
        paging: &Paging,
    ) -> Result<Page<T>, DeskError> {
        let (cursor, limit) = paging.checked()?;
        Ok(Self::merge(std::slice::from_ref(self), services, cursor, limit).await?)
    }

    /// One page across several ranges with the same prefix.
    pub(crate) async fn merge<T: DeserializeOwned>(
        ranges: &[Self],
        services: &Services,
        cursor: Option<&str>,
        limit: usize,
    ) -> Result<Page<T>> {
        let mut items = Vec::new();
        for range in ranges {
            items.extend(range.newest(services, cursor, limit + 1).await?);
        }
        items.sort_by(|a, b| b.key.sort.cmp(&a.key.sort));
        // A record that moved between two ranges while they were read is in both.
        items.dedup_by(|a, b| a.key.sort == b.key.sort);
        let next = items.get(limit).zip(ranges.first()).map(|(item, range)| range.cursor(item));
        Ok(Page { items: items.iter().take(limit).map(decode).collect::<Result<_, _>>()?, next })
    }
}

/// Which page of a list is wanted. The limit is 1 to 100, and 50 if not given.
#[derive(Debug, Clone, Default)]
pub struct Paging {
    pub cursor: Option<String>,
    pub limit: Option<usize>,
}

/// Newest first.
#[derive(Debug, Clone, PartialEq)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// The cursor of the next page. Safe in a URL as it is.
    pub next: Option<String>,
}

impl Paging {
    pub(crate) fn checked(&self) -> Result<(Option<&str>, usize), DeskError> {
        let limit = self.limit.unwrap_or(DEFAULT_LIMIT);
        if !(1..=MAX_LIMIT).contains(&limit) {
            return Err(DeskError::Invalid(format!("limit must be from 1 to {MAX_LIMIT}")));
        }
        let cursor = self.cursor.as_deref().filter(|cursor| !cursor.is_empty());
        let well_formed = |cursor: &str| {
            (10..=100).contains(&cursor.len())
                && cursor.bytes().take(10).all(|byte| byte.is_ascii_digit())
                && cursor.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        if !cursor.is_none_or(well_formed) {
            return Err(DeskError::Invalid("cursor must be the `next` of an earlier page".into()));
        }
        Ok((cursor, limit))
    }
}

impl<T> Page<T> {
    pub(crate) fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(convert).collect(), next: self.next }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn an_accepted_cursor_stays_in_its_range(cursor in "[0-9]{8,18}[-a-zA-Z~#]{0,9}|\\PC{0,30}") {
            let paging = Paging { cursor: Some(cursor), limit: None };
            if let Ok((Some(cursor), _)) = paging.checked() {
                prop_assert!(("!".."~").contains(&cursor));
            }
        }
    }
}
