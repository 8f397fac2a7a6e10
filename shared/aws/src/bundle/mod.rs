//! What `frontdesk publish` puts in the stack's bucket: the configuration, and the document index.
//!
//! They are two objects, each whole in itself, so that only the functions that search read the
//! index. A warm function asks again from time to time whether its copy is still the latest.

mod edition;
mod knowledge;

use std::sync::Arc;
use std::time::Duration;

use aws_config::SdkConfig;
use frontdesk_core::ports::Unavailable;

pub use edition::Edition;
pub use knowledge::PublishedKnowledge;

use crate::Cause;
use crate::cache::Cache;
use crate::s3::{Bucket, Object};

pub(crate) const EDITION_KEY: &str = "desk.json";
pub(crate) const INDEX_KEY: &str = "index";

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BundleError {
    #[error("the desk is deployed but has no configuration yet: run `frontdesk publish`")]
    Unpublished,
    #[error("the published {object} cannot be used: {cause}")]
    Unusable { object: &'static str, cause: String },
    #[error("the published {object} cannot be fetched: {cause}")]
    Unavailable { object: &'static str, cause: Unavailable },
}

/// The reading side of the bucket.
pub struct Bundle {
    bucket: Bucket,
    refresh: Duration,
}

impl Bundle {
    pub fn new(sdk: &SdkConfig, bucket: String, refresh: Duration) -> Self {
        Self { bucket: Bucket::new(sdk, bucket), refresh }
    }

    /// Follows the configuration. `build` runs once for each edition that is seen.
    pub fn follow<T>(
        &self,
        build: impl Fn(Edition) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Latest<T> {
        self.object(EDITION_KEY, move |bytes| build(Edition::decode(bytes)?))
    }

    pub(crate) fn object<T>(
        &self,
        key: &'static str,
        build: impl Fn(&[u8]) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Latest<T> {
        Latest {
            bucket: self.bucket.clone(),
            key,
            build: Box::new(build),
            held: Cache::new(self.refresh),
        }
    }
}

type Build<T> = dyn Fn(&[u8]) -> Result<T, Cause> + Send + Sync;
/// A value, and the entity tag of the object that it was built from.
type Tagged<T> = (Arc<T>, Option<String>);

/// What was built from the newest usable version of one object.
pub struct Latest<T> {
    bucket: Bucket,
    key: &'static str,
    build: Box<Build<T>>,
    held: Cache<Tagged<T>>,
}

impl<T> Latest<T> {
    pub async fn get(&self) -> Result<Arc<T>, BundleError> {
        Ok(self.held.get(|old| self.fetch(old)).await?.0)
    }

    async fn fetch(&self, old: Option<Tagged<T>>) -> Result<Tagged<T>, BundleError> {
        let object = self.key;
        let answer = self.bucket.get(object, old.as_ref().and_then(|(_, tag)| tag.clone())).await;
        match answer.map_err(|cause| BundleError::Unavailable { object, cause })? {
            Object::Missing => Err(BundleError::Unpublished),
            Object::Unchanged => old.ok_or(BundleError::Unpublished),
            Object::Found { bytes, tag } => {
                let value = (self.build)(&bytes)
                    .map_err(|cause| BundleError::Unusable { object, cause: cause.to_string() })?;
                tracing::info!(object, tag, "loaded what was published");
                Ok((Arc::new(value), tag))
            }
        }
    }
}
