//! The statements that read and write items.

use frontdesk_core::ports::{Expect, FORMAT, Item, Key, Query, Signal, Table, Write};
use jiff::Timestamp;
use rusqlite::types::Type;
use rusqlite::{Connection, Error, OptionalExtension, Result, Row, params};

const GET: &str = "SELECT sort, version, format, expires_at, signal, body FROM items
                   WHERE kind = ? AND partition = ? AND sort = ?";
const ASCENDING: &str = "SELECT sort, version, format, expires_at, signal, body FROM items
                         WHERE kind = ? AND partition = ? AND sort BETWEEN ? AND ? ORDER BY sort";
const DESCENDING: &str = "SELECT sort, version, format, expires_at, signal, body FROM items
                          WHERE kind = ? AND partition = ? AND sort BETWEEN ? AND ?
                          ORDER BY sort DESC";
const SIGNALS: &str = "SELECT signal FROM items INDEXED BY owed
                       WHERE signal IS NOT NULL AND format <= ? ORDER BY kind, partition, sort";
const VERSION: &str = "SELECT version FROM items WHERE kind = ? AND partition = ? AND sort = ?";
const PUT: &str = "INSERT INTO items VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE
                   SET version = ?4, format = ?5, expires_at = ?6, signal = ?7, body = ?8";
const ADD: &str =
    "INSERT INTO items VALUES (?1, ?2, ?3, ?4, ?5, ?6, NULL, '') ON CONFLICT DO UPDATE
                   SET version = ?4, expires_at = ?6";
const DELETE: &str = "DELETE FROM items WHERE kind = ? AND partition = ? AND sort = ?";
const PURGE: &str = "DELETE FROM items WHERE rowid IN (SELECT rowid FROM items INDEXED BY expiring
                     WHERE expires_at < ? AND format <= ? LIMIT 500)";

pub(super) fn get(db: &Connection, keys: &[Key]) -> Result<Vec<Option<Item>>> {
    let mut statement = db.prepare_cached(GET)?;
    let one = |key: &Key| {
        statement.query_row(columns(key), |row| item(key.table, &key.partition, row)).optional()
    };
    keys.iter().map(one).collect()
}

pub(super) fn query(db: &Connection, query: &Query) -> Result<Vec<Item>> {
    let Query { table, partition, low, high, descending, limit } = query;
    db.prepare_cached(if *descending { DESCENDING } else { ASCENDING })?
        .query_map((kind(*table), partition, low, high), |row| item(*table, partition, row))?
        .take(*limit)
        .collect()
}

/// Skips a signal that cannot be read, so that it does not keep all the others from their work.
pub(super) fn signals(db: &Connection) -> Result<Vec<Signal>> {
    let mut statement = db.prepare_cached(SIGNALS)?;
    let texts =
        statement.query_map([FORMAT], |row| row.get(0))?.collect::<Result<Vec<String>>>()?;
    Ok(texts.iter().filter_map(|text| serde_json::from_str(text).ok()).collect())
}

/// Makes all of the writes, or none and gives the keys whose conditions failed.
pub(super) fn apply(db: &Connection, writes: &[Write]) -> Result<Vec<Key>> {
    let mut conflicts = Vec::new();
    for write in writes {
        if !allowed(db, write)? {
            conflicts.push(write.key().clone());
        }
    }
    if conflicts.is_empty() {
        writes.iter().try_for_each(|write| execute(db, write).map(drop))?;
    }
    Ok(conflicts)
}

/// Gives the number of items deleted.
pub(super) fn purge_some(db: &Connection, now: Timestamp) -> Result<usize> {
    db.prepare_cached(PURGE)?.execute((now.as_second(), FORMAT))
}

fn allowed(db: &Connection, write: &Write) -> Result<bool> {
    Ok(match write {
        Write::Put { expect, .. } | Write::Delete { expect, .. } => match expect {
            Expect::Any => true,
            Expect::Absent => version(db, write.key())?.is_none(),
            Expect::Version(expected) => version(db, write.key())? == Some(*expected),
        },
        Write::Add { key, amount, ceiling, .. } => {
            let sum = version(db, key)?.unwrap_or(0).checked_add(*amount);
            sum.is_some_and(|sum| ceiling.is_none_or(|ceiling| sum <= ceiling))
        }
    })
}

fn execute(db: &Connection, write: &Write) -> Result<usize> {
    let (kind, partition, sort) = columns(write.key());
    match write {
        Write::Put { item, .. } => {
            let signal = item.signal.as_ref().map(serde_json::to_string).transpose();
            db.prepare_cached(PUT)?.execute(params![
                kind,
                partition,
                sort,
                item.version.cast_signed(),
                item.format,
                item.expires_at.map(Timestamp::as_second),
                signal.map_err(|error| Error::ToSqlConversionFailure(error.into()))?,
                item.body,
            ])
        }
        Write::Delete { .. } => db.prepare_cached(DELETE)?.execute((kind, partition, sort)),
        Write::Add { key, amount, expires_at, .. } => {
            let sum = (version(db, key)?.unwrap_or(0) + amount).cast_signed();
            let values = (kind, partition, sort, sum, FORMAT, expires_at.as_second());
            db.prepare_cached(ADD)?.execute(values)
        }
    }
}

fn version(db: &Connection, key: &Key) -> Result<Option<u64>> {
    let version = db.prepare_cached(VERSION)?.query_row(columns(key), |row| row.get(0));
    Ok(version.optional()?.map(i64::cast_unsigned))
}

fn item(table: Table, partition: &str, row: &Row<'_>) -> Result<Item> {
    let format = row.get(2)?;
    let expires_at = row.get::<_, Option<i64>>(3)?.map(Timestamp::from_second).transpose();
    let signal = match row.get::<_, Option<String>>(4)?.map(|text| serde_json::from_str(&text)) {
        // The engine must get to see a newer item's format, whatever its signal has become.
        Some(Err(_)) if format > FORMAT => Ok(None),
        signal => signal.transpose(),
    };
    Ok(Item {
        key: Key { table, partition: partition.to_owned(), sort: row.get(0)? },
        version: row.get::<_, i64>(1)?.cast_unsigned(),
        format,
        expires_at: expires_at
            .map_err(|error| Error::FromSqlConversionFailure(3, Type::Integer, error.into()))?,
        signal: signal.map_err(|e| Error::FromSqlConversionFailure(4, Type::Text, e.into()))?,
        body: row.get(5)?,
    })
}

fn columns(key: &Key) -> (&'static str, &str, &str) {
    (kind(key.table), &key.partition, &key.sort)
}

fn kind(table: Table) -> &'static str {
    match table {
        Table::Conversations => "conversations",
        Table::Tickets => "tickets",
        Table::Bookings => "bookings",
    }
}
