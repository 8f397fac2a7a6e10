//! What `frontdesk publish` puts in the stack's bucket: the configuration, and the document index.
//!
//! They are two objects, each whole in itself, so that only the functions that search read the
//! index. A warm function asks again from time to time whether its copy is still the latest.

mod edition;
mod knowledge;

use std::sync::Arc;
use std::time::Duration;

use aws_config::SdkConfig;
use aws_sdk_s3::Client;
use aws_sdk_s3::operation::get_object::GetObjectError;

pub use edition::Edition;
pub use knowledge::PublishedKnowledge;

use crate::Cause;
use crate::cache::Cache;
use crate::sdk::{describe, prompt_timeouts};

pub(crate) const EDITION_KEY: &str = "desk.json";
pub(crate) const INDEX_KEY: &str = "index";
/// The SDK's timeouts end with the response's headers.
const BODY_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BundleError {
    #[error("the desk is deployed but has no configuration yet: run `frontdesk publish`")]
    Unpublished,
    #[error("the published {object} cannot be used: {cause}")]
    Unusable { object: &'static str, cause: String },
    #[error("the published {object} cannot be fetched: {cause}")]
    Unavailable { object: &'static str, cause: String },
}

/// The reading side of the bucket.
#[derive(Clone)]
pub struct Bundle {
    client: Client,
    bucket: String,
    refresh: Duration,
}

impl Bundle {
    pub fn new(sdk: &SdkConfig, bucket: String, refresh: Duration) -> Self {
        let config = s3_config(sdk).timeout_config(prompt_timeouts());
        Self { client: Client::from_conf(config.build()), bucket, refresh }
    }

    /// Follows the configuration. `build` runs once for each edition that is seen.
    pub fn follow<T>(
        &self,
        build: impl Fn(Edition) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Latest<T> {
        self.object(EDITION_KEY, move |bytes| build(Edition::decode(bytes)?))
    }

    fn object<T>(
        &self,
        key: &'static str,
        build: impl Fn(&[u8]) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Latest<T> {
        Latest { bundle: self.clone(), key, build: Box::new(build), held: Cache::new(self.refresh) }
    }
}

/// An emulator has no host name for each bucket.
pub(crate) fn s3_config(sdk: &SdkConfig) -> aws_sdk_s3::config::Builder {
    aws_sdk_s3::config::Builder::from(sdk).force_path_style(sdk.endpoint_url().is_some())
}

type Build<T> = dyn Fn(&[u8]) -> Result<T, Cause> + Send + Sync;
/// A value, and the entity tag of the object that it was built from.
type Tagged<T> = (Arc<T>, Option<String>);

/// What was built from the newest usable version of one object.
pub struct Latest<T> {
    bundle: Bundle,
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
        let unavailable = |cause| BundleError::Unavailable { object, cause };
        let request = (self.bundle.client.get_object().bucket(&self.bundle.bucket).key(object))
            .set_if_none_match(old.as_ref().and_then(|(_, tag)| tag.clone()));
        let answer = match request.send().await {
            Ok(answer) => answer,
            Err(error) if error.as_service_error().is_some_and(GetObjectError::is_no_such_key) => {
                return Err(BundleError::Unpublished);
            }
            Err(error) => {
                let unchanged =
                    error.raw_response().is_some_and(|raw| raw.status().as_u16() == 304);
                let old = old.filter(|_| unchanged);
                return old.ok_or_else(|| unavailable(describe("GetObject", &error)));
            }
        };
        let Ok(Ok(body)) = tokio::time::timeout(BODY_TIMEOUT, answer.body.collect()).await else {
            return Err(unavailable("the download broke off".into()));
        };
        let value = (self.build)(&body.into_bytes())
            .map_err(|cause| BundleError::Unusable { object, cause: cause.to_string() })?;
        tracing::info!(object, tag = answer.e_tag, "loaded what was published");
        Ok((Arc::new(value), answer.e_tag))
    }
}
