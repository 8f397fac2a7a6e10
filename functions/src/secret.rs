//! A client made from a secret, which may be rotated while the function is warm.

use std::sync::Arc;

use aws_config::SdkConfig;
use frontdesk_aws::SecretStore;
use frontdesk_core::ports::{Secrets, Unavailable};
use tokio::sync::Mutex;

pub(crate) struct FromSecret<T> {
    secrets: SecretStore,
    id: String,
    /// With the text that it was made from.
    made: Mutex<Option<(String, Arc<T>)>>,
}

impl<T> FromSecret<T> {
    pub(crate) fn new(sdk: &SdkConfig, id: String) -> Self {
        Self { secrets: SecretStore::new(sdk), id, made: Mutex::default() }
    }

    /// Calls `make` only when the secret's text is new.
    pub(crate) async fn get<E: From<Unavailable>>(
        &self,
        make: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        let text = self.secrets.read(&self.id).await?;
        let mut made = self.made.lock().await;
        let client = match made.take() {
            Some((made_from, client)) if made_from == text => client,
            _ => Arc::new(make(&text)?),
        };
        Ok(made.insert((text, client)).1.clone())
    }
}
