//! Attachments in a bucket. Clients put and get the bytes there themselves, by signed links.

use std::time::Duration;

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_s3::presigning::PresigningConfig;
use frontdesk_core::attachment::Attachment;
use frontdesk_core::ids::AttachmentId;
use frontdesk_core::ports::{Files, StoreError};

use crate::s3::{Bucket, Object};
use crate::sdk::describe;

const TO_UPLOAD: Duration = Duration::from_secs(15 * 60);
const TO_DOWNLOAD: Duration = Duration::from_secs(60);

pub struct S3Files(Bucket);

impl S3Files {
    pub fn new(sdk: &SdkConfig, bucket: String) -> Self {
        Self(Bucket::new(sdk, bucket))
    }
}

fn lasting(time: Duration) -> Result<PresigningConfig, StoreError> {
    PresigningConfig::expires_in(time).map_err(|error| StoreError::Refused(error.to_string()))
}

#[async_trait]
impl Files for S3Files {
    async fn put(&self, id: &AttachmentId, bytes: Vec<u8>) -> Result<(), StoreError> {
        let request =
            self.0.client.put_object().bucket(&self.0.name).key(id.as_str()).body(bytes.into());
        request
            .send()
            .await
            .map(drop)
            .map_err(|it| StoreError::Unavailable(describe("PutObject", &it)))
    }

    async fn get(&self, id: &AttachmentId) -> Result<Option<Vec<u8>>, StoreError> {
        match self.0.get(id.as_str(), None).await.map_err(|it| StoreError::Unavailable(it.0))? {
            Object::Found { bytes, .. } => Ok(Some(bytes)),
            Object::Unchanged | Object::Missing => Ok(None),
        }
    }

    async fn delete(&self, id: &AttachmentId) -> Result<(), StoreError> {
        let request = self.0.client.delete_object().bucket(&self.0.name).key(id.as_str());
        request
            .send()
            .await
            .map(drop)
            .map_err(|it| StoreError::Unavailable(describe("DeleteObject", &it)))
    }

    /// The length is among the signed headers, so S3 refuses any other.
    async fn upload_url(
        &self,
        id: &AttachmentId,
        size: usize,
    ) -> Result<Option<String>, StoreError> {
        let request = self.0.client.put_object().bucket(&self.0.name).key(id.as_str());
        let signed =
            request.set_content_length(size.try_into().ok()).presigned(lasting(TO_UPLOAD)?).await;
        let signed = signed.map_err(|it| StoreError::Unavailable(describe("PutObject", &it)))?;
        Ok(Some(signed.uri().into()))
    }

    /// With the type that the desk found, in place of the one that the uploader claimed.
    async fn download_url(&self, file: &Attachment) -> Result<Option<String>, StoreError> {
        let request = self.0.client.get_object().bucket(&self.0.name).key(file.id.as_str());
        let request = request
            .response_content_type(file.kind.media_type())
            .response_content_disposition(file.disposition());
        let signed = request.presigned(lasting(TO_DOWNLOAD)?).await;
        let signed = signed.map_err(|it| StoreError::Unavailable(describe("GetObject", &it)))?;
        Ok(Some(signed.uri().into()))
    }
}
