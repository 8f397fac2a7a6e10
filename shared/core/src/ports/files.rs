//! The bytes of attachments: a folder, or a bucket. Who may have them is for the desk to say.

use async_trait::async_trait;

use super::StoreError;
use crate::attachment::Attachment;
use crate::ids::AttachmentId;

#[async_trait]
pub trait Files: Send + Sync {
    /// Durably, in place of any earlier bytes.
    async fn put(&self, id: &AttachmentId, bytes: Vec<u8>) -> Result<(), StoreError>;

    async fn get(&self, id: &AttachmentId) -> Result<Option<Vec<u8>>, StoreError>;

    /// It need not exist.
    async fn delete(&self, id: &AttachmentId) -> Result<(), StoreError>;

    /// Where a client can put exactly `size` bytes in the next minutes, if not through the desk.
    async fn upload_url(
        &self,
        _: &AttachmentId,
        _size: usize,
    ) -> Result<Option<String>, StoreError> {
        Ok(None)
    }

    /// The same for getting them.
    async fn download_url(&self, _: &Attachment) -> Result<Option<String>, StoreError> {
        Ok(None)
    }
}
