//! The data folder: `frontdesk.db`, `mail/`, `attachments/`, and a lock that keeps a second process out.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::ports::channel::Channel;
use frontdesk_core::ports::{Files, Store, StoreError};

use crate::files::FileFolder;
use crate::mail_folder::MailFolder;
use crate::sqlite::SqliteStore;
use crate::{RunningDesk, private};

/// Why the desk cannot start on a folder. Each text is fit to print.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(
        "another Frontdesk is using the data folder {0}. Talk to it with `frontdesk chat --url URL`, \
         or give this one its own folder with `--data DIR`"
    )]
    InUse(PathBuf),
    #[error("cannot use {path} as the data folder: {cause}. Choose another with `--data DIR`")]
    Folder { path: PathBuf, cause: io::Error },
    #[error("cannot open {path}: {cause}")]
    Database { path: PathBuf, cause: StoreError },
    #[error("cannot resume the work that the last run left: {0}")]
    Recovery(StoreError),
}

/// A folder that this process has to itself.
pub struct DataFolder {
    path: PathBuf,
    store: Arc<SqliteStore>,
    is_new: bool,
}

impl DataFolder {
    /// Creates the folder if there is none. The lock lasts as long as anything can write to it.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, OpenError> {
        let path = path.into();
        let is_new = !path.join(DATABASE).exists();
        let lock = match prepare(&path) {
            Ok(lock) => lock,
            Err(TryLockError::WouldBlock) => return Err(OpenError::InUse(path)),
            Err(TryLockError::Error(cause)) => return Err(OpenError::Folder { path, cause }),
        };
        let database = path.join(DATABASE);
        match SqliteStore::open(&database, lock) {
            Ok(store) => Ok(Self { path, store: Arc::new(store), is_new }),
            Err(cause) => Err(OpenError::Database { path: database, cause }),
        }
    }

    /// Where each mail is written, as an `.eml` file.
    pub fn mail_dir(&self) -> PathBuf {
        self.path.join("mail")
    }

    /// The store by itself, with nothing working on it.
    pub fn store(&self) -> Arc<dyn Store> {
        self.store.clone()
    }

    pub fn files(&self) -> Arc<dyn Files> {
        Arc::new(FileFolder(self.path.join("attachments")))
    }

    /// Whether it had no database before it was opened.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// Takes up the turns and the mail that the last run left, and starts the agents. Mail links to
    /// `page`.
    pub async fn start(
        self,
        config: Arc<Config>,
        abilities: Abilities,
        page: Option<String>,
        chats: Option<Arc<dyn Channel>>,
    ) -> Result<RunningDesk, OpenError> {
        let (files, mailer) = (self.files(), MailFolder::new(self.mail_dir(), page));
        RunningDesk::start(self.store, files, mailer, config, abilities, chats)
            .await
            .map_err(OpenError::Recovery)
    }
}

const DATABASE: &str = "frontdesk.db";

/// Gives the lock, which the system releases however the process ends.
fn prepare(path: &Path) -> Result<File, TryLockError> {
    let lock = create(path).map_err(TryLockError::Error)?;
    lock.try_lock()?;
    // SQLite gives its log files the rights of the database. This comes after the lock, since
    // closing any handle on a file drops the locks that SQLite holds on it in this process.
    let database = private::file().open(path.join(DATABASE));
    database.and_then(|_| private::sync_folder(path)).map_err(TryLockError::Error)?;
    Ok(lock)
}

fn create(path: &Path) -> io::Result<File> {
    if path.is_file() {
        return Err(io::Error::new(io::ErrorKind::NotADirectory, "it is a file"));
    }
    if !path.exists() {
        private::create_folder(path)?;
        // The default folder is in the working directory, which is often a repository.
        fs::write(path.join(".gitignore"), "*\n")?;
    }
    private::create_folder(&path.join("mail"))?;
    private::file().open(path.join("frontdesk.lock"))
}
