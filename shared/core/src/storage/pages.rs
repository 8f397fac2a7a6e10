//! Runs of items under one prefix, and the cursors that page through them.

use futures_util::future::try_join_all;
use serde::de::DeserializeOwned;

use super::{Result, decode};
use crate::error::DeskError;
use crate::ports::{Item, Key, Query, Store, Table};
use crate::services::Services;

const DEFAULT_LIMIT: usize = 50;
const MAX_LIMIT: usize = 100;
const LARGE_BATCH: usize = 1_000;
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

    /// Each of its partitions as a range of its own.
    pub(crate) fn shards(&self) -> impl Iterator<Item = Self> {
        (0..self.shards).map(|shard| Self::new(self.table, self.partition(shard), self.prefix))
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
        self.within(&*services.store, ["!", cursor.unwrap_or("~")], true, limit).await
    }

    /// Up to `limit` of the items from `first` to `last`, in order.
    pub(crate) async fn between(
        &self,
        services: &Services,
        first: &str,
        last: &str,
        limit: usize,
    ) -> Result<Vec<Item>> {
        self.within(&*services.store, [first, last], false, limit).await
    }

    /// Sort keys are printable ASCII, so `["!", "~"]` is the whole range.
    pub(super) async fn within(
        &self,
        store: &dyn Store,
        ends: [&str; 2],
        descending: bool,
        limit: usize,
    ) -> Result<Vec<Item>> {
        let [low, high] = ends.map(|end| self.key(end).sort);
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
    pub(crate) async fn items(&self, services: &Services) -> Result<Vec<Item>> {
        let (mut all, mut cursor) = (Vec::new(), None);
        loop {
            let mut items = self.newest(services, cursor.as_deref(), LARGE_BATCH + 1).await?;
            cursor = items.get(LARGE_BATCH).map(|item| self.cursor(item));
            items.truncate(LARGE_BATCH);
            all.extend(items);
            if cursor.is_none() {
                return Ok(all);
            }
        }
    }

    pub(crate) async fn page<T: DeserializeOwned>(
        &self,
        services: &Services,
        paging: &Paging,
    ) -> Result<Page<T>, DeskError> {
        Self::page_across(std::slice::from_ref(self), services, paging).await
    }

    /// As [`Self::merge`], of the page that a caller has asked for.
    pub(crate) async fn page_across<T: DeserializeOwned>(
        ranges: &[Self],
        services: &Services,
        paging: &Paging,
    ) -> Result<Page<T>, DeskError> {
        let (cursor, limit) = paging.checked()?;
        Ok(Self::merge(ranges, services, cursor, limit).await?)
    }

    /// One page across several ranges with the same prefix.
    pub(crate) async fn merge<T: DeserializeOwned>(
        ranges: &[Self],
        services: &Services,
        cursor: Option<&str>,
        limit: usize,
    ) -> Result<Page<T>> {
        Self::sift(ranges, services, cursor, limit, |values| async { Ok(all_of(values)) }).await
    }

    /// As [`Self::merge`], of the values that `keep` does not turn into `None`. The cursor names
    /// none of the others. If very many are left out, the page is short, and still has a cursor.
    pub(crate) async fn sift<T: DeserializeOwned, F>(
        ranges: &[Self],
        services: &Services,
        cursor: Option<&str>,
        limit: usize,
        keep: impl Fn(Vec<T>) -> F,
    ) -> Result<Page<T>>
    where
        F: Future<Output = Result<Vec<Option<T>>>>,
    {
        let mut page = Page { items: Vec::new(), next: None };
        let mut cursor = cursor.map(str::to_owned);
        for batch in [limit + 1, LARGE_BATCH] {
            let mut found = Vec::new();
            for range in ranges {
                let items = range.newest(services, cursor.as_deref(), batch + 1).await?;
                found.extend(items.into_iter().map(|item| (range.cursor(&item), item)));
            }
            found.sort_by(|(a, _), (b, _)| b.cmp(a));
            // A record that moved between two ranges while they were read is in both.
            found.dedup_by(|(a, _), (b, _)| a == b);
            cursor = found.get(batch).map(|(cursor, _)| cursor.clone());
            found.truncate(batch);
            for some in found.chunks(MAX_LIMIT + 1) {
                let values = some.iter().map(|(_, item)| decode(item)).collect::<Result<_>>()?;
                for (value, (at, _)) in keep(values).await?.into_iter().zip(some) {
                    if value.is_some() && page.items.len() == limit {
                        return Ok(Page { next: Some(at.clone()), ..page });
                    }
                    page.items.extend(value);
                }
            }
            if cursor.is_none() {
                return Ok(page);
            }
        }
        // The time alone, with a letter that sorts after any id.
        let time = cursor.as_deref().and_then(|cursor| cursor.split('-').next());
        Ok(Page { next: time.map(|time| format!("{time}-z")), ..page })
    }
}

fn all_of<T>(values: Vec<T>) -> Vec<Option<T>> {
    values.into_iter().map(Some).collect()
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
