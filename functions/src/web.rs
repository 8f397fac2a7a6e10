//! Web search with the key from Secrets Manager, which may be rotated while the function is warm.

use async_trait::async_trait;
use aws_config::SdkConfig;
use frontdesk_aws::SecretStore;
use frontdesk_core::ports::{Secrets, Unavailable, WebResult, WebSearch};
use frontdesk_tavily::Tavily;
use tokio::sync::Mutex;

use crate::environment::optional;

pub(crate) struct SecretTavily {
    secrets: SecretStore,
    id: String,
    /// With the key that it was made from.
    client: Mutex<Option<(String, Tavily)>>,
}

impl SecretTavily {
    pub(crate) fn from_env(sdk: &SdkConfig) -> Option<Self> {
        let id = optional("FRONTDESK_TAVILY_SECRET")?;
        Some(Self { secrets: SecretStore::new(sdk), id, client: Mutex::new(None) })
    }
}

#[async_trait]
impl WebSearch for SecretTavily {
    async fn search(&self, query: &str) -> Result<Vec<WebResult>, Unavailable> {
        let key = self.secrets.read(&self.id).await?;
        let mut client = self.client.lock().await;
        let tavily = match client.take() {
            Some((made_from, tavily)) if made_from == key => tavily,
            _ => Tavily::new(&key, optional("TAVILY_BASE_URL").as_deref())
                .map_err(|error| Unavailable(error.to_string()))?,
        };
        client.insert((key, tavily)).1.search(query).await
    }
}
