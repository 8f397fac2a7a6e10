//! Secrets Manager. A secret is read when it is first needed, and again after a rotation.

use std::collections::HashMap;
use std::time::Duration;

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_secretsmanager::Client;
use frontdesk_core::ports::{Secrets, Unavailable};
use tokio::sync::Mutex;

use crate::cache::Cache;
use crate::sdk::{describe, for_brief_calls};

const READ_EVERY: Duration = Duration::from_secs(300);

pub struct SecretStore {
    client: Client,
    values: Mutex<HashMap<String, Cache<String>>>,
}

impl SecretStore {
    pub fn new(sdk: &SdkConfig) -> Self {
        Self { client: Client::new(&for_brief_calls(sdk)), values: Mutex::default() }
    }

    async fn fetch(&self, id: &str) -> Result<String, Unavailable> {
        let answer = self.client.get_secret_value().secret_id(id).send().await;
        let call = format!("GetSecretValue of {id}");
        let answer = answer.map_err(|error| Unavailable(describe(&call, &error)))?;
        let text = answer.secret_string().map(str::trim).filter(|text| !text.is_empty());
        text.map(str::to_owned).ok_or_else(|| Unavailable(format!("the secret {id} holds no text")))
    }
}

#[async_trait]
impl Secrets for SecretStore {
    /// Without the white space that pasting adds.
    async fn read(&self, id: &str) -> Result<String, Unavailable> {
        let mut values = self.values.lock().await;
        let cache = values.entry(id.to_owned()).or_insert_with(|| Cache::new(READ_EVERY));
        cache.get(|_| self.fetch(id)).await
    }
}
