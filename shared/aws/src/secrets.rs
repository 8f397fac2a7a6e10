//! Secrets Manager. A secret is read when it is first needed, and again after a rotation.

use std::collections::HashMap;
use std::time::Duration;

use aws_config::SdkConfig;
use aws_sdk_secretsmanager::Client;
use frontdesk_core::ports::Unavailable;
use tokio::sync::Mutex;

use crate::cache::Cache;
use crate::sdk::{describe, prompt_timeouts};

const READ_EVERY: Duration = Duration::from_secs(300);

pub struct SecretStore {
    client: Client,
    values: Mutex<HashMap<String, Cache<String>>>,
}

impl SecretStore {
    pub fn new(sdk: &SdkConfig) -> Self {
        let config =
            aws_sdk_secretsmanager::config::Builder::from(sdk).timeout_config(prompt_timeouts());
        Self { client: Client::from_conf(config.build()), values: Mutex::default() }
    }

    /// Without the white space that pasting adds.
    pub async fn value(&self, id: &str) -> Result<String, Unavailable> {
        let mut values = self.values.lock().await;
        let cache = values.entry(id.to_owned()).or_insert_with(|| Cache::new(READ_EVERY));
        cache.get(|_| self.read(id)).await
    }

    async fn read(&self, id: &str) -> Result<String, Unavailable> {
        let answer = self.client.get_secret_value().secret_id(id).send().await;
        let call = format!("GetSecretValue of {id}");
        let answer = answer.map_err(|error| Unavailable(describe(&call, &error)))?;
        let text = answer.secret_string().map(str::trim).filter(|text| !text.is_empty());
        text.map(str::to_owned).ok_or_else(|| Unavailable(format!("the secret {id} holds no text")))
    }
}
