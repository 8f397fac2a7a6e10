//! Opens the database: checks whose it is and how new, and creates the table the first time.

use std::path::Path;

use frontdesk_core::ports::{FORMAT, StoreError};
use rusqlite::{Connection, OpenFlags};

use super::failure;

/// "FDSK", in the place that SQLite keeps for naming a file's application.
const APPLICATION_ID: u32 = 0x4644_534B;

const WRITER_SETTINGS: &str = "
    PRAGMA journal_mode = WAL;
    -- A commit is on disk before it is acknowledged; macOS needs to be told twice.
    PRAGMA synchronous = FULL;
    PRAGMA fullfsync = ON;
    -- What a user erases must not linger in free pages.
    PRAGMA secure_delete = ON;
    PRAGMA journal_size_limit = 16777216;
";

pub(super) fn open_reader(path: &Path) -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Connection::open_with_flags(plain(path), flags)
}

pub(super) fn open_writer(path: &Path) -> Result<Connection, StoreError> {
    // Only a reader looks first: closing a writer would change a file that we then refuse.
    let blank = !path.exists() || is_blank(&open_reader(path).map_err(failure)?)?;
    let db = Connection::open(plain(path)).map_err(failure)?;
    db.execute_batch(WRITER_SETTINGS).map_err(failure)?;
    // An older build must not start on what this one will write.
    let tables = if blank { include_str!("schema.sql") } else { "" };
    let marks =
        format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};");
    db.execute_batch(&format!("BEGIN; {tables} {marks} COMMIT;")).map_err(failure)?;
    Ok(db)
}

/// An error if the database is neither blank nor one that this build can use.
fn is_blank(db: &Connection) -> Result<bool, StoreError> {
    let marks = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                 FROM pragma_application_id, pragma_user_version";
    let read = db.query_row(marks, [], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)));
    match read.map_err(failure)? {
        (0, 0, 0_u32) => Ok(true),
        (APPLICATION_ID, found, _) if found > FORMAT => Err(StoreError::NewerFormat { found }),
        (APPLICATION_ID, ..) => Ok(false),
        _ => Err(StoreError::Corrupt("this is another program's database".into())),
    }
}

/// SQLite would read a relative path that begins with `file:` as a URI.
fn plain(path: &Path) -> std::path::PathBuf {
    Path::new(".").join(path)
}
