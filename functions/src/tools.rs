//! The configured MCP servers, with their tokens from Secrets Manager.

use std::sync::Arc;

use async_trait::async_trait;
use aws_config::SdkConfig;
use frontdesk_aws::SecretStore;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{ToolServers, Unavailable};
use frontdesk_mcp::{Secrets, Servers};

pub(crate) fn connect(config: &Config, sdk: &SdkConfig) -> Arc<dyn ToolServers> {
    Arc::new(Servers::new(config).with_secrets(Arc::new(Tokens(SecretStore::new(sdk)))))
}

struct Tokens(SecretStore);

#[async_trait]
impl Secrets for Tokens {
    async fn read(&self, name: &str) -> Result<String, Unavailable> {
        self.0.value(name).await
    }
}
