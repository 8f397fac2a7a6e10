//! A secret from Secrets Manager, read when it is first needed and again after a rotation.

use std::time::Duration;

use aws_config::SdkConfig;
use aws_sdk_secretsmanager::Client;
use frontdesk_core::ports::Unavailable;

use crate::cache::Cache;
use crate::sdk::{describe, prompt_timeouts};

const READ_EVERY: Duration = Duration::from_secs(300);

pub struct Secret {
    client: Client,
    id: String,
    value: Cache<String>,
}

impl Secret {
    pub fn new(sdk: &SdkConfig, id: String) -> Self {
        let config =
            aws_sdk_secretsmanager::config::Builder::from(sdk).timeout_config(prompt_timeouts());
        Self { client: Client::from_conf(config.build()), id, value: Cache::new(READ_EVERY) }
    }

    /// Without the white space that pasting adds.
    pub async fn value(&self) -> Result<String, Unavailable> {
        self.value.get(|_| self.read()).await
    }

    async fn read(&self) -> Result<String, Unavailable> {
        let answer = self.client.get_secret_value().secret_id(&self.id).send().await;
        let answer = answer.map_err(|error| Unavailable(describe("GetSecretValue", &error)))?;
        let text = answer.secret_string().map(str::trim).filter(|text| !text.is_empty());
        text.map(str::to_owned).ok_or_else(|| Unavailable("the secret holds no text".into()))
    }
}
