//! Attachments as files in a folder, named by their ids alone.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use async_trait::async_trait;
use frontdesk_core::ids::AttachmentId;
use frontdesk_core::ports::{Files, StoreError};

use crate::private;

pub(crate) struct FileFolder(pub(crate) PathBuf);

impl FileFolder {
    /// `None` if there is no such file.
    async fn with<T: Send + 'static>(
        &self,
        id: &AttachmentId,
        work: impl FnOnce(&Path) -> io::Result<T> + Send + 'static,
    ) -> Result<Option<T>, StoreError> {
        let path = self.0.join(id.as_str());
        match tokio::task::spawn_blocking(move || work(&path))
            .await
            .unwrap_or_else(|it| Err(io::Error::other(it)))
        {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(StoreError::Unavailable(format!("{}: {error}", self.0.display()))),
        }
    }
}

#[async_trait]
impl Files for FileFolder {
    async fn put(&self, id: &AttachmentId, bytes: Vec<u8>) -> Result<(), StoreError> {
        let written = self.with(id, move |path| private::write_whole(path, &bytes)).await?;
        written.ok_or_else(|| StoreError::Unavailable(format!("{} is gone", self.0.display())))
    }

    async fn get(&self, id: &AttachmentId) -> Result<Option<Vec<u8>>, StoreError> {
        self.with(id, |path| fs::read(path)).await
    }

    async fn delete(&self, id: &AttachmentId) -> Result<(), StoreError> {
        self.with(id, |path| fs::remove_file(path)).await.map(drop)
    }
}
