//! Files.

use frontdesk_core::attachment;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub(crate) struct Attachment {
    attachment_id: String,
    name: String,
    /// Told from the bytes: one of four image types, `application/pdf`, `text/plain`, or
    /// `application/octet-stream`.
    r#type: &'static str,
    size: usize,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewFile {
    pub name: String,
    /// In bytes.
    #[schema(minimum = 1, maximum = 10_485_760)]
    pub size: usize,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Upload {
    pub attachment_id: String,
    /// PUT the bytes here within 15 minutes, with no token. If null, PUT them to `/v1/attachments/{id}`.
    pub upload_url: Option<String>,
}

impl From<attachment::Attachment> for Attachment {
    fn from(file: attachment::Attachment) -> Self {
        Self {
            attachment_id: file.id.to_string(),
            name: file.name,
            r#type: file.kind.media_type(),
            size: file.size,
        }
    }
}
