//! Web search with the key from Secrets Manager.

use async_trait::async_trait;
use aws_config::SdkConfig;
use frontdesk_core::ports::{Unavailable, WebResult, WebSearch};
use frontdesk_tavily::Tavily;

use crate::environment::optional;
use crate::secret::FromSecret;

pub(crate) struct SecretTavily(FromSecret<Tavily>);

impl SecretTavily {
    pub(crate) fn from_env(sdk: &SdkConfig) -> Option<Self> {
        Some(Self(FromSecret::new(sdk, optional("FRONTDESK_TAVILY_SECRET")?)))
    }
}

#[async_trait]
impl WebSearch for SecretTavily {
    async fn search(&self, query: &str) -> Result<Vec<WebResult>, Unavailable> {
        let connect = |key: &str| {
            Tavily::new(key, optional("TAVILY_BASE_URL").as_deref())
                .map_err(|error| Unavailable(error.to_string()))
        };
        self.0.get(connect).await?.search(query).await
    }
}
