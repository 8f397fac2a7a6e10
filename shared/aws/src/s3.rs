//! Reading whole objects from a bucket.

use std::time::Duration;

use aws_config::SdkConfig;
use aws_sdk_s3::Client;
use aws_sdk_s3::operation::get_object::GetObjectError;
use frontdesk_core::ports::Unavailable;

use crate::sdk::{describe, prompt_timeouts};

/// The SDK's timeouts end with the response's headers.
const BODY_TIMEOUT: Duration = Duration::from_secs(30);

/// An emulator has no host name for each bucket.
pub(crate) fn config(sdk: &SdkConfig) -> aws_sdk_s3::config::Builder {
    aws_sdk_s3::config::Builder::from(sdk).force_path_style(sdk.endpoint_url().is_some())
}

#[derive(Clone)]
pub(crate) struct Bucket {
    pub(crate) client: Client,
    pub(crate) name: String,
}

pub(crate) enum Object {
    Found { bytes: Vec<u8>, tag: Option<String> },
    Unchanged,
    Missing,
}

impl Bucket {
    pub(crate) fn new(sdk: &SdkConfig, name: String) -> Self {
        Self {
            client: Client::from_conf(config(sdk).timeout_config(prompt_timeouts()).build()),
            name,
        }
    }

    /// `held` is the entity tag of the copy that the caller has.
    pub(crate) async fn get(&self, key: &str, held: Option<String>) -> Result<Object, Unavailable> {
        let request = self.client.get_object().bucket(&self.name).key(key).set_if_none_match(held);
        let answer = match request.send().await {
            Ok(answer) => answer,
            Err(error) if error.as_service_error().is_some_and(GetObjectError::is_no_such_key) => {
                return Ok(Object::Missing);
            }
            Err(error) if error.raw_response().is_some_and(|raw| raw.status().as_u16() == 304) => {
                return Ok(Object::Unchanged);
            }
            Err(error) => return Err(Unavailable(describe("GetObject", &error))),
        };
        match tokio::time::timeout(BODY_TIMEOUT, answer.body.collect()).await {
            Ok(Ok(body)) => Ok(Object::Found { bytes: body.to_vec(), tag: answer.e_tag }),
            _ => Err(Unavailable("GetObject: the download broke off".into())),
        }
    }
}
