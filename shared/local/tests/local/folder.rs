//! Which folders are taken, and what is said about the others.

use std::fs;
use std::path::Path;

use frontdesk_local::DataFolder;
use rusqlite::Connection;
use tempfile::tempdir;

use crate::store::FORMAT_1;

fn refusal(path: &Path) -> String {
    DataFolder::open(path).err().unwrap().to_string()
}

#[test]
fn keep_a_second_desk_out_until_the_first_has_gone() {
    let data = tempdir().unwrap();
    let first = DataFolder::open(data.path()).unwrap().store();
    let error = refusal(data.path());
    for part in [data.path().to_str().unwrap(), "--data", "chat --url"] {
        assert!(error.contains(part), "{error}");
    }
    drop(first);
    DataFolder::open(data.path()).unwrap();
}

#[test]
fn refuse_a_database_that_it_cannot_use_and_leave_it_untouched() {
    let with = |start: &[u8], change: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, start).unwrap();
        Connection::open(&file).unwrap().execute_batch(change).unwrap();
        fs::read(&file).unwrap()
    };
    for (contents, cause) in [
        (with(FORMAT_1, "PRAGMA user_version = 4"), "version 4, and this build reads up to 3"),
        (with(&[], "CREATE TABLE recipes (name)"), "another program's database"),
        (b"Dear diary, this is no database at all.".repeat(20), "not a database"),
    ] {
        let data = tempdir().unwrap();
        let database = data.path().join("frontdesk.db");
        fs::write(&database, &contents).unwrap();
        let error = refusal(data.path());
        assert!(error.contains(cause) && error.contains("frontdesk.db"), "{error}");
        assert!(fs::read(&database).unwrap() == contents, "{cause}");
    }
}

#[test]
fn refuse_a_file_as_the_folder() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(refusal(file.path()).contains("it is a file"));
}

#[cfg(unix)]
#[test]
fn create_a_folder_that_only_its_owner_can_read() {
    use std::os::unix::fs::PermissionsExt;

    let parent = tempdir().unwrap();
    let data = parent.path().join("dữ liệu?/desk");
    let _open = DataFolder::open(&data).unwrap();
    for name in ["", "mail", "frontdesk.db", "frontdesk.db-wal"] {
        assert_eq!(
            fs::metadata(data.join(name)).unwrap().permissions().mode() & 0o077,
            0,
            "{name}"
        );
    }
}
